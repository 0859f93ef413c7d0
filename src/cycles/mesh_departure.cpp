#include <cassert>
#include <numbers>

#include "continuation/corrector.hpp"
#include "cycles/mesh_cycle.hpp"
#include "cycles/shape.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"

namespace furca::cycles {
namespace {

using continuation::Point;

constexpr Index departure_detail = 6;  // samples of each interval, one more than its degree
// A mesh that suits the cycle is found within a few passes. Its error may be a few tolerances, as
// the first step renews it.
constexpr int most_fitting_passes = 6;
constexpr double fitted_error = 3;
// Newton's method must resolve the square of the distance from a bifurcation, to this share.
constexpr double resolved_share = 1e-3;
// It may move the guess by this many times its distance from the bifurcation, or by the second.
constexpr double departure_reach = 10;
constexpr double least_departure_reach = 1e-3;
// The step of a difference quotient, as a share of a small step along the branch.
constexpr double nudge_share = 1e-3;
// So many places of a cycle tell which reflection is nearest to keeping it.
constexpr Index mirror_samples = 8;

/// Near a bifurcation, the cycles of the other branch are `base` plus a multiple of `mode`.
struct Expansion {
  Vector parameters;
  flow::SampledOrbit base;
  flow::SampledOrbit mode;  ///< with the times of `base`
  Vector scalars;           ///< the mode's change of the parameters, and of the period's logarithm
  double amplitude = 0;     ///< of the base; 0 for an equilibrium

  [[nodiscard]] Expansion opposite() const {
    Expansion other = *this;
    other.mode.points() *= -1;
    other.mode.rates() *= -1;
    other.scalars *= -1;
    return other;
  }
  std::optional<Point> step_out(MeshCycle& problem, double multiple) const;
};

std::optional<Point> Expansion::step_out(MeshCycle& problem, double multiple) const {
  const bool is_from_cycle = amplitude > 0;
  flow::SampledOrbit guess = base;
  guess.points() += multiple * mode.points();
  guess.rates() += multiple * mode.rates();
  Point point{problem.discretise(is_from_cycle ? base : guess, parameters, guess.chart(),
                                 multiple / amplitude)};
  problem.keep_symmetry(guess);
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
  return problem.resolve(point, [&](Point& next) {
    return corrector.approach(next, Vector(next.tangent),
                              std::max(departure_reach * multiple, least_departure_reach));
  });
}

Departure departure_along(Expansion expansion, Method method, double distance,
                          double attenuation = 1) {
  auto mode_at = [mode = expansion.mode](double time) { return mode.at(time); };
  return {distance,
          [expansion = std::move(expansion), method](const model::ScaledSystem& scaled,
                                                     double accuracy_gain,
                                                     double multiple) -> std::optional<Foothold> {
            auto problem = std::make_unique<MeshCycle>(scaled, method, accuracy_gain);
            auto point = expansion.step_out(*problem, multiple);
            if (!point) return std::nullopt;
            return Foothold{std::move(problem), std::move(*point)};
          },
          std::move(mode_at), attenuation};
}

}  // namespace

Departure departure_from_hopf(const model::ScaledSystem& scaled, Method method, double parameter,
                              const Vector& state, double frequency, const ComplexVector& mode) {
  assert(frequency > 0);
  const model::Chart chart = scaled.chart();
  Expansion expansion{Vector::Constant(1, parameter), flow::SampledOrbit(chart),
                      flow::SampledOrbit(chart), Vector::Zero(2)};
  const ComplexVector unitless = mode.cwiseQuotient(scaled.scales).normalized();
  const Vector centre = state.cwiseQuotient(scaled.scales);
  const Vector still = Vector::Zero(state.size());
  constexpr int samples = 32;  // cubics through these miss a circle by 4e-6
  for (int k = 0; k <= samples; ++k) {
    const double angle = 2 * std::numbers::pi * k / samples;
    const ComplexVector turned = std::polar(1.0, angle) * unitless;
    expansion.base.add(angle / frequency, centre, still);
    expansion.mode.add(angle / frequency, turned.real(), -frequency * turned.imag());
  }
  return departure_along(std::move(expansion), method, hopf_radius);
}

std::vector<Departure> MeshCycle::departures(const Point& point, double multiplier,
                                             const Vector& load) {
  assert(std::abs(multiplier) == 1);
  Vector mode = critical_mode(point, multiplier, load);
  const double attenuation = mode.size() > 0 ? 1 / norm(mode) : not_a_number;
  if (!std::isnormal(attenuation)) return {};
  mode *= attenuation;
  Scheme& scheme = *scheme_;
  Expansion expansion{point.x.head(scheme.duration_index())};
  expansion.scalars = mode.head(scheme.scalars());
  expansion.amplitude = amplitude_;

  // The mode between the mesh points, as the difference that it makes to the orbit.
  const double nudge = nudge_share * small_step();
  flow::SampledOrbit nudged;
  scheme.sample(point.x, departure_detail, expansion.base);
  scheme.sample(point.x + nudge * mode, departure_detail, nudged);
  // Its angles are changes, and count in full.
  expansion.mode = expansion.base.in(model::unwrapped(expansion.base.chart()));
  const double stretch = nudged.duration() / expansion.base.duration();
  auto points = expansion.mode.points();
  auto rates = expansion.mode.rates();
  for (Index k = 0; k < points.cols(); ++k) {
    nudged.interpolate(expansion.base.times()[k] * stretch, &points(0, k), &rates(0, k));
  }
  points = (points - expansion.base.points()) / nudge;
  rates = (stretch * rates - expansion.base.rates()) / nudge;

  const Expansion other_side = expansion.opposite();
  if (multiplier > 0) {
    return {departure_along(expansion, method_, small_step(), attenuation),
            departure_along(other_side, method_, small_step(), -attenuation)};
  }
  expansion.base.append(other_side.base);
  expansion.mode.append(other_side.mode);
  return {departure_along(expansion, method_, small_step(), attenuation)};
}

std::optional<Criticality> MeshCycle::criticality_of_offspring(const Vector& x) {
  Pseudorandom random;
  const auto sides = departures(
      {x}, -1, Vector::NullaryExpr(scheme_->dimension(), [&] { return random.off_zero(); }));
  // Its critical multiplier leaves 1 as the square of the distance, once that is small enough.
  double earlier = not_a_number;
  for (int halvings = 0; halvings < most_fitting_passes && !sides.empty(); ++halvings) {
    const auto doubled = sides[0].step_out(*scaled_, continuation::error_margin,
                                           std::ldexp(sides[0].distance, 1 - halvings));
    const Complex critical =
        doubled && doubled->point.spectrum.size() > 0
            ? doubled->point.spectrum.exponents[doubled->point.spectrum.slowest()]
            : not_a_number;
    const double growth = critical.imag() == 0 ? critical.real() : not_a_number;
    if (std::abs(std::exchange(earlier, growth) / growth - 4) < 1)
      return growth < 0 ? Criticality::supercritical : Criticality::subcritical;
  }
  return std::nullopt;
}

std::optional<Point> MeshCycle::resolve(Point point, const std::function<bool(Point&)>& correct) {
  for (int pass = 0; pass < most_fitting_passes; ++pass) {
    Point guess = point;
    const bool has_converged = correct(point);
    if (has_converged) inspect(point);
    was_neutral_ = true;
    if (has_converged && renews_tests(point)) inspect(point);
    if (scheme_->needs_dense()) {
      turn_dense(point = std::move(guess));
      continue;
    }
    if (!has_converged) break;
    if (scheme_->measure_error(point.x) <= fitted_error * scheme_->tolerance()) return point;
    adapt(point, {});
    halving_.forget();
  }
  return std::nullopt;
}

std::optional<Point> MeshCycle::settle(const flow::SampledOrbit& guess, double parameter) {
  // A pattern that slides can be solved only where a reflection holds it.
  if (scaled_->symmetry != nullptr && scaled_->symmetry->rotates()) {
    flow::SampledOrbit mirrored = guess.in(scaled_chart_);
    const Index stride = std::max<Index>(1, mirrored.size() / mirror_samples);
    const auto ties = model::nearest_mirror(
        *scaled_, mirrored.points()(Eigen::all, Eigen::seq(0, Eigen::last, stride)));
    for (Index k = 0; k < mirrored.size() && !ties.empty(); ++k) {
      Vector state = mirrored.state(k);
      model::tie_up(*scaled_, ties, state);
      mirrored.points().col(k) = state.cwiseQuotient(scaled_->scales);
      model::project(ties, &mirrored.rates()(0, k));
    }
    if (auto point = ties.empty() ? std::nullopt : solve_near(mirrored, parameter);
        point && slides_)
      return point;
    slides_ = false;
  }
  return solve_near(guess, parameter);
}

std::optional<Point> MeshCycle::solve_near(const flow::SampledOrbit& guess, double parameter) {
  const Vector parameters = Vector::Constant(1, parameter);
  const Point point{discretise(guess, parameters, suitable_chart(*scaled_, guess, parameters))};
  const double size = amplitude_;
  tuning_.first_step = small_step();
  continuation::Corrector corrector(*this);
  return resolve(point, [&](Point& next) { return corrector.correct_holding(next, 0, size / 2); });
}

}  // namespace furca::cycles
