#pragma once

#include "curves/symmetry.hpp"
#include "maps/problem.hpp"

namespace furca::curves {

/// Orbits with jumps that meet one condition, in two parameters: folds, period doublings, torus
/// bifurcations, branch points, or the vanishing of a margin. It is solved as a CycleCurve is, and
/// has its tests.
class LeapCurve final : public maps::Problem {
 public:
  static constexpr Index cusp_test = 4;
  static constexpr Index coefficient_test = 5;

  LeapCurve(const model::Frame& frame, PointType type, double tolerance = usual_tolerance);

  [[nodiscard]] std::unique_ptr<maps::Problem> sibling(double tolerance) const override;

  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index /*test*/, const continuation::Point& /*before*/,
                                            const continuation::Point& /*after*/) const override {
    return continuation::Nature::regular;
  }
  [[nodiscard]] std::string_view objection() const override {
    return symmetry_.unfolding() <= std::sqrt(noise()) ? "" : "the branch point unfolds";
  }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  /// NaN if it has no value at `x`.
  double condition(const Vector& x);
  /// From the last linearisation, bordered by these rows.
  std::optional<SurfaceStep> solve_on_surface(const Vector& row, const Vector& other_row);
  [[nodiscard]] Eigen::Vector2d motion_of(const continuation::Point& point) const;

  PointType type_;
  /// Of all leaps' margins, the one that vanishes: the smallest at the start.
  std::optional<std::size_t> margin_;
  Vector across_;
  Symmetry symmetry_;
  Eigen::Vector2d heading_{0, 0};  // in the scaled parameters; it does not turn at a cusp
};

}  // namespace furca::curves
