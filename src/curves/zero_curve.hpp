#pragma once

#include "curves/equilibrium_curve.hpp"

namespace furca::curves {

/// Equilibria with a zero eigenvalue. The condition is the last component of the solution of the
/// Jacobian's bordered system, which stays regular where the eigenvalue is double.
///
/// At a branch point the equations themselves lose rank. There they are unfolded by one more
/// unknown, and a move of the parameters across the curve must not load the left null vector
/// (Moore, 1980). The branch point persists as long as the unfolding is zero.
class ZeroCurve final : public EquilibriumCurve {
 public:
  ZeroCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives, const Vector& x,
            bool is_branch_point);

  /// The unknowns at the start.
  [[nodiscard]] const Vector& start() const { return start_; }
  /// At the last linearisation: the null vector, in scaled variables, and how much each scaled
  /// parameter moves the equation along it. Where neither does, branches cross.
  [[nodiscard]] const Vector& right() const { return right_; }
  [[nodiscard]] continuation::Test load(Index parameter) const;
  /// There, the quadratic coefficient of the equation on the centre manifold.
  continuation::Test quadratic_coefficient(const Vector& x);

  /// There, the cubic coefficient of the equation on the centre manifold, in scaled variables.
  continuation::Test cubic_coefficient(const Vector& x);

  [[nodiscard]] std::vector<Complex> other_eigenvalues(
      const continuation::Point& point) const override;
  /// Whether one of those is next to nothing beside what it has lately been. Many branches may then
  /// meet.
  [[nodiscard]] bool has_second_zero(const continuation::Point& point) const;
  [[nodiscard]] std::string_view objection() const override {
    return persists_ ? "" : "the branch point unfolds";
  }
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  bool add_conditions(const Vector& x, Index first) override;
  void add_tests(continuation::Point& point) override;

  [[nodiscard]] double nearest_other(const continuation::Point& point) const;

  bool is_branch_point_;
  Vector accepted_;
  double recent_other_ = 0;  // the largest of nearest_other, fading with the way since
  bool persists_ = true;
  std::optional<bool> is_pitchfork_;  // at the last accepted point
  Eigen::Vector2d load_{0, 0};  // its direction there; it does not turn where the load vanishes
  Vector start_;
  double rate_ = 1;  // the size of the Jacobian's entries
  Vector right_;
  Vector left_;
  Vector right_border_;
  Vector left_border_;
  Vector across_;  // a move of the parameters
  linalg::DenseSolver solver_;
};

/// Equilibria on a switching surface: the curve of a border collision.
class CornerCurve final : public EquilibriumCurve {
 public:
  /// On the surface that is nearest to `x`.
  CornerCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives, const Vector& x);

  [[nodiscard]] std::vector<Complex> other_eigenvalues(
      const continuation::Point& /*point*/) const override {
    return {};
  }

 private:
  bool add_conditions(const Vector& x, Index first) override;
  void add_tests(continuation::Point& /*point*/) override {}
};

}  // namespace furca::curves
