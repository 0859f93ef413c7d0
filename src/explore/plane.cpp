#include "explore/plane.hpp"

#include <fmt/format.h>

#include <array>
#include <numbers>

#include "continuation/corrector.hpp"
#include "cycles/problem.hpp"
#include "cycles/signature.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

using continuation::Point;

// Normals, in the two parameters and the next unknown, of two planes in general position. A curve
// crosses at least one of them, whichever way it runs.
constexpr std::array<std::array<double, 3>, 2> general_normals{
    {{0.31, 0.83, 0.2}, {0.9, -0.27, -0.4}}};
constexpr double start_reach = 0.01;
// In first steps: how far to go from the start, which may itself be a special point.
constexpr std::array start_offsets{0.37, -0.37, 0.02, -0.02, 1e-3, -1e-3};

bool is_of_equilibria(PointType type) {
  return type == PointType::fold || type == PointType::branch_point || type == PointType::hopf ||
         type == PointType::border_collision;
}

/// A branch point lies exactly in an invariant plane, also if it was met from outside that.
void hold_on_planes(const model::ScaledSystem& scaled, flow::SampledOrbit& cycle) {
  constexpr double within_plane = 1e-6;  // scaled; more than the error of a refined cycle
  flow::SampledOrbit unitless = cycle.in(scaled.chart());
  for (Index i = 0; i < unitless.dimension(); ++i) {
    if (!scaled.system().has_invariant_axis(i) ||
        unitless.points().row(i).cwiseAbs().maxCoeff() > within_plane)
      continue;
    unitless.points().row(i).setZero();
    unitless.rates().row(i).setZero();
    cycle = unitless;
  }
}

/// A steady state that is a periodic orbit too has each curve in one form, however it was reached:
/// a branch point as a state, and the others as orbits.
void choose_form(const model::ScaledSystem& scaled, CurveStart& start) {
  const systems::Kind& kind = systems::kind_of(scaled);
  const Index n = scaled.dimension();
  if (start.type == PointType::fold && start.x.size() > 2) {
    start.cycle = kind.orbit_at_rest(scaled, start.x.tail(n));
    if (start.cycle.size() > 0) start.x.conservativeResize(2);
  } else if (start.cycle.size() > 0 && kind.is_at_rest(start.cycle)) {
    start.type = kind.name_of(start.type);
    if (start.type != PointType::branch_point) return;
    start.x.conservativeResize(2 + n);
    start.x.tail(n) = std::exchange(start.cycle, {}).state(0);
  }
}

std::optional<Point> first_point(Curve& curve) {
  continuation::Problem& problem = curve.problem();
  continuation::Corrector corrector(problem);
  const Vector guess = curve.guess();
  for (const auto& [first, second, third] : general_normals) {
    Vector normal = Vector::Zero(guess.size());
    normal.head(2) << first * curve.scaled().width(0), second * curve.scaled().width(1);
    if (guess.size() > 2 && problem.weights()[2] > 0)
      normal[2] = third / std::sqrt(problem.weights()[2]);
    Point start{guess};
    if (!corrector.approach(start, normal, start_reach)) continue;
    for (const double share : start_offsets) {
      const double distance = share * problem.tuning().first_step;
      Point moved{start.x + distance * start.tangent};
      if (!corrector.correct(moved, start.tangent, std::abs(distance))) continue;
      problem.inspect(moved);
      if (curve.settings().is_in_range(moved.x) && problem.objection().empty() &&
          curve.admits(moved))
        return moved;
    }
  }
  return std::nullopt;
}

}  // namespace

const store::KnownPoint* Curve::point_near(PointType type, const Point& point, double reach) const {
  const store::KnownPoint* nearest = nullptr;
  for (const store::KnownPoint& known : context().store.points()) {
    if (known.point.type != type) continue;
    const double distance = known.signature.place_from(point.signature).norm();
    if (distance < reach) std::tie(reach, nearest) = std::pair{distance, &known};
  }
  return nearest;
}

StepResult Curve::ending_at(const store::KnownPoint& known, const Point& point,
                            std::optional<double> period, bool is_stuck) {
  Row row{known.point.solution, point.signature};
  StepResult result = ending({EndReason::point, known.point.type});
  if (settings().has_level_between(point.x, row.solution)) {
    if (!is_stuck) return {};
    result.diagnostic = {
        Severity::warning, DoubtKind::point, row.solution,
        fmt::format("a report close to {} may be missing, as a curve could not be followed so "
                    "close to it",
                    settings().at(row.solution))};
  }
  if (point.signature.kind() != continuation::Signature::Kind::equilibrium)
    row.solution.min = row.solution.max = row.solution.values;
  else
    row.signature = known.signature;
  if (!row.solution.period) row.solution.period = period;
  row.signature.parameters() = known.signature.parameters();
  result.last_row = std::move(row);
  return result;
}

std::unique_ptr<Curve> curve_from(const Context& context, const Plane& plane, CurveStart start) {
  choose_form(plane.settings.scaled(), start);
  if (start.leg && systems::facts_of(plane.settings.scaled()).has_memory) return nullptr;
  return start.leg                ? curve_of_connections(context, plane, start)
         : start.cycle.size() > 0 ? curve_of_cycles(context, plane, start)
                                  : curve_of_equilibria(context, plane, start);
}

Seed curve_seed(const Plane& plane, CurveStart start) {
  choose_form(plane.settings.scaled(), start);
  const PointType type = start.type;
  const Solution place{.parameter = start.x[0], .second_parameter = start.x[1]};
  const model::ScaledSystem& scaled = plane.settings.scaled();
  std::optional<continuation::Signature> signature;
  if (const auto& leg = start.leg) {
    signature =
        connections::signature_of(scaled, start.x, std::array{leg->from, leg->to}, leg->guide);
  } else if (start.cycle.size() > 0) {
    signature =
        cycles::signature_of(scaled, start.x, start.cycle, cycles::Problem::usual_tolerance);
  }
  std::string condition = start.condition;
  const auto begin = [&plane, start = std::move(start)](
                         const Context& context,
                         double /*care*/) -> continuation::Certified<Start> {
    auto curve = curve_from(context, plane, start);
    if (!curve) return continuation::Rejection{"with delays, connections have no curves"};
    auto point = first_point(*curve);
    if (!point) return continuation::Rejection{"no curve passes there", !start.is_certain};
    return Start{std::move(curve), std::move(*point)};
  };
  // Curves of equilibria come first, since the others end at their points.
  return {.kind = BranchKind::curve,
          .rank = is_of_equilibria(type) ? Rank::equilibria : Rank::stable,
          .start = begin,
          .failure = plane.settings.name(type, place) + " could not be followed in both parameters",
          .curve_of = type,
          .signature = std::move(signature),
          .place = place,
          .condition = std::move(condition)};
}

std::optional<CurveStart> start_at(const store::KnownPoint& known,
                                   const model::ScaledSystem& scaled, Index varied, double other) {
  const SpecialPoint& point = known.point;
  const bool has_state =
      (is_of_equilibria(point.type) || point.type == PointType::report) && known.cycle.size() == 0;
  CurveStart start{point.type, Vector::Constant(has_state ? 2 + scaled.dimension() : 2, other)};
  start.x[varied] = point.solution.parameter;
  start.condition = point.condition;
  if (has_state) {
    start.x.tail(scaled.dimension()) = known.signature.centre().cwiseProduct(scaled.scales);
    start.frequency = 2 * std::numbers::pi / point.solution.period.value_or(infinity);
    // Whether a branch point persists is only seen by trying.
    start.is_certain = point.type != PointType::branch_point;
    return start;
  }
  start.cycle = known.cycle;
  start.leg = known.leg;
  if (point.type == PointType::cycle_branch_point) hold_on_planes(scaled, start.cycle);
  if (start.leg || start.cycle.size() > 0) return start;
  return std::nullopt;
}

}  // namespace furca::explore
