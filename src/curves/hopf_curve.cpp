#include "curves/hopf_curve.hpp"

#include <algorithm>
#include <cassert>

#include "linalg/pseudorandom.hpp"
#include "model/characteristic.hpp"

namespace furca::curves {

using continuation::Point;

// The unit of the frequency's square is this many times its largest value, so that it does not
// govern the steps; and never 0.
constexpr double square_headroom = 4;
constexpr double least_square_unit = 1e-300;
// In that unit: its rounding; how far the shifts miss it, to keep the resolvents regular; and the
// least at which the Lyapunov coefficient, which divides by it, keeps half of its digits.
constexpr double square_rounding = 1e-15;
constexpr double shift_offset = 1e-9;
constexpr double least_square = 1e-8;
constexpr int inverse_iterations = 3;  // each gains many digits, with shifts so close
// The Lyapunov coefficient's error is a bound, and its noise is about this share of it.
constexpr double lyapunov_noise_share = 1e-2;

HopfCurve::HopfCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives,
                     const Vector& x, double frequency)
    : EquilibriumCurve(scaled, derivatives, x, Vector::Ones(1)), start_(sizes_.size()) {
  assert(systems::mode_count(scaled) >= 2 && frequency >= 0);
  const Index n = scaled.dimension();
  start_ << x.head(2 + n), square(frequency);
  Pseudorandom random;
  right_ = n == 2 ? Matrix::Identity(2, 2)
                  : Matrix(Matrix::NullaryExpr(n, 2, [&] { return random.between(-1, 1); }));
  left_ = right_;
  evaluator_.linearise(state(x));
  renew_borders(start_);
  double& size = sizes_[2 + n];
  size = frequency > 0 ? square_headroom * square(frequency)
                       : square(evaluator_.fastest_rate()) + least_square_unit;
  // The square's own gradient says how large it gets within the diagram.
  if (linearise(start_))
    size = std::max(
        square_headroom * square(frequency),
        matrix_.row(n + 1).head(2 + n).cwiseProduct(sizes_.head(2 + n).transpose()).norm() /
            square_headroom);
  weights_ = sizes_.array().square().inverse();
}

void HopfCurve::update_planes(double square_frequency) {
  const Index n = scaled_->dimension();
  if (n == 2) return;
  // Inverse iteration with both shifts, each a little off. On the plane itself that is nearly a
  // multiple of the identity, even where its eigenvectors merge.
  const Complex shift = std::sqrt(Complex(-square_frequency - shift_offset * sizes_[2 + n]));
  equilibria::Resolvent upper(evaluator_, scaled_->scales, shift);
  equilibria::Resolvent lower(evaluator_, scaled_->scales, -shift);
  const Vector& scales = scaled_->scales;
  Matrix right = right_;
  Matrix left = left_;
  for (int pass = 0; pass < inverse_iterations; ++pass) {
    for (Index k = 0; k < 2; ++k) {
      const ComplexVector column = right.col(k).cwiseProduct(scales).cast<Complex>();
      const ComplexVector row = left.col(k).cwiseQuotient(scales).cast<Complex>();
      right.col(k) = upper.solve(lower.solve(column)).real().cwiseQuotient(scales);
      left.col(k) = upper.solve_transposed(lower.solve_transposed(row)).real().cwiseProduct(scales);
    }
    linalg::orthonormalise(right);
    linalg::orthonormalise(left);
  }
  if (!right.allFinite() || !left.allFinite()) return;
  right_ = right;
  left_ = left;
}

// Real borders keep g real on the real axis. Each is the largest real part of a null vector.
void HopfCurve::renew_borders(const Vector& x) {
  if (!systems::facts_of(*scaled_).has_memory) return;
  evaluator_.set_parameters(x.head(2));
  evaluator_.linearise(state(x));
  const auto mode = equilibria::eigenpair_of(evaluator_, scaled_->scales, {0, frequency(x)});
  const auto border_of = [](const ComplexVector& null) -> Matrix {
    return (null / std::sqrt(null.cwiseProduct(null).sum() + square(epsilon) * null.squaredNorm()))
        .real()
        .normalized();
  };
  const Matrix right = border_of(mode.right.cwiseQuotient(scaled_->scales));
  const Matrix left = border_of(mode.left.cwiseProduct(scaled_->scales));
  right_ = right.allFinite() ? right : Matrix(right_.col(0));
  left_ = left.allFinite() ? left : Matrix(left_.col(0));
}

Eigen::Vector2d HopfCurve::delay_conditions(const Vector& x) {
  const Index n = scaled_->dimension();
  evaluator_.set_parameters(x.head(2));
  evaluator_.linearise(state(x));
  const model::Characteristic matrix(evaluator_);
  const auto conditions_at = [&](double square_frequency) -> Eigen::Vector2d {
    const double omega = std::sqrt(square_frequency + square(epsilon) * sizes_[2 + n]);
    Eigen::MatrixXcd value;
    Eigen::MatrixXcd slope;
    matrix.write({0, omega}, value, slope);
    Eigen::MatrixXcd bordered(n + 1, n + 1);
    bordered << scaled_->scales.cwiseInverse().asDiagonal() * value * scaled_->scales.asDiagonal(),
        left_.cast<Complex>(), right_.transpose().cast<Complex>(), 0;
    linalg::ComplexSolver solver;
    if (!solver.factor(bordered)) return {not_a_number, not_a_number};
    ComplexVector column = ComplexVector::Unit(n + 1, n);
    solver.solve(column);
    return {column[n].real(), column[n].imag() / omega};
  };
  // Beyond a Bogdanov-Takens point the curve has only to go on smoothly.
  return x[2 + n] >= 0 ? conditions_at(x[2 + n]) : 2 * conditions_at(0) - conditions_at(-x[2 + n]);
}

// The conditions are exact, and their differences only steer.
bool HopfCurve::add_delay_conditions(const Vector& x, Index first) {
  for (Index k = 0; k < x.size(); ++k) {
    const double step = std::cbrt(epsilon) / 8 * sizes_[k];
    const Vector nudge = step * Vector::Unit(x.size(), k);
    const Eigen::Vector2d ahead = delay_conditions(x + nudge);
    const Eigen::Vector2d behind = delay_conditions(x - nudge);
    const bool is_pinned = k >= 2 && k + 1 < x.size() && zeros_[k - 2];
    if (!is_pinned) matrix_.block<2, 1>(first, k) = (ahead - behind) / (2 * step);
  }
  residual_.segment<2>(first) = delay_conditions(x);
  return residual_.allFinite() && matrix_.allFinite();
}

bool HopfCurve::add_conditions(const Vector& x, Index first) {
  const Index n = scaled_->dimension();
  if (systems::facts_of(*scaled_).has_memory) return add_delay_conditions(x, first);
  update_planes(x[2 + n]);
  // With V a basis of the plane and W the dual one of the left plane, W' V = I, the Jacobian within
  // it is R = W' J V. Both planes are invariant, so their turning adds nothing to first order:
  // d trace R = trace(W' dJ V), and by Jacobi's formula d det R = trace(adj(R) W' dJ V).
  const Eigen::Matrix2d overlap = left_.transpose().lazyProduct(right_);
  const auto adjugate = [](const Eigen::Matrix2d& m) {
    return Eigen::Matrix2d{{m(1, 1), -m(0, 1)}, {-m(1, 0), m(0, 0)}};
  };
  const auto determinant = [](const Eigen::Matrix2d& m) {
    return m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
  };
  const Matrix dual = left_.lazyProduct(adjugate(overlap).transpose()) / determinant(overlap);
  const Matrix image = jacobian_.lazyProduct(right_);
  const Eigen::Matrix2d restricted = dual.transpose().lazyProduct(image);
  const Matrix weighted = dual.lazyProduct(adjugate(restricted).transpose());

  residual_[first] = restricted.trace();
  residual_[first + 1] = determinant(restricted) - x[2 + n];
  matrix_(first + 1, 2 + n) = -1;
  for (Index k = 0; k < 2; ++k) {
    matrix_.row(first).head(2 + n) += gradient(x, dual.col(k), right_.col(k));
    matrix_.row(first + 1).head(2 + n) += gradient(x, weighted.col(k), right_.col(k));
  }
  return residual_.allFinite();
}

std::vector<Complex> HopfCurve::other_eigenvalues(const Point& point) const {
  std::vector<Complex> others = point.spectrum.exponents;
  const Complex critical = std::sqrt(Complex(-point.x[point.x.size() - 1]));
  for (const Complex target : {critical, -critical}) {
    if (others.empty()) break;
    others.erase(std::min_element(others.begin(), others.end(), [target](Complex a, Complex b) {
      return std::abs(a - target) < std::abs(b - target);
    }));
  }
  return others;
}

std::optional<equilibria::Lyapunov> HopfCurve::lyapunov(const Vector& x) {
  evaluator_.set_parameters(x.head(2));
  if (x[x.size() - 1] < least_square * sizes_[x.size() - 1] || !evaluator_.linearise(state(x)))
    return std::nullopt;
  derivatives_.forms.move_to(state(x), evaluator_);
  const equilibria::Eigenpair mode =
      equilibria::eigenpair_of(evaluator_, scaled_->scales, {0, frequency(x)});
  return equilibria::first_lyapunov(evaluator_, derivatives_.forms, scaled_->scales, mode);
}

void HopfCurve::add_tests(Point& point) {
  const Index last = point.x.size() - 1;
  point.tests[takens_test] = {point.x[last] / sizes_[last], square_rounding};
  // The coefficient grows as the inverse cube of the frequency towards a Bogdanov-Takens point.
  const double damping = std::pow(frequency(point.x), 3);
  if (const auto coefficient = lyapunov(point.x)) {
    point.tests[coefficient_test()] = {coefficient->value * damping,
                                       lyapunov_noise_share * coefficient->error * damping, true};
  }
}

continuation::Adaptation HopfCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  const Index last = point.x.size() - 1;
  sizes_[last] = std::max(sizes_[last], square_headroom * point.x[last]);
  renew_borders(point.x);
  return EquilibriumCurve::adapt(point, earlier_tangents);
}

}  // namespace furca::curves
