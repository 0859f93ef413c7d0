#pragma once

#include "cycles/halving.hpp"
#include "cycles/normal_form.hpp"
#include "cycles/orbit_problem.hpp"
#include "cycles/problem.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {

/// Cycles of a flow, whose segments are the intervals of a mesh.
class MeshCycle final : public Problem, public OrbitProblem {
 public:
  MeshCycle(const model::ScaledSystem& scaled, Method method, double accuracy_gain = 1);

  /// Discretises a cycle to follow it. Another branch may be as near as `clearance`, in amplitudes.
  Vector discretise(const flow::SampledOrbit& cycle, const VectorView& parameters,
                    const model::Chart& chart, double clearance = infinity);
  /// Keeps only the symmetries that `cycle` has at all times, and makes them exact in it. That does
  /// so too.
  void keep_symmetry(flow::SampledOrbit& cycle);

  /// Has `correct` move `point` onto its cycle, and fits the mesh to that.
  std::optional<continuation::Point> resolve(
      continuation::Point point, const std::function<bool(continuation::Point&)>& correct);

  std::unique_ptr<Discretised> refined(continuation::Point& point) override;
  [[nodiscard]] Index multiplier_count() const override {
    return systems::mode_count(*scaled_) - 1;
  }
  Vector start_from(const flow::SampledOrbit& cycle, const VectorView& parameters) override;
  std::optional<continuation::Point> settle(const flow::SampledOrbit& guess,
                                            double parameter) override;
  std::vector<Departure> departures(const continuation::Point& point, double multiplier,
                                    const Vector& load) override;
  [[nodiscard]] bool is_tied() const override { return !ties_.empty(); }
  bool stays_regular(const continuation::Point& point) override;
  double clearance(const Vector& x) override;
  void allow_grazing() override { may_graze_ = true; }
  void hold_grazings(const flow::SampledOrbit& cycle, const VectorView& parameters) override;

  const flow::SampledOrbit& sampled(const Vector& x) override;
  flow::SampledOrbit sampled_finely(const Vector& x) override;
  [[nodiscard]] double error() const override { return usual_tolerance * amplitude_; }
  [[nodiscard]] double small_step() const override {
    constexpr double share = 0.03;
    return share * std::min(amplitude_, full_amplitude);
  }
  double cost(const Vector& x) override;
  double distance_to_parent(const continuation::Point& point) override;
  [[nodiscard]] double lengthening(const continuation::Point& point) const override {
    return point.tangent[scaled_->parameter_count()];
  }

  void resolve_multipliers(continuation::Point& point) override;
  continuation::Test cubic_coefficient(const Vector& x, double argument) override;
  std::optional<Criticality> criticality(const Vector& x, double argument) override;

  std::optional<Responses> respond_to(std::span<const Vector* const> rows) override;
  std::optional<SurfaceStep> step_on_surface(const Vector& x, const Vector& row) override;
  bool find_multipliers_at(const Vector& x, linalg::Spectrum& spectrum) override;
  std::vector<continuation::Test> margins(const Vector& x) override;
  [[nodiscard]] Differences differences() const override;

  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void place(continuation::Point& point) override;
  [[nodiscard]] std::string_view objection() const override { return objection_; }
  bool renews_tests(const continuation::Point& point) override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  /// A cycle with a larger amplitude is measured as if it had this one.
  static constexpr double full_amplitude = 0.3;

  [[nodiscard]] bool is_on_curve() const { return scaled_->parameter_count() == 2; }
  bool write_boundary(const Vector& x) override;
  double orientation(const continuation::Point& /*point*/) override {
    return scheme_->solver().orientation();
  }
  /// The cycle at `parameter` that is near `guess`.
  std::optional<continuation::Point> solve_near(const flow::SampledOrbit& guess, double parameter);
  /// The multipliers at the last linearisation, with all that blurs them as noise.
  void find_multipliers(continuation::Point& point);
  /// Sets the signature, and adds a test for each face and each threshold.
  void place_in_domain(continuation::Point& point);
  /// The tolerance, as tightened for a branch whose tests are small along a whole stretch.
  double tolerance_at(const continuation::Point& point);
  /// Of the accepted difference between the revolutions; see Halving.
  double revolution_share(const Vector& x);
  void check_revolutions(const continuation::Point& point);
  std::vector<Approach> approaches(const Vector& x);
  /// Empty unless a step must keep them.
  std::vector<std::optional<int>> excursions(const Vector& x);
  /// The held approaches, where they are now.
  std::vector<Approach> held_approaches(const Vector& x);
  /// For a scheme that needs_dense: carries `point` over to that, as a guess.
  void turn_dense(continuation::Point& point);
  void change_chart(continuation::Point& point, const model::Chart& chart);
  void limit_step(const continuation::Point& point);
  /// At a point where a multiplier is `multiplier`: a change of the unknowns that starts the other
  /// branch.
  Vector critical_mode(const continuation::Point& point, double multiplier, const Vector& load);

  /// At a doubling: whether the doubled cycles close by have gained an unstable mode.
  std::optional<Criticality> criticality_of_offspring(const Vector& x);

  double accuracy_gain_;
  bool is_refined_ = false;
  model::Chart scaled_chart_;
  flow::SampledOrbit sampled_;
  flow::SampledOrbit scaled_orbit_;
  Vector sampled_at_;
  Vector gap_;  // between the two ends
  Halving halving_;
  std::optional<NormalForm> normal_form_;
  Vector accepted_;
  double parent_distance_ = infinity;  // from there
  double accepted_spread_ = 0;
  bool is_vertical_ = false;  // at the last accepted point
  double earlier_margin_ = 1;
  std::vector<std::optional<int>> accepted_excursions_;
  // Changes are projected onto their subspace, so that no mode which leaves it can disturb them.
  std::vector<model::Tie> ties_;
  bool is_pattern_ = false;
  bool was_neutral_ = true;  // whether the last point had a multiplier that may be 1
  bool slides_ = false;
  bool may_graze_;
  std::string_view objection_;
};

/// The first cycle's scaled radius at a Hopf point. The parameter moves by its square, which must
/// be well above the point's error.
inline constexpr double hopf_radius = 1.5e-3;

/// From a Hopf point with the eigenvector `mode`, in the model's units.
Departure departure_from_hopf(const model::ScaledSystem& scaled, Method method, double parameter,
                              const Vector& state, double frequency, const ComplexVector& mode);

}  // namespace furca::cycles
