#include "curves/cycle_curve.hpp"

#include <array>
#include <numbers>
#include <utility>

namespace furca::curves {
namespace {

using continuation::Point;

/// The logarithms of the two multipliers whose product is real, positive and closest to 1.
std::pair<Complex, Complex> critical_pair(const std::vector<Complex>& exponents) {
  std::pair<Complex, Complex> best{not_a_number, not_a_number};
  double least = infinity;
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Complex sum = exponents[i] + exponents[j];
      const bool is_positive = std::abs(std::remainder(sum.imag(), 2 * std::numbers::pi)) < 1e-9;
      const double distance =
          std::abs(sum.real()) + 0.1 * std::abs(exponents[i].real() - exponents[j].real());
      if (is_positive && distance < least)
        std::tie(least, best) = std::pair{distance, std::pair{exponents[i], exponents[j]}};
    }
  }
  return best;
}

}  // namespace

CycleCurve::CycleCurve(const model::Frame& frame, Method method, PointType type)
    : Problem(frame, method, 10), type_(type) {}

std::unique_ptr<CycleCurve> CycleCurve::sibling() const {
  auto other = std::make_unique<CycleCurve>(*frame_, method_, type_);
  other->heading_ = heading_;
  other->is_polishing_ = true;
  return other;
}

bool CycleCurve::linearise(const Vector& x) {
  x_ = x;
  return Problem::linearise(x);
}

double CycleCurve::condition(const Vector& x) {
  if (!Problem::linearise(x)) return not_a_number;
  scheme_->measure_error(x);
  scheme_->multipliers(x, chain_, cycles::Effort::quick, spectrum_);
  if (type_ != PointType::torus)
    return cycles::product_test(spectrum_, type_ == PointType::cycle_fold ? 1 : -1).value;
  const auto [first, second] = critical_pair(spectrum_.exponents);
  return (first + second).real();
}

double CycleCurve::slope_along(const Vector& direction, double value) {
  const double step =
      std::min(amplitude_, 0.3) * std::max(2e-5, std::sqrt(scheme_->solver_noise()));
  const double ahead = condition(x_ + step * direction);
  return is_polishing_ ? (ahead - condition(x_ - step * direction)) / (2 * step)
                       : (ahead - value) / step;
}

bool CycleCurve::solve(const Vector& row, Vector& correction, Vector& tangent) {
  // Any second row will do that is not parallel to the first on the surface.
  Vector across = Vector::Zero(row.size());
  across.head(3) << 0.71 / frame_->width(0), -0.53 / frame_->width(1), 0.13;
  scheme_->points(across) = (scheme_->points(std::as_const(x_)).colwise() - centre_)
                                .cwiseProduct(scheme_->points(std::as_const(weights_))) /
                            amplitude_;
  if (!factor(std::array{&row, &std::as_const(across)})) return false;
  Vector along;
  this->correction(correction);
  direction(0, along);
  direction(1, across);
  along /= norm(along);
  across -= dot(across, along) * along;
  across /= norm(across);
  correction -= dot(correction, along) * along + dot(correction, across) * across;

  const double value = is_polishing_ ? 0 : condition(x_);
  const Eigen::Vector2d slopes(slope_along(along, value), slope_along(across, value));
  correction -=
      condition(x_ + correction) / slopes.squaredNorm() * (slopes[0] * along + slopes[1] * across);
  tangent = slopes[1] * along - slopes[0] * across;
  tangent /= row.dot(tangent);
  correction -= row.dot(correction) * tangent;
  last_correction_ = norm(correction);
  return std::isfinite(last_correction_);
}

void CycleCurve::inspect(Point& point) {
  check_resolution(point);
  find_multipliers(point);
  point.tests.assign(first_wall, {});
  const Eigen::Vector2d motion = point.tangent.head(2).cwiseQuotient(scheme_->parameter_sizes());
  if (heading_.isZero()) heading_ = motion.normalized();
  // At a cusp both parameters turn back. Where they hardly move, as on canards, that is noise.
  if (type_ == PointType::cycle_fold)
    point.tests[cusp_test] = {heading_.dot(motion), is_polishing_ ? 1e-8 : 1e-4};
  if (type_ == PointType::torus) {
    const auto [first, second] = critical_pair(point.spectrum.exponents);
    const double cosine = (std::exp(first) + std::exp(second)).real() / 2;
    for (Index k = 0; k < first_wall; ++k)
      point.tests[k] = {cosine - std::cos(2 * std::numbers::pi / static_cast<double>(k + 1))};
  }
  add_wall_tests(point);
}

double CycleCurve::tolerance_at(const Point& /*point*/) {
  aim_at(1e-5 * std::min(amplitude_, 0.3));
  return usual_tolerance / care_;
}

continuation::Adaptation CycleCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  const Eigen::Vector2d motion = point.tangent.head(2).cwiseQuotient(scheme_->parameter_sizes());
  if (motion.norm() > 1e-3) heading_ = (heading_.dot(motion) < 0 ? -1 : 1) * motion.normalized();
  return Problem::adapt(point, earlier_tangents);
}

}  // namespace furca::curves
