#pragma once

#include "curves/symmetry.hpp"
#include "cycles/normal_form.hpp"
#include "cycles/problem.hpp"

namespace furca::curves {

/// Cycles with one condition on their multipliers, in two parameters: folds, period doublings,
/// torus bifurcations, or branch points that a symmetry or an invariant plane preserves.
///
/// Without the condition the cycles form a surface, whose tangent plane comes exactly from the
/// collocation equations. The condition's two slopes within that plane are difference quotients;
/// they steer Newton's method, but do not affect where it ends.
class CycleCurve final : public cycles::Problem {
 public:
  /// The first four tests vanish at the resonances 1:1 to 1:4. The next vanishes at a cusp of
  /// folds, and the one after it where the criticality changes. One test for each face follows.
  static constexpr Index cusp_test = 4;
  static constexpr Index coefficient_test = 5;
  static constexpr Index first_face = 6;

  CycleCurve(const model::Frame& frame, Method method, PointType type);

  /// A problem of the same kind, to refine this one.
  [[nodiscard]] std::unique_ptr<CycleCurve> sibling() const;

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index /*test*/, const continuation::Point& /*before*/,
                                            const continuation::Point& /*after*/) const override {
    return continuation::Nature::regular;
  }
  [[nodiscard]] std::string_view objection() const override {
    return symmetry_.unfolding() <= usual_tolerance * amplitude_ ? Problem::objection()
                                                                 : "the branch point unfolds";
  }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  /// The condition at `x`; NaN if it has no value.
  double condition(const Vector& x);
  double slope_along(const Vector& direction, double value);
  /// From the last linearisation, bordered by these rows.
  std::optional<SurfaceStep> solve_on_surface(const Vector& row, const Vector& other_row);
  double tolerance_at(const continuation::Point& point) override;

  PointType type_;
  bool is_polishing_ = false;
  Symmetry symmetry_;
  Vector x_;
  linalg::Spectrum spectrum_;
  std::optional<cycles::NormalForm> normal_form_;
  // In the plane of the scaled parameters; it does not turn at a cusp.
  Eigen::Vector2d heading_{0, 0};
};

}  // namespace furca::curves
