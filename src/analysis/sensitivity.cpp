#include "analysis/sensitivity.hpp"

#include <fmt/format.h>

#include "analysis/adjoint.hpp"
#include "continuation/corrector.hpp"
#include "explore/plane.hpp"
#include "explore/setup.hpp"
#include "systems/kind.hpp"

namespace furca::analysis {
namespace {

using continuation::Point;
using Slopes = std::map<std::string, double>;

// Scaled distances: how far a solved point may move onto another mesh, and the step of the central
// difference along a tangent.
constexpr double mesh_reach = 0.01;
constexpr double tangent_step = 1e-4;

/// The model with one more parameter varied, round its value.
struct Pair {
  Pair(const explore::Settings& own, model::Definition both)
      : definition(std::move(both)),
        system(explore::make_system(definition,
                                    std::array{definition.varied().parameter, second().parameter},
                                    own.scaled().system().reduction())),
        fields(*system),
        settings(definition,
                 {&fields,
                  own.scaled().scales,
                  {own.scaled().ranges[0], second().range},
                  nullptr,
                  own.scaled().is_wide},
                 own.options()),
        plane{settings, curves::Derivatives(fields)} {}

  [[nodiscard]] const model::Variation& second() const {
    return definition.second ? *definition.second : definition.varied();
  }

  model::Definition definition;
  std::unique_ptr<model::System> system;
  model::Fields fields;
  explore::Settings settings;
  explore::Plane plane;
};

/// For the varied parameter itself, the second is one that nothing uses.
model::Definition varying_too(model::Definition definition, Index number) {
  if (definition.second && definition.second->parameter == number) return definition;
  if (number == definition.varied().parameter) {
    number = std::ssize(definition.parameters);
    definition.parameters.emplace_back();
  }
  const double value = definition.parameters[number].value;
  const double reach = value == 0 ? 1 : std::abs(value) / 2;
  definition.second = {number, {value - reach, value + reach}};
  return definition;
}

/// The derivatives by parameter `moved` along the curve through `start`, in coordinates.
std::optional<Slopes> slopes_along(const explore::Context& context, Pair& pair,
                                   const explore::CurveStart& start, Index moved) {
  const auto curve = explore::curve_from(context, pair.plane, start);
  if (!curve) return std::nullopt;
  curve->sharpen_tangents();
  continuation::Problem& problem = curve->problem();
  Point point{curve->guess()};
  if (!continuation::Corrector(problem).correct_holding(point, moved, mesh_reach))
    return std::nullopt;
  problem.inspect(point);
  if (!problem.objection().empty()) return std::nullopt;
  Slopes slopes;
  if (start.type != PointType::report) {
    slopes[pair.definition.name_of(pair.definition.varied())] =
        point.tangent[0] / point.tangent[1] *
        pair.definition.varied().transform.stretch(start.x[0]);
  }
  if (start.leg) return slopes;
  std::vector<Solution> sides;
  for (const double side : {-1.0, 1.0}) {
    Point beside = point;
    beside.x += side * tangent_step * point.tangent;
    if (!problem.linearise(beside.x)) return std::nullopt;
    sides.push_back(curve->describe(beside));
  }
  const auto add = [&](const std::string& name, double before, double after) {
    const double slope = (after - before) / (2 * tangent_step * point.tangent[moved]);
    if (std::isfinite(slope)) slopes[name] = slope;
  };
  add("period", sides[0].period.value_or(not_a_number), sides[1].period.value_or(not_a_number));
  for (std::size_t k = 0; k < sides[0].measures.size() && start.type == PointType::report; ++k) {
    const model::Measure& measure = pair.definition.measures[k];
    if (!measure.text.empty()) add(measure.name, sides[0].measures[k], sides[1].measures[k]);
  }
  return slopes;
}

/// Whether a parameter can change anything at `point`.
bool is_moved(const SpecialPoint& point, bool is_by_varied) {
  if (point.second_error) return false;
  if (point.type != PointType::report) return !is_by_varied;
  return point.solution.period || !point.solution.measures.empty();
}

/// A SNIC moves with its fold.
std::optional<explore::CurveStart> start_for(const store::KnownPoint& known,
                                             const model::ScaledSystem& scaled, double other) {
  if (known.point.type != PointType::snic) return explore::start_at(known, scaled, 0, other);
  Vector x(2 + scaled.dimension());
  x << known.point.solution.parameter, other, store::state_in(scaled, known.point.solution.values);
  return explore::CurveStart{.type = PointType::fold, .x = x};
}

/// The varied one first, and then all others that have values of their own.
std::vector<Index> free_parameters(const model::Definition& definition) {
  std::vector<Index> numbers{definition.varied().parameter};
  for (Index number = 0; number < std::ssize(definition.parameters); ++number) {
    const model::Parameter& parameter = definition.parameters[number];
    if (number != numbers[0] && parameter.text.empty() && std::isfinite(parameter.value))
      numbers.push_back(number);
  }
  return numbers;
}

bool has_own_measures(const model::Definition& definition) {
  return std::ranges::any_of(definition.measures,
                             [](const model::Measure& measure) { return !measure.text.empty(); });
}

/// Empty for the points that the adjoint does not serve.
std::vector<Sensitivity> by_adjoint(explore::Line& line, explore::Monitor& monitor) {
  std::vector<Sensitivity> all(line.store().points().size());
  const model::ScaledSystem& scaled = line.settings().scaled();
  const model::Definition& definition = line.settings().definition();
  if (scaled.dimension() >= linalg::sparse_dimension || systems::facts_of(scaled).has_memory)
    return all;
  const std::vector<Index> numbers = free_parameters(definition);
  const auto system = explore::make_system(definition, numbers, scaled.system().reduction());
  if (system->dimension() != scaled.dimension()) return all;
  const model::Fields fields(*system);
  Vector values = Vector::NullaryExpr(
      std::ssize(numbers), [&](Index j) { return definition.parameters[numbers[j]].value; });
  const auto stretch_of = [&](Index j) {
    const bool is_second = definition.second && definition.second->parameter == numbers[j];
    return j == 0 || is_second
               ? line.settings().variation(j == 0 ? 0 : 1).transform.stretch(values[j])
               : 1;
  };
  for (std::size_t k = 0; k < all.size() && monitor.proceed("finding sensitivities"); ++k) {
    const store::KnownPoint& known = line.store().points()[k];
    const bool is_report = known.point.type == PointType::report;
    if (known.is_hidden || known.point.second_error || (is_report && has_own_measures(definition)))
      continue;
    values[0] = known.point.solution.parameter;
    const auto found = adjoint_gradients(
        fields, scaled.scales, values, store::state_in(scaled, known.point.solution.values), known);
    if (!found || !found->place.allFinite() || !found->period.allFinite()) continue;
    for (Index j = is_report ? 0 : 1; j < values.size(); ++j) {
      const std::string& name = definition.parameters[numbers[j]].name;
      if (found->period.size() > 0) all[k]["period"][name] = found->period[j] / stretch_of(j);
      if (is_report) continue;
      all[k][definition.name_of(definition.varied())][name] =
          found->place[j] * stretch_of(0) / stretch_of(j);
    }
  }
  return all;
}

}  // namespace

std::vector<Sensitivity> sensitivities_of(explore::Line& line, explore::Monitor& monitor,
                                          explore::Diagnostics& diagnostics) {
  const std::vector<Sensitivity> adjoint = by_adjoint(line, monitor);
  std::vector<Sensitivity> all = adjoint;
  const explore::Settings& own = line.settings();
  const model::Definition& definition = own.definition();
  for (const Index number : free_parameters(definition)) {
    const model::Parameter& parameter = definition.parameters[number];
    const bool is_varied = number == definition.varied().parameter;
    std::optional<Pair> pair;
    for (std::size_t k = 0; k < all.size() && monitor.proceed("finding sensitivities"); ++k) {
      const store::KnownPoint& known = line.store().points()[k];
      const Solution& solution = known.point.solution;
      if (known.is_hidden || !adjoint[k].empty() || !is_moved(known.point, is_varied)) continue;
      if (!pair) pair.emplace(own, varying_too(definition, number));
      const double other = pair->definition.parameters[pair->second().parameter].value;
      const Index moved = is_varied ? 0 : 1;
      auto start = start_for(known, own.scaled(), other);
      std::optional<Slopes> slopes;
      if (start && pair->system->dimension() == own.scaled().dimension()) {
        start->level = {1 - moved, start->x[1 - moved]};
        slopes = slopes_along({pair->settings, line.store(), monitor}, *pair, *start, moved);
      }
      if (!slopes) {
        diagnostics.add({explore::Severity::note, DoubtKind::accuracy, solution,
                         fmt::format("no derivative by {} was found for {}", parameter.name,
                                     own.name(known.point.type, solution)),
                         "no derivative"});
        continue;
      }
      const double stretch =
          pair->settings.variation(moved).transform.stretch(is_varied ? solution.parameter : other);
      for (const auto& [name, slope] : *slopes) all[k][name][parameter.name] = slope / stretch;
    }
  }
  return all;
}

}  // namespace furca::analysis
