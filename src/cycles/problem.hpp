#pragma once

#include "cycles/halving.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/orbit_problem.hpp"

namespace furca::cycles {

/// A branch of cycles.
class Problem : public OrbitProblem {
 public:
  /// The tests. After these come one for each multiplier's modulus, in descending order, and then
  /// one for each face of the domain, and one for the threshold of each event.
  static constexpr Index branch_test = 0;
  static constexpr Index fold_test = 1;
  static constexpr Index doubling_test = 2;
  static constexpr Index first_modulus_test = 3;
  [[nodiscard]] Index first_face_test() const {
    return first_modulus_test + frame_->dimension() - 1;
  }

  [[nodiscard]] Index first_threshold_test() const {
    return first_face_test() + std::ssize(frame_->system().faces());
  }

  /// The error that a branch is followed with, as a share of the orbit's extent.
  static constexpr double usual_tolerance = 1e-4;

  /// A cycle with a larger amplitude is measured as if it had this one.
  static constexpr double full_amplitude = 0.3;

  /// A `care` above 1 asks for that much less error, and for shorter steps.
  Problem(const model::Frame& frame, Method method, double care = 1);

  /// A problem of the same kind, to refine this one.
  [[nodiscard]] std::unique_ptr<Problem> sibling() const {
    return std::make_unique<Problem>(*frame_, method_);
  }

  /// Discretises a cycle to follow it. Another branch may be as near as `clearance`, in amplitudes.
  Vector start_from(const flow::Trace& cycle, const VectorView& parameters,
                    const model::Chart& chart, double clearance = infinity);
  void set_first_step(double step) { tuning_.first_step = step; }
  /// After `adapt` on a point that is then corrected, and not stepped from.
  void forget_laps() { halving_.forget(); }
  /// For a scheme that needs_dense: carries `point` over to that, as a guess.
  void turn_dense(continuation::Point& point);
  /// For the next step.
  void limit_period_change(double change) { period_change_ = std::min(period_change_, change); }
  /// A distance along the branch over which the cycle changes little, but well above its error.
  [[nodiscard]] double small_step() const {
    constexpr double share = 0.03;
    return share * std::min(amplitude_, full_amplitude);
  }

  /// From `point`, one step beyond the last that was accepted: how much further its two laps would
  /// merge. Infinite unless they are closing in.
  double distance_to_parent(const continuation::Point& point);

  /// The cycle with the unknowns `x`, as it was sampled for its inspection. Valid until the next
  /// call.
  const flow::Trace& trace(const Vector& x);

  /// At a point where a multiplier is `multiplier`, 1 or -1: a change of the unknowns that starts
  /// the other branch. Where there are several, each `variant` gives another.
  Vector critical_mode(const continuation::Point& point, double multiplier, int variant);

  /// Computes the multipliers of `point` again, the tiny ones too.
  void resolve_multipliers(continuation::Point& point);

  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  [[nodiscard]] std::string_view objection() const override { return objection_; }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 protected:
  bool write_boundary(const Vector& x) override;
  /// The multipliers at the last linearisation, with all that blurs them as noise.
  void find_multipliers(continuation::Point& point);
  void check_resolution(const continuation::Point& point);
  /// Sets the signature, and adds a test for each face and each threshold.
  void place_in_domain(continuation::Point& point);
  /// The tolerance, as tightened for a branch whose tests are small along a whole stretch.
  virtual double tolerance_at(const continuation::Point& point);

  double care_;
  double last_correction_ = 0;

 private:
  void add_stability_tests(continuation::Point& point) const;
  void add_threshold_tests(continuation::Point& point);
  /// Of the accepted difference between the laps; see Halving.
  double lap_share(const Vector& x);
  void check_laps(const continuation::Point& point);
  void change_chart(continuation::Point& point, const model::Chart& chart);
  void limit_step(const continuation::Point& point);

  model::Chart scaled_chart_;
  flow::Trace trace_;
  flow::Trace scaled_trace_;
  Vector traced_;
  Vector gap_;  // between the two ends
  Halving halving_;
  Vector accepted_;
  double parent_distance_ = infinity;  // from there
  double accepted_spread_ = 0;
  bool is_vertical_ = false;  // at the last accepted point
  double earlier_margin_ = 1;
  double period_change_ = infinity;
  std::string_view objection_;
};

}  // namespace furca::cycles
