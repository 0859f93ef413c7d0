#include "portrait/invariant_sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "formats/yaml/writer.hpp"
#include "furca/furca.hpp"
#include "model/clock.hpp"
#include "model/delays.hpp"

namespace furca::portrait {
namespace {

EquilibriumType type_of(const Solution& solution, bool has_memory) {
  std::vector<std::complex<double>> eigenvalues = solution.eigenvalues;
  // A fixed point of a map that only flips is a node.
  for (const auto [growth, argument] : solution.multipliers)
    eigenvalues.emplace_back(growth, std::remainder(argument, std::numbers::pi));
  if (solution.stability == Stability::undecided || eigenvalues.empty()) {
    return EquilibriumType::undecided;
  }
  if (solution.stability == Stability::stable) {
    return eigenvalues.front().imag() != 0 ? EquilibriumType::stable_focus
                                           : EquilibriumType::stable_node;
  }
  // It has infinitely many stable modes.
  if (has_memory) return EquilibriumType::saddle;
  const double leftmost = eigenvalues.back().real();
  if (std::abs(leftmost) <= 1e-12 * eigenvalues.front().real()) return EquilibriumType::undecided;
  if (leftmost < 0) return EquilibriumType::saddle;
  return eigenvalues.back().imag() != 0 ? EquilibriumType::unstable_focus
                                        : EquilibriumType::unstable_node;
}

void drop_targets_from(SpecialPoint& point, const model::Definition& definition) {
  const auto drop = [&](Values& values) {
    drop_event_targets(values, definition.variables.size(), definition.observables.size());
  };
  for (Values* values : {&point.solution.values, &point.solution.min, &point.solution.max})
    drop(*values);
  std::ranges::for_each(point.orbit.values, drop);
}

void warn_of_unfinished(const Diagram& diagram, Portrait& portrait) {
  for (const Branch& branch : diagram.branches) {
    const BranchEnd& end = branch.first_end.message.empty() ? branch.last_end : branch.first_end;
    if (end.message.empty()) continue;
    portrait.warnings.push_back(
        fmt::format("some {} may be missing, since a branch of them is unfinished: {}",
                    branch.kind == BranchKind::cycle ? "cycles" : "equilibria", end.message));
  }
  const auto repeated = std::unique(portrait.warnings.begin(), portrait.warnings.end());
  portrait.warnings.erase(repeated, portrait.warnings.end());
}

}  // namespace

model::Definition reporting_itself(model::Definition definition) {
  definition.second.reset();
  definition.conditions.clear();
  if (definition.continuation && !definition.continuation->variable.empty())
    definition.continuation.reset();
  if (!definition.continuation) {
    // A parameter that changes nothing leaves the whole work to the search.
    std::string name = "unused";
    while (formats::yaml::write(definition).find(name) != std::string::npos) name += '_';
    definition.continuation = {std::ssize(definition.parameters), {-1, 1}, {}};
    definition.parameters.push_back({name, 0});
  }
  model::Variation& varied = *definition.continuation;
  const double value = definition.parameters[static_cast<std::size_t>(varied.parameter)].value;
  varied.range = {std::min(varied.range.low, value), std::max(varied.range.high, value)};
  varied.reports = {value};
  return definition;
}

void add_invariant_sets(const model::Definition& definition, int threads, Portrait& portrait) {
  const Model model =
      Model::from_yaml(formats::yaml::write(reporting_itself(definition)), definition.source);
  Diagram diagram{.dynamics = model::dynamics_of(definition)};
  try {
    diagram = compute_diagram(model, {.threads = threads});
  } catch (const InputError&) {
    throw;
  } catch (const Error&) {
    // The flow is worth seeing without them.
    portrait.warnings.emplace_back("no isolated equilibrium or cycle was found");
  }
  portrait.dynamics = diagram.dynamics;
  for (const Angle& angle : diagram.angles) {
    // A parameter that events set may be an angle too.
    if (std::ranges::count(portrait.names, angle.name) > 0) portrait.angles.push_back(angle);
  }
  for (SpecialPoint& point : diagram.points) {
    if (point.type != PointType::report) continue;
    drop_targets_from(point, definition);
    if (point.orbit.times.empty()) {
      portrait.equilibria.push_back(
          {type_of(point.solution, model::has_delays(definition)), point.solution.values});
    } else {
      portrait.cycles.push_back(std::move(point));
    }
  }
  warn_of_unfinished(diagram, portrait);
}

}  // namespace furca::portrait
