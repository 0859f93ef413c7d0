#include "curves/cycle_curve.hpp"

#include <array>
#include <cassert>
#include <utility>

#include "curves/surface_newton.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::curves {
namespace {

using continuation::Point;

// The condition is on multipliers, which are less accurate than the orbit.
constexpr double curve_care = 10;
// As shares of the amplitude: Newton's tolerance, and the least step of a difference quotient.
constexpr double newton_share = 1e-5;
constexpr double least_difference_step = 2e-5;
// Below this amplitude, or this speed in the scaled parameters, their direction of motion is noise.
constexpr double least_cusp_amplitude = 0.01;
constexpr double least_motion = 1e-3;
// That is with one-sided differences. Central ones leave this noise.
constexpr double polishing_noise = 1e-8;
// A direction in the parameters and the period that no model is likely to single out.
constexpr std::array generic_row{0.71, -0.53, 0.13};

}  // namespace

CycleCurve::CycleCurve(const model::Frame& frame, Method method, PointType type)
    : Problem(frame, method, curve_care), type_(type) {
  assert(frame.parameter_count() == 2);
}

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
  scheme_->multipliers(x, cycles::Effort::quick, spectrum_);
  return cycles::condition_of(type_, spectrum_, frame_->dimension() == 2);
}

double CycleCurve::slope_along(const Vector& direction, double value) {
  const double step = std::min(amplitude_, full_amplitude) *
                      std::max(least_difference_step, std::sqrt(scheme_->solver_noise()));
  const double ahead = condition(x_ + step * direction);
  return is_polishing_ ? (ahead - condition(x_ - step * direction)) / (2 * step)
                       : (ahead - value) / step;
}

std::optional<SurfaceStep> CycleCurve::solve_on_surface(const Vector& row,
                                                        const Vector& other_row) {
  if (!factor(std::array{&row, &other_row})) return std::nullopt;
  SurfaceStep step;
  if (type_ != PointType::cycle_branch_point) {
    correction(step.correction);
    direction(0, step.along);
    direction(1, step.across);
    return step;
  }
  // The mesh must not slide after what is magnified here.
  const Index n = scheme_->dimension();
  Vector load = Vector::Zero(n + scheme_->scalars());
  respond(1, load, step.correction);
  respond(0, Vector::Unit(load.size(), n + 1), step.along);
  respond(0, Vector::Unit(load.size(), n + 2), step.across);
  // In an invariant plane there is no error to magnify.
  if ((scheme_->points(std::as_const(x_)).cwiseAbs().rowwise().maxCoeff().array() == 0).any())
    return step;
  Pseudorandom random;
  for (Index i = 0; i < n; ++i) load[i] = random.between(-1, 1);
  respond(0, load, step.mode);
  return step;
}

bool CycleCurve::solve(const Vector& row, Vector& correction, Vector& tangent) {
  // Any second row will do that is not parallel to the first on the surface.
  Vector other_row = Vector::Zero(row.size());
  other_row.head(3) << generic_row[0] / frame_->width(0), generic_row[1] / frame_->width(1),
      generic_row[2];
  scheme_->points(other_row) = (scheme_->points(std::as_const(x_)).colwise() - centre_)
                                   .cwiseProduct(scheme_->points(std::as_const(weights_))) /
                               amplitude_;
  auto step = solve_on_surface(row, other_row);
  if (!step) return false;
  if (step->mode.size() > 0) {
    const auto solve_at = [&](const Vector& x) {
      return Problem::linearise(x) ? solve_on_surface(row, other_row) : std::nullopt;
    };
    symmetry_.restore(
        *this, x_, small_step() / 3, [this](const Vector& x) { return condition(x); }, solve_at,
        *step);
  }
  orthonormalise(*this, *step);

  const double value = is_polishing_ ? 0 : condition(x_);
  const Eigen::Vector2d slopes(slope_along(step->along, value), slope_along(step->across, value));
  tangent = meet_condition(row, condition(x_ + step->correction), slopes, *step);
  correction = std::move(step->correction);
  last_correction_ = norm(correction);
  return std::isfinite(last_correction_);
}

void CycleCurve::inspect(Point& point) {
  check_resolution(point);
  find_multipliers(point);
  point.tests.assign(first_face, {});
  const Eigen::Vector2d motion = point.tangent.head(2).cwiseQuotient(scheme_->parameter_sizes());
  if (heading_.isZero()) heading_ = motion.normalized();
  // At a cusp both parameters turn back. Where they hardly move, as on canards and on the
  // tiny cycles near a Bautin point, that is noise.
  if (type_ == PointType::cycle_fold && amplitude_ > least_cusp_amplitude)
    point.tests[cusp_test] = {heading_.dot(motion), is_polishing_ ? polishing_noise : least_motion};
  cycles::set_resonance_tests(type_, point);
  if (cycles::NormalForm::exists(type_, frame_->dimension())) {
    if (!normal_form_ || &normal_form_->field() != &scheme_->field())
      normal_form_.emplace(scheme_->field());
    point.tests[coefficient_test] = normal_form_->coefficient(
        *scheme_, point.x, cycles::critical_argument(type_, point.spectrum));
  }
  place_in_domain(point);
}

double CycleCurve::tolerance_at(const Point& /*point*/) {
  aim_at(newton_share * std::min(amplitude_, full_amplitude));
  return usual_tolerance / care_;
}

continuation::Adaptation CycleCurve::adapt(Point& point, std::span<Vector> earlier_tangents) {
  const Eigen::Vector2d motion = point.tangent.head(2).cwiseQuotient(scheme_->parameter_sizes());
  if (motion.norm() > least_motion)
    heading_ = (heading_.dot(motion) < 0 ? -1 : 1) * motion.normalized();
  symmetry_.forget();
  return Problem::adapt(point, earlier_tangents);
}

}  // namespace furca::curves
