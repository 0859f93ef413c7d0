#include "curves/cycle_curve.hpp"

#include <cassert>

#include "cycles/crossing.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/normal_form.hpp"

namespace furca::curves {
namespace {

using continuation::Point;
using cycles::SurfaceStep;

/// Makes the two changes of `step` orthonormal, and its correction normal to both.
void orthonormalise(const continuation::Problem& problem, SurfaceStep& step) {
  Vector& along = step.along;
  Vector& across = step.across;
  along /= problem.norm(along);
  across -= problem.dot(across, along) * along;
  across /= problem.norm(across);
  step.correction -=
      problem.dot(step.correction, along) * along + problem.dot(step.correction, across) * across;
}

/// Adds the move within the surface that brings a condition to zero, and leaves `row` as it is.
/// The condition has the `value` after the correction, and `slopes` along the two changes. Returns
/// the tangent of its curve.
Vector meet_condition(const Vector& row, double value, const Eigen::Vector2d& slopes,
                      SurfaceStep& step) {
  step.correction -=
      value / slopes.squaredNorm() * (slopes[0] * step.along + slopes[1] * step.across);
  Vector tangent = slopes[1] * step.along - slopes[0] * step.across;
  tangent /= row.dot(tangent);
  step.correction -= row.dot(step.correction) * tangent;
  return tangent;
}

}  // namespace

CycleCurve::CycleCurve(std::unique_ptr<cycles::Problem> orbit, cycles::Critical critical,
                       continuation::Level level)
    : Discretised(orbit->scaled()), orbit_(std::move(orbit)), critical_(critical), level_(level) {
  assert(scaled_->parameter_count() == 2);
  follow_orbit();
}

void CycleCurve::follow_orbit() {
  tuning_ = orbit_->tuning();
  weights_ = orbit_->weights();
}

std::unique_ptr<cycles::Discretised> CycleCurve::refined(Point& point) {
  auto finer = cycles::as<cycles::Problem>(orbit_->refined(point));
  if (!finer) return nullptr;
  auto other = std::make_unique<CycleCurve>(std::move(finer), critical_, level_);
  other->margin_ = margin_;
  other->heading_ = heading_;
  return other;
}

void CycleCurve::aim_at(double tolerance) {
  orbit_->aim_at(tolerance);
  follow_orbit();
}

double CycleCurve::condition(const Vector& x) {
  if (critical_.type == PointType::report) {
    if (!level_.is_derived) return x[level_.component] - level_.value;
    return orbit_->linearise(x) ? orbit_->measure(x, level_.component) - level_.value
                                : not_a_number;
  }
  if (critical_.type != PointType::grazing && critical_.type != PointType::border_collision)
    return orbit_->find_multipliers_at(x, spectrum_) ? critical_.condition(spectrum_)
                                                     : not_a_number;
  if (!orbit_->linearise(x)) return not_a_number;
  const std::vector<continuation::Test> margins = orbit_->margins(x);
  const auto size = [](const continuation::Test& margin) { return std::abs(margin.value); };
  if (!margin_) margin_ = std::ranges::min_element(margins, {}, size) - margins.begin();
  return margins[*margin_].value;
}

bool CycleCurve::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (critical_.type == PointType::cycle_branch_point) {
    auto step = cycles::step_to_crossing(*orbit_, x_, row);
    if (!step) return false;
    persists_ = persists(*orbit_, *step);
    tangent = std::move(step->tangent);
    correction = std::move(step->correction);
    orbit_->set_last_correction(0);
    return orbit_->linearise(x_ + correction);
  }
  auto step = orbit_->step_on_surface(x_, row);
  if (!step) return false;
  orthonormalise(*this, *step);

  cycles::Differences differences = orbit_->differences();
  differences.is_central = differences.is_central || wants_central_;
  const double value = differences.is_central ? 0 : condition(x_);
  const auto slope_along = [&](const Vector& direction) {
    const double size = differences.step;
    const double ahead = condition(x_ + size * direction);
    return differences.is_central ? (ahead - condition(x_ - size * direction)) / (2 * size)
                                  : (ahead - value) / size;
  };
  const Eigen::Vector2d slopes(slope_along(step->along), slope_along(step->across));
  tangent = meet_condition(row, condition(x_ + step->correction), slopes, *step);
  correction = std::move(step->correction);
  orbit_->set_last_correction(norm(correction));
  return correction.allFinite();
}

void CycleCurve::inspect(Point& point) {
  point.tests.assign(first_face(), {});
  orbit_->place(point);
  if (critical_.type == PointType::report) return;
  if (margin_) {
    point.tests[first_margin() + *margin_] = {};
    return;
  }
  critical_.set_resonance_tests(point);
  Index test = first_modulus_test;
  for (const Complex other : critical_.others_in(point.spectrum))
    point.tests[test++] = {std::asinh(other.real()), std::asinh(point.spectrum.noise)};
  if (cycles::has_criticality(critical_.type)) {
    const double argument = std::acos(critical_.cosine_in(point.spectrum));
    continuation::Test& coefficient = point.tests[coefficient_test()];
    coefficient = orbit_->cubic_coefficient(point.x, argument);
    // A pair that is about to merge magnifies the error of its eigenvectors, to this power.
    if (critical_.type == PointType::torus) coefficient.noise /= square(square(std::sin(argument)));
  }
  // Both parameters turn back at a cusp, and where a curve meets the parent of its orbits.
  const bool is_of_folds = critical_.type == PointType::cycle_fold;
  const Eigen::Vector2d motion = motion_of(point);
  if (heading_.isZero()) heading_ = motion.normalized();
  const double error = orbit_->differences().error;
  if (!std::isfinite(error) || !(is_of_folds || critical_.type == PointType::torus)) return;
  point.tests[cusp_test()] = {heading_.dot(motion), error};
  if (is_of_folds) {
    point.tests[isola_test()] = {motion[1] / std::copysign(motion.norm(), heading_.dot(motion)),
                                 error / motion.norm()};
  }
}

// With an invariant plane or a symmetry, another curve crosses wherever a multiplier is 1.
continuation::Nature CycleCurve::nature(Index test, const Point& before, const Point& after) const {
  const auto is_positive = [&](const Point& point) {
    const std::vector<Complex> others = critical_.others_in(point.spectrum);
    const Index k = test - first_modulus_test;
    return k >= 0 && k < std::ssize(others) && others[k].imag() == 0;
  };
  return is_positive(before) && is_positive(after) ? continuation::Nature::unclear
                                                   : continuation::Nature::regular;
}

continuation::Adaptation CycleCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  // Below this speed, as on canards and next to a Bautin point, their direction may be noise.
  constexpr double least_motion = 1e-3;
  if (const Eigen::Vector2d motion = motion_of(point); motion.norm() > least_motion)
    heading_ = (heading_.dot(motion) < 0 ? -1 : 1) * motion.normalized();
  critical_.cosine = critical_.cosine_in(point.spectrum);
  const continuation::Adaptation adaptation = orbit_->adapt(point, earlier_tangents);
  follow_orbit();
  return adaptation;
}

}  // namespace furca::curves
