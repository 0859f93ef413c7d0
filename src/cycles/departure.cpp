#include "cycles/departure.hpp"

#include <cassert>
#include <numbers>

#include "continuation/corrector.hpp"
#include "cycles/shape.hpp"

namespace furca::cycles {
namespace {

using continuation::Point;

constexpr Index departure_detail = 6;  // samples of each interval, one more than its degree
// A mesh that suits the cycle is found within a few passes. Its error may be a few tolerances, as
// the first step renews it.
constexpr int most_fitting_passes = 6;
constexpr double fitted_error = 3;
// The first cycle's scaled radius at a Hopf point. The parameter moves by its square, which must be
// well above the point's error.
constexpr double hopf_radius = 1.5e-3;
// Newton's method must resolve that square, to this share.
constexpr double resolved_share = 1e-3;
// It may move the guess by this many times its distance from the bifurcation, or by the second.
constexpr double departure_reach = 10;
constexpr double least_departure_reach = 1e-3;
// The step of a difference quotient, as a share of a small step along the branch.
constexpr double nudge_share = 1e-3;

/// Fits the mesh to the cycle that was found, which its guess may not have suited.
template <class Correct>
std::optional<Point> resolve(Problem& problem, Point point, Correct correct) {
  for (int pass = 0; pass < most_fitting_passes; ++pass) {
    Point guess = point;
    const bool has_converged = correct(point);
    if (has_converged) problem.inspect(point);
    Scheme& scheme = problem.scheme();
    if (scheme.needs_dense()) {
      problem.turn_dense(point = std::move(guess));
      continue;
    }
    if (!has_converged) break;
    if (scheme.measure_error(point.x) <= fitted_error * scheme.tolerance()) return point;
    problem.adapt(point, {});
    problem.forget_laps();
  }
  return std::nullopt;
}

}  // namespace

Departure Departure::from_hopf(const model::Frame& frame, const Vector& parameters,
                               const Vector& state, double frequency, const ComplexVector& mode) {
  assert(frequency > 0);
  const model::Chart chart = frame.chart();
  Departure departure{parameters, flow::Trace(chart), flow::Trace(chart),
                      Vector::Zero(parameters.size() + 1), hopf_radius};
  const ComplexVector scaled = mode.cwiseQuotient(frame.scales).normalized();
  const Vector centre = state.cwiseQuotient(frame.scales);
  const Vector still = Vector::Zero(state.size());
  constexpr int samples = 32;  // cubics through these miss a circle by 4e-6
  for (int k = 0; k <= samples; ++k) {
    const double angle = 2 * std::numbers::pi * k / samples;
    const ComplexVector turned = std::polar(1.0, angle) * scaled;
    departure.base.add(angle / frequency, centre, still);
    departure.mode.add(angle / frequency, turned.real(), -frequency * turned.imag());
  }
  return departure;
}

std::optional<Departure> Departure::from_cycle(Problem& problem, const Point& point,
                                               double multiplier, int variant) {
  assert(std::abs(multiplier) == 1);
  Vector mode = problem.critical_mode(point, multiplier, variant);
  if (mode.size() == 0 || !mode.allFinite()) return std::nullopt;
  Scheme& scheme = problem.scheme();
  Departure departure{point.x.head(scheme.duration_index())};
  departure.scalars = mode.head(scheme.scalars());
  departure.distance = problem.small_step();
  departure.amplitude = problem.amplitude();

  // The mode between the mesh points, as the difference that it makes to the orbit.
  const double nudge = nudge_share * departure.distance;
  flow::Trace nudged;
  scheme.sample(point.x, departure_detail, departure.base);
  scheme.sample(point.x + nudge * mode, departure_detail, nudged);
  // Its angles are changes, and count in full.
  model::Chart unwrapped = departure.base.chart();
  for (model::Axis& axis : unwrapped) axis.is_angle = false;
  departure.mode = departure.base.in(unwrapped);
  const double stretch = nudged.duration() / departure.base.duration();
  auto points = departure.mode.points();
  auto rates = departure.mode.rates();
  for (Index k = 0; k < points.cols(); ++k) {
    nudged.interpolate(departure.base.times()[k] * stretch, &points(0, k), &rates(0, k));
  }
  points = (points - departure.base.points()) / nudge;
  rates = (stretch * rates - departure.base.rates()) / nudge;

  if (multiplier < 0) {
    const Departure second_lap = departure.opposite();
    departure.base.append(second_lap.base);
    departure.mode.append(second_lap.mode);
  }
  return departure;
}

Departure Departure::opposite() const {
  Departure other = *this;
  other.mode.points() *= -1;
  other.mode.rates() *= -1;
  other.scalars *= -1;
  return other;
}

std::optional<Point> Departure::step_out(Problem& problem, double multiple) const {
  const bool is_from_cycle = amplitude > 0;
  flow::Trace guess = base;
  if (!is_from_cycle) {
    guess.points() += multiple * mode.points();
    guess.rates() += multiple * mode.rates();
  }
  Point point{problem.start_from(guess, parameters, guess.chart(), multiple / amplitude)};
  Scheme& scheme = problem.scheme();
  point.tangent.setZero(point.x.size());
  point.tangent.head(scalars.size()) = scalars;
  for (Index i = 0; i <= scheme.intervals(); ++i) {
    mode.interpolate(scheme.mesh()[i] * mode.duration(), &scheme.points(point.tangent)(0, i));
  }
  if (is_from_cycle) {
    // Most of a slow-fast cycle's mode only shifts its spikes in time, which the mesh must follow.
    point.tangent.tail(scheme.intervals()).setConstant(scalars[scheme.duration_index()]);
    problem.slide(point.x, point.tangent);
    scheme.join_points(point.tangent);
    point.tangent /= problem.norm(point.tangent);
    point.x += multiple * point.tangent;
  }
  problem.set_first_step(2 * multiple);
  problem.aim_at(resolved_share * square(multiple));
  continuation::Corrector corrector(problem);
  return resolve(problem, point, [&](Point& next) {
    return corrector.approach(next, Vector(next.tangent),
                              std::max(departure_reach * multiple, least_departure_reach));
  });
}

std::optional<Point> settle_on_cycle(Problem& problem, const flow::Trace& guess,
                                     const Vector& parameters) {
  const Point point{
      problem.start_from(guess, parameters, suitable_chart(problem.frame(), guess, parameters))};
  const double size = problem.amplitude();
  problem.set_first_step(problem.small_step());
  continuation::Corrector corrector(problem);
  return resolve(problem, point,
                 [&](Point& next) { return corrector.correct_holding(next, 0, size / 2); });
}

}  // namespace furca::cycles
