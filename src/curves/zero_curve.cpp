#include "curves/zero_curve.hpp"

#include <algorithm>
#include <array>

#include "equilibria/eigenpair.hpp"

namespace furca::curves {

using continuation::Point;

// The rounding of a product of unit null vectors.
constexpr double null_vector_noise = 1e-13;
// An unfolding below this is zero, within a hundred times Newton's tolerance.
constexpr double largest_unfolding = 1e-11;
// At a pitchfork, the quadratic coefficient is below this share of the second derivatives.
constexpr double largest_asymmetry = 1e-8;
// Until the curve's direction is known: shares of the ranges that it is unlikely to run along.
constexpr std::array general_move{0.83, 0.56};

ZeroCurve::ZeroCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives,
                     const Vector& x, bool is_branch_point)
    : EquilibriumCurve(scaled, derivatives, x, Vector::Ones(is_branch_point ? 1 : 0)),
      is_branch_point_(is_branch_point),
      start_(Vector::Zero(sizes_.size())),
      across_(Vector{{general_move[0] * sizes_[0], general_move[1] * sizes_[1]}}) {
  const Index n = scaled.dimension();
  start_.head(2 + n) = x.head(2 + n);
  if (is_branch_point) zeros_.assign(n, false);
  evaluator_.linearise(state(x));
  const Matrix jacobian = equilibria::scaled_jacobian(evaluator_, scaled.scales);
  // Each border is the null vector of the other side, the one choice that is always regular.
  right_border_ = linalg::null_space(jacobian, 1);
  left_border_ = linalg::null_space(jacobian.transpose(), 1);
  rate_ = jacobian.norm() +
          gradient(x, left_border_, right_border_).cwiseProduct(sizes_.head(2 + n)).norm();
}

bool ZeroCurve::add_conditions(const Vector& x, Index first) {
  const Index n = scaled_->dimension();
  // Griewank and Reddien, Characterization and computation of generalized turning points, SIAM J.
  // Numer. Anal. 21 (1984): in [J b; c' 0] [v; g] = [0; 1], g vanishes where J is singular. With w
  // from the transposed system, its derivative is -w' dJ v.
  Matrix bordered(n + 1, n + 1);
  bordered << jacobian_ / rate_, left_border_, right_border_.transpose(), 0;
  if (!solver_.factor(bordered)) return false;
  solver_.solve(right_ = Vector::Unit(n + 1, n));
  solver_.solve_transposed(left_ = Vector::Unit(n + 1, n));
  residual_[first] = right_[n];
  right_.conservativeResize(n);
  left_.conservativeResize(n);
  matrix_.row(first).head(2 + n) = -gradient(x, left_, right_) / rate_;
  if (!is_branch_point_) return true;

  matrix_.col(2 + n).head(n) = rate_ * left_border_.cwiseProduct(scaled_->scales);
  residual_.head(n) += x[2 + n] * matrix_.col(2 + n).head(n);
  // The load is the last component of a solution of the same bordered system.
  Vector response = Vector::Zero(n + 1);
  response.head(n) = (evaluator_.by_parameters() * across_).cwiseQuotient(scaled_->scales) / rate_;
  solver_.solve(response);
  residual_[first + 1] = response[n];
  matrix_.row(first + 1).head(2 + n) = gradient(x, left_, -response.head(n), across_) / rate_;
  return true;
}

continuation::Test ZeroCurve::cubic_coefficient(const Vector& x) {
  const Index n = scaled_->dimension();
  equilibria::Forms& forms = derivatives_.forms;
  forms.move_to(state(x), evaluator_);
  const auto unscaled = [&](const Vector& v) {
    return ComplexVector(v.head(n).cwiseProduct(scaled_->scales).cast<Complex>());
  };
  const auto unitless = [&](const ComplexVector& v) {
    return Vector(v.real().cwiseQuotient(scaled_->scales));
  };
  // As in cusp_coefficients, without the division that has a pole at a Bogdanov-Takens point.
  const ComplexVector null = unscaled(right_);
  Vector bend = Vector::Zero(n + 1);
  bend.head(n) = -unitless(forms.second(null, null)) / rate_;
  solver_.solve(bend);
  const Vector direct = unitless(forms.third(null, null, null));
  const Vector indirect = 3 * unitless(forms.second(null, unscaled(bend)));
  return {left_.dot(direct + indirect),
          null_vector_noise * left_.norm() * (direct.norm() + indirect.norm()), true};
}

std::vector<Complex> ZeroCurve::other_eigenvalues(const Point& point) const {
  std::vector<Complex> others = point.spectrum.exponents;
  if (others.empty()) return others;
  others.erase(std::min_element(others.begin(), others.end(),
                                [](Complex a, Complex b) { return std::abs(a) < std::abs(b); }));
  return others;
}

double ZeroCurve::nearest_other(const Point& point) const {
  double least = infinity;
  for (const Complex other : other_eigenvalues(point)) least = std::min(least, std::abs(other));
  return least;
}

bool ZeroCurve::has_second_zero(const Point& point) const {
  constexpr double vanished_share = 1e-3;
  return nearest_other(point) < vanished_share * recent_other_ && std::isfinite(recent_other_);
}

continuation::Test ZeroCurve::load(Index parameter) const {
  const Matrix loads = scaled_->scales.cwiseInverse().asDiagonal() * evaluator_.by_parameters() *
                       scaled_->widths().asDiagonal();
  return {left_.normalized().dot(loads.col(parameter)), null_vector_noise * (loads.norm() + rate_)};
}

continuation::Test ZeroCurve::quadratic_coefficient(const Vector& x) {
  const Vector slopes = gradient(x, left_.normalized(), right_.normalized())
                            .tail(right_.size())
                            .cwiseProduct(scaled_->scales);
  return {slopes.dot(right_.normalized()),
          null_vector_noise * (slopes.norm() + (is_branch_point_ ? rate_ : 0)), true};
}

void ZeroCurve::add_tests(Point& point) {
  const Vector& scales = scaled_->scales;
  const Vector moved =
      equilibria::load_of(evaluator_, right_.normalized().cwiseProduct(scales).cast<Complex>(), 0)
          .real();
  point.tests[takens_test] = {left_.normalized().dot(moved.cwiseQuotient(scales)),
                              null_vector_noise, true};
  const continuation::Test quadratic = quadratic_coefficient(point.x);
  if (is_branch_point_) {
    persists_ = std::abs(point.x[point.x.size() - 1]) < largest_unfolding;
    if (!is_pitchfork_)
      is_pitchfork_ =
          std::abs(quadratic.value) < largest_asymmetry / null_vector_noise * quadratic.noise;
    point.tests[*is_pitchfork_ ? coefficient_test() : meeting_test()] =
        *is_pitchfork_ ? cubic_coefficient(point.x) : quadratic;
    return;
  }
  point.tests[coefficient_test()] = quadratic;
  const Eigen::Vector2d loads(load(0).value, load(1).value);
  if (load_.isZero()) load_ = loads.normalized();
  const double noise = load(0).noise;
  point.tests[meeting_test()] = {load_.dot(loads), noise};
  point.tests[isola_test()] = {loads[0] / std::copysign(loads.norm(), load_.dot(loads)),
                               noise / loads.norm(), true};
}

continuation::Nature ZeroCurve::nature(Index test, const Point& before, const Point& after) const {
  // Another curve may cross where the load or the quadratic coefficient vanishes.
  if (test == meeting_test() && is_branch_point_) return continuation::Nature::unclear;
  return test == meeting_test() || (test == coefficient_test() && !is_branch_point_)
             ? continuation::Nature::singular
             : EquilibriumCurve::nature(test, before, after);
}

continuation::Adaptation ZeroCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  if (linearise(point.x)) {
    right_border_ = right_.normalized();
    left_border_ = left_.normalized();
    const Eigen::Vector2d loads(load(0).value, load(1).value);
    load_ = loads / std::copysign(loads.norm(), load_.dot(loads));
  }
  const double way = accepted_.size() > 0 ? norm(point.x - accepted_) : 0;
  recent_other_ = std::max(nearest_other(point),
                           recent_other_ * std::exp(-way / continuation::Tuning{}.longest_step));
  accepted_ = point.x;
  const Vector motion = point.tangent.head(2).cwiseQuotient(sizes_.head(2));
  if (motion.norm() > 0)
    across_ = Vector{{-motion[1] * sizes_[0], motion[0] * sizes_[1]}} / motion.norm();
  return EquilibriumCurve::adapt(point, earlier_tangents);
}

std::string ZeroCurve::trouble() const {
  return persists_ ? "" : "the branch point unfolds, as no invariant axis or symmetry keeps it";
}

CornerCurve::CornerCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives,
                         const Vector& x)
    : EquilibriumCurve(scaled, derivatives, x, {}) {
  const Index n = scaled.dimension();
  const RowMajorMatrix& gradients = evaluator_.surface_gradients(state(x));
  const Vector sizes = gradients.leftCols(n).cwiseAbs() * scaled.scales +
                       gradients.rightCols(2).cwiseAbs() * sizes_.head(2);
  evaluator_.surfaces(state(x))
      .head(sizes.size())
      .cwiseAbs()
      .cwiseQuotient(sizes)
      .minCoeff(&own_surface_);
}

bool CornerCurve::add_conditions(const Vector& x, Index first) {
  const auto gradient = evaluator_.surface_gradients(state(x)).row(own_surface_);
  matrix_.row(first) << gradient.tail(2), gradient.head(scaled_->dimension());
  residual_[first] = evaluator_.surfaces(state(x))[own_surface_];
  return true;
}

}  // namespace furca::curves
