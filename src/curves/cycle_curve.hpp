#pragma once

#include "cycles/multiplier_tests.hpp"
#include "cycles/problem.hpp"

namespace furca::curves {

/// Periodic orbits that meet one condition, in two parameters: folds, period doublings, torus
/// bifurcations, branch points that persist, the vanishing of a margin, or a level.
///
/// Without the condition the orbits form a surface, whose tangent plane comes exactly from their
/// equations. The condition's two slopes within that plane are difference quotients; they steer
/// Newton's method, but do not affect where it ends.
class CycleCurve final : public cycles::Discretised {
 public:
  /// The first four tests vanish at the resonances 1:1 to 1:4. Then come the logarithms of the
  /// other multipliers' moduli, these three, one for each face, and the orbit's margins.
  static constexpr Index first_modulus_test = 4;
  [[nodiscard]] Index cusp_test() const { return first_modulus_test + orbit_->multiplier_count(); }
  /// Vanishes where the criticality changes.
  [[nodiscard]] Index coefficient_test() const { return cusp_test() + 1; }
  /// Vanishes where a curve of folds turns back in the second parameter alone.
  [[nodiscard]] Index isola_test() const { return cusp_test() + 2; }
  [[nodiscard]] Index first_face() const { return cusp_test() + 3; }
  [[nodiscard]] Index first_margin() const {
    return first_face() + std::ssize(scaled_->system().faces());
  }

  /// `orbit` has been started. The `level` is that of a curve of reports.
  CycleCurve(std::unique_ptr<cycles::Problem> orbit, cycles::Critical critical,
             continuation::Level level = {});

  [[nodiscard]] const cycles::Critical& critical() const { return critical_; }
  cycles::Problem& orbit() { return *orbit_; }
  /// The tangent's part in the scaled parameters.
  [[nodiscard]] Eigen::Vector2d motion_of(const continuation::Point& point) const {
    return point.tangent.head(2).cwiseQuotient(scaled_->widths());
  }

  /// For tangents that do more than steer.
  void use_central_differences() { wants_central_ = true; }

  std::unique_ptr<Discretised> refined(continuation::Point& point) override;
  void aim_at(double tolerance) override;
  [[nodiscard]] double solver_noise() const override { return orbit_->solver_noise(); }
  [[nodiscard]] bool is_exact() const override { return orbit_->is_exact(); }
  [[nodiscard]] Index lasting_unknowns() const override { return orbit_->lasting_unknowns(); }

  bool linearise(const Vector& x) override { return orbit_->linearise(x_ = x); }
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  [[nodiscard]] std::string_view objection() const override {
    return persists_ ? orbit_->objection() : "the branch point unfolds";
  }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;
  [[nodiscard]] std::string trouble() const override { return orbit_->trouble(); }

 private:
  /// Takes over the orbit's weights and tuning.
  void follow_orbit();
  /// NaN if it has no value at `x`.
  double condition(const Vector& x);

  std::unique_ptr<cycles::Problem> orbit_;
  cycles::Critical critical_;
  continuation::Level level_;
  /// The margin that vanishes: the smallest at the start.
  std::optional<Index> margin_;
  bool wants_central_ = false;
  bool persists_ = true;  // a branch point
  Vector x_;
  linalg::Spectrum spectrum_;
  // In the plane of the scaled parameters; it does not turn at a cusp.
  Eigen::Vector2d heading_{0, 0};
};

}  // namespace furca::curves
