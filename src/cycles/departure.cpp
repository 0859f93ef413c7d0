#include "cycles/departure.hpp"

#include <numbers>

#include "continuation/corrector.hpp"
#include "cycles/shape.hpp"

namespace furca::cycles {
namespace {

using continuation::Point;

constexpr Index detail = 6;

/// Fits the mesh to the cycle that was found, which its guess may not have suited.
template <class Correct>
std::optional<Point> resolve(Problem& problem, Point point, Correct correct) {
  for (int pass = 0; pass < 6; ++pass) {
    if (!correct(point)) break;
    problem.inspect(point);
    if (problem.scheme().measure_error(point.x) <= 3 * problem.scheme().tolerance()) return point;
    problem.adapt(point, {});
  }
  return std::nullopt;
}

}  // namespace

Departure Departure::from_hopf(const model::Frame& frame, const Vector& parameters,
                               const Vector& state, double frequency, const ComplexVector& mode) {
  const model::Chart chart = model::linear_chart(frame.scales);
  Departure departure{parameters, flow::Trace(chart), flow::Trace(chart),
                      Vector::Zero(parameters.size() + 1), 1.5e-3};
  const ComplexVector scaled = mode.cwiseQuotient(frame.scales).normalized();
  const Vector centre = state.cwiseQuotient(frame.scales);
  const Vector still = Vector::Zero(state.size());
  constexpr int samples = 32;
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
  Vector mode = problem.critical_mode(point, multiplier, variant);
  if (mode.size() == 0 || !mode.allFinite()) return std::nullopt;
  Scheme& scheme = problem.scheme();
  Departure departure{point.x.head(scheme.duration_index())};
  departure.scalars = mode.head(scheme.scalars());
  departure.distance = 0.03 * std::min(problem.amplitude(), 0.3);

  // The mode between the mesh points, as the difference that it makes to the orbit.
  const double nudge = 1e-3 * departure.distance;
  flow::Trace nudged;
  scheme.sample(point.x, detail, departure.base);
  scheme.sample(point.x + nudge * mode, detail, nudged);
  departure.mode = departure.base;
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
  flow::Trace guess = base;
  guess.points() += multiple * mode.points();
  guess.rates() += multiple * mode.rates();
  Point point{problem.start_from(guess, parameters, guess.chart())};
  Scheme& scheme = problem.scheme();
  point.x.head(scalars.size()) += multiple * scalars;
  scheme.read_mesh(point.x);

  point.tangent.setZero(point.x.size());
  point.tangent.head(scalars.size()) = scalars;
  for (Index i = 0; i <= scheme.intervals(); ++i) {
    mode.interpolate(scheme.mesh()[i] * mode.duration(), &scheme.points(point.tangent)(0, i));
  }
  problem.set_first_step(2 * multiple);
  problem.aim_at(1e-3 * square(multiple));
  continuation::Corrector corrector(problem);
  return resolve(problem, point, [&](Point& next) {
    return corrector.approach(next, Vector(next.tangent), std::max(10 * multiple, 1e-3));
  });
}

std::optional<Point> settle_on_cycle(Problem& problem, const flow::Trace& guess,
                                     const Vector& parameters) {
  const Point point{
      problem.start_from(guess, parameters, suitable_chart(problem.frame(), guess, parameters))};
  const double size = problem.amplitude();
  problem.set_first_step(0.03 * std::min(size, 0.3));
  continuation::Corrector corrector(problem);
  return resolve(problem, point,
                 [&](Point& next) { return corrector.correct_holding(next, 0, size / 2); });
}

}  // namespace furca::cycles
