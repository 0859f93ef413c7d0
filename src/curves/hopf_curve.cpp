#include "curves/hopf_curve.hpp"

#include <algorithm>

#include "model/scatter.hpp"

namespace furca::curves {

using continuation::Point;

HopfCurve::HopfCurve(const model::Frame& frame, Derivatives& derivatives, const Vector& x,
                     double frequency)
    : EquilibriumCurve(frame, derivatives, x, Vector::Ones(1)), start_(sizes_.size()) {
  const Index n = frame.dimension();
  start_ << x.head(2 + n), square(frequency);
  model::Scatter scatter;
  right_ = n == 2 ? Matrix::Identity(2, 2)
                  : Matrix(Matrix::NullaryExpr(n, 2, [&] { return scatter.between(-1, 1); }));
  left_ = right_;
  probe_.linearise(state(x));
  double& size = sizes_[2 + n];
  size = frequency > 0 ? 4 * square(frequency) : square(probe_.fastest_rate()) + 1e-300;
  // The square's own gradient says how large it gets within the diagram.
  if (linearise(start_))
    size = std::max(
        4 * square(frequency),
        matrix_.row(n + 1).head(2 + n).cwiseProduct(sizes_.head(2 + n).transpose()).norm() / 4);
  weights_ = sizes_.array().square().inverse();
}

void HopfCurve::update_planes(double square_frequency) {
  const Index n = frame_->dimension();
  if (n == 2) return;
  // Inverse iteration with both shifts, each a little off. On the plane itself that is nearly a
  // multiple of the identity, even where its eigenvectors merge.
  const Complex shift = std::sqrt(Complex(-square_frequency - 1e-9 * sizes_[2 + n]));
  equilibria::Resolvent upper(probe_, frame_->scales, shift);
  equilibria::Resolvent lower(probe_, frame_->scales, -shift);
  const Vector& scales = frame_->scales;
  Matrix right = right_;
  Matrix left = left_;
  for (int pass = 0; pass < 3; ++pass) {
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

bool HopfCurve::add_conditions(const Vector& x, Index first) {
  const Index n = frame_->dimension();
  update_planes(x[2 + n]);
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
  probe_.set_parameters(x.head(2));
  if (x[x.size() - 1] < 1e-8 * sizes_[x.size() - 1] || !probe_.linearise(state(x)))
    return std::nullopt;
  derivatives_->forms.move_to(state(x), probe_);
  const equilibria::Mode mode = equilibria::mode_of(probe_, frame_->scales, {0, frequency(x)});
  return equilibria::first_lyapunov(probe_, derivatives_->forms, frame_->scales, mode);
}

void HopfCurve::add_tests(Point& point) {
  const Index last = point.x.size() - 1;
  point.tests[takens_test] = {point.x[last] / sizes_[last], 1e-15};
  // The coefficient grows as the inverse cube of the frequency towards a Bogdanov-Takens point.
  const double damping = std::pow(frequency(point.x), 3);
  if (const auto coefficient = lyapunov(point.x)) {
    point.tests[coefficient_test()] = {coefficient->value * damping,
                                       1e-2 * coefficient->error * damping, true};
  }
}

continuation::Adaptation HopfCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  const Index last = point.x.size() - 1;
  sizes_[last] = std::max(sizes_[last], 4 * point.x[last]);
  return EquilibriumCurve::adapt(point, earlier_tangents);
}

}  // namespace furca::curves
