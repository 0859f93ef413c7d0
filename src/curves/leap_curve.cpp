#include "curves/leap_curve.hpp"

#include <algorithm>
#include <array>

#include "curves/surface_newton.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/normal_form.hpp"
#include "linalg/pseudorandom.hpp"
#include "maps/normal_form.hpp"

namespace furca::curves {
namespace {

bool is_of_margin(PointType type) {
  return type == PointType::grazing || type == PointType::border_collision;
}

bool is_of_crossing(PointType type) {
  return type == PointType::branch_point || type == PointType::cycle_branch_point;
}

}  // namespace

LeapCurve::LeapCurve(const model::Frame& frame, PointType type, double tolerance)
    : Problem(frame, tolerance), type_(type) {
  if (is_of_crossing(type)) detuning_ = std::sqrt(noise());
}

std::unique_ptr<maps::Problem> LeapCurve::sibling(double tolerance) const {
  auto other = std::make_unique<LeapCurve>(*frame_, type_, tolerance);
  other->start_at(linearised_at(), pieces());
  other->margin_ = margin_;
  other->across_ = across_;
  other->heading_ = heading_;
  return other;
}

double LeapCurve::condition(const Vector& x) {
  if (!linearise(x)) return not_a_number;
  if (!is_of_margin(type_)) {
    linalg::Spectrum spectrum;
    find_multipliers(cycles::Effort::quick, spectrum);
    return cycles::condition_of(type_, spectrum, false);
  }
  std::vector<double> margins;
  for (const maps::Leap& leap : leaps()) {
    for (const continuation::Test& margin : leap.margins) margins.push_back(margin.value);
  }
  if (!margin_) {
    margin_ = std::ranges::min_element(margins, {}, [](double value) { return std::abs(value); }) -
              margins.begin();
  }
  return margins[*margin_];
}

std::optional<SurfaceStep> LeapCurve::solve_on_surface(const Vector& row, const Vector& other_row) {
  if (!factor(std::array{&row, &other_row})) return std::nullopt;
  SurfaceStep step{correction(), direction(0), direction(1)};
  // In an invariant plane there is no error to magnify.
  if (is_of_crossing(type_) &&
      (leaps_of(linearised_at()).cwiseAbs().rowwise().maxCoeff().array() > 0).all())
    step.mode = null_vector();
  return step;
}

bool LeapCurve::solve(const Vector& row, Vector& correction, Vector& tangent) {
  const Vector x = linearised_at();
  if (across_.size() == 0) {
    Pseudorandom random;
    across_ = Vector::NullaryExpr(
        x.size(), [&](Index k) { return random.off_zero() / std::sqrt(weights_[k]); });
  }
  const Vector other_row = weights_.cwiseProduct(across_);
  auto found = solve_on_surface(row, other_row);
  if (!found) return false;
  if (found->mode.size() > 0) {
    const auto solve_at = [&](const Vector& near) {
      return linearise(near) ? solve_on_surface(row, other_row) : std::nullopt;
    };
    symmetry_.restore(
        *this, x, tuning_.stencil, [this](const Vector& near) { return condition(near); }, solve_at,
        *found);
  }
  orthonormalise(*this, *found);

  // The steps of a map cost so little that its differences are central.
  const bool is_central = frame_->system().is_map();
  const double step = is_central ? std::cbrt(noise()) / square(static_cast<double>(leap_count()))
                                 : std::sqrt(noise());
  const double value = condition(x);
  const auto slope_along = [&](const Vector& direction) {
    const double ahead = condition(x + step * direction);
    return is_central ? (ahead - condition(x - step * direction)) / (2 * step)
                      : (ahead - value) / step;
  };
  const Eigen::Vector2d slopes(slope_along(found->along), slope_along(found->across));
  tangent = meet_condition(row, condition(x + found->correction), slopes, *found);
  correction = std::move(found->correction);
  if (!correction.allFinite()) return false;
  const Vector gradient = slopes[0] * found->along + slopes[1] * found->across;
  across_ = gradient / norm(gradient);
  return true;
}

Eigen::Vector2d LeapCurve::motion_of(const continuation::Point& point) const {
  return {point.tangent[0] / frame_->width(0), point.tangent[1] / frame_->width(1)};
}

void LeapCurve::inspect(continuation::Point& point) {
  linearise(point.x);
  place(point);
  if (margin_) {
    point.tests[first_margin_test() + *margin_] = {};
    return;
  }
  cycles::set_resonance_tests(type_, point);
  if (type_ == PointType::period_doubling || type_ == PointType::torus) {
    point.tests[coefficient_test] =
        maps::cubic_coefficient(*this, point.x, cycles::critical_argument(type_, point.spectrum));
    return;
  }
  if (is_of_crossing(type_)) return;
  if (heading_.isZero()) heading_ = motion_of(point).normalized();
  point.tests[cusp_test] = {heading_.dot(motion_of(point)), std::sqrt(noise())};
}

continuation::Adaptation LeapCurve::adapt(continuation::Point& point,
                                          std::span<Vector> earlier_tangents) {
  if (const Eigen::Vector2d motion = motion_of(point); motion.norm() > std::cbrt(noise()))
    heading_ = (heading_.dot(motion) < 0 ? -1 : 1) * motion.normalized();
  symmetry_.forget();
  return Problem::adapt(point, earlier_tangents);
}

}  // namespace furca::curves
