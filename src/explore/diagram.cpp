#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "explore/gauges.hpp"
#include "explore/limit_branch.hpp"
#include "explore/limits.hpp"
#include "explore/setup.hpp"
#include "explore/slices.hpp"
#include "explore/turns.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"

namespace furca {
namespace {

void describe_model(const model::Definition& definition, const model::System& system,
                    Diagram& diagram) {
  diagram.name = definition.name;
  diagram.description = definition.description;
  diagram.display_names = definition.display_names;
  for (std::size_t j = 0; j < definition.variables.size(); ++j) {
    const model::Variable& variable = definition.variables[j];
    diagram.variables.push_back(variable.name);
    if (system.reduction().is_nonnegative[j] && variable.domain.low < 0)
      diagram.nonnegative.push_back(variable.name);
  }
  for (const auto& observable : definition.observables)
    diagram.observables.push_back(observable.name);
  diagram.parameter = definition.parameters[definition.varied().parameter].name;
  diagram.range = definition.varied().range;
  diagram.conserved = system.totals();
}

void note_set_aside(const model::System& system, const Diagram& diagram,
                    explore::Remarks& remarks) {
  std::string names;
  for (const Index number : system.set_aside())
    names += (names.empty() ? "" : ", ") + diagram.variables[number];
  if (names.empty()) return;
  remarks.note(fmt::format(
      "nothing depends on {}, so {} set aside, with a value only where `initial` leads to one",
      names, system.set_aside().size() == 1 ? "it is" : "they are"));
}

/// A variable is taken for a population on no more evidence than its start.
void note_stable_outside(const explore::Study& study, const atlas::Atlas& atlas,
                         const Diagram& diagram, explore::Remarks& remarks) {
  if (diagram.nonnegative.empty()) return;
  for (const atlas::KnownBranch& known : atlas.branches()) {
    for (std::size_t row = 0; row < known.branch.solutions.size(); ++row) {
      const Solution& solution = known.branch.solutions[row];
      if (solution.stability != Stability::stable || !study.is_outside(known.path.points()[row]))
        continue;
      const auto value_of = [&](const std::string& name) {
        return solution
            .values[std::ranges::find(diagram.variables, name) - diagram.variables.begin()];
      };
      const std::string name = std::ranges::min(diagram.nonnegative, {}, value_of);
      remarks.note(fmt::format(
          "stable solutions with a negative {0}, as at {1}, are not counted in what attracts, "
          "since {0} cannot get there from `initial`; to count them, give it a `domain` with a "
          "negative bound",
          name, study.at(solution.parameter)));
      return;
    }
  }
}

/// Whether `regime` is a sliver at the end of a cascade, which the listed doublings stop short of.
bool ends_cascade(const Diagram& diagram, const Regime& regime) {
  constexpr double sliver = 0.005;
  return regime.to - regime.from < sliver * (diagram.range.high - diagram.range.low) &&
         std::any_of(diagram.points.begin(), diagram.points.end(), [&](const SpecialPoint& point) {
           const double value = point.solution.parameter;
           return point.type == PointType::period_doubling &&
                  (value == regime.from || value == regime.to);
         });
}

void remark_on_unknown(const explore::Study& study, const Diagram& diagram,
                       explore::Remarks& remarks) {
  const Options& options = study.options();
  std::vector<Regime> unknown;
  for (const Regime& regime : diagram.regimes) {
    if (regime.attractors.front().kind != AttractorKind::unknown) continue;
    if (ends_cascade(diagram, regime)) {
      remarks.note(
          "what attracts in the slivers beyond the last doublings of cascades is not known");
    } else {
      unknown.push_back(regime);
    }
  }
  if (unknown.empty()) return;
  // Without the search or without cycles, such gaps are what was asked for.
  remarks.add(
      {options.search && options.cycles ? explore::Severity::warning : explore::Severity::note,
       fmt::format(
           "nothing was found to attract from {} to {:.8g}{}{}", study.at(unknown[0].from),
           study.value(unknown[0].to),
           unknown.size() > 1 ? fmt::format(", and in {} more places", unknown.size() - 1) : "",
           options.search ? "" : "; the search may find it")});
}

/// What was found with one parameter lies at the other's value in the model.
void add_second_parameter(const model::Parameter& second, Range range, Diagram& diagram) {
  diagram.second = {second.name, range};
  const auto complete = [&](Solution& solution) {
    solution.second_parameter = solution.second_parameter.value_or(second.value);
  };
  for (SpecialPoint& point : diagram.points) complete(point.solution);
  for (Branch& branch : diagram.branches)
    std::for_each(branch.solutions.begin(), branch.solutions.end(), complete);
}

void require_something(const model::Definition& definition, const Options& options,
                       const Diagram& diagram) {
  const auto has_attractor = [](const Regime& regime) {
    return regime.attractors.front().kind < AttractorKind::escape;
  };
  if (!diagram.complete || !diagram.branches.empty() ||
      std::any_of(diagram.regimes.begin(), diagram.regimes.end(), has_attractor))
    return;
  const bool escapes = diagram.regimes.front().attractors.front().kind == AttractorKind::escape;
  throw Error(fmt::format(
      "{}: no isolated equilibrium or cycle was found for {} from {:g} to {:g}{}. Check the "
      "equations, `domain` and `initial`{}{}",
      definition.source, diagram.parameter, diagram.range.low, diagram.range.high,
      escapes ? ", and trajectories leave the domain or grow without bound" : "",
      options.search
          ? "; if the equations conserve a quantity that is not linear in the variables, "
            "or that depends on the varied parameter, use it to remove a variable"
          : ", or allow the search",
      definition.jumps.empty() || diagram.warnings.empty() ? ""
                                                           : ". Note that " + diagram.warnings[0]));
}

}  // namespace

Diagram compute_diagram(const Model& model, const Options& given_options) {
  Diagram diagram;
  explore::Remarks remarks;
  Options options = given_options;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  model::Definition definition = model::configure(definition_of(model), options, warnings, &notes);
  for (std::string& note : notes) remarks.note(std::move(note));
  for (std::string& warning : warnings) remarks.warn(std::move(warning));
  if (options.cycles && std::ssize(definition.variables) > explore::limits::cycle_dimension) {
    options.cycles = false;
    remarks.warn(fmt::format("cycles are left out, since the model has more than {} variables",
                             explore::limits::cycle_dimension));
  }
  explore::prepare(definition, options, remarks);

  explore::Monitor monitor(options);
  monitor.proceed("starting");
  explore::choose_gauges(definition, options, remarks, monitor);
  explore::Line line(definition, options, remarks, monitor);
  const model::System& system = line.study().frame().system();
  describe_model(definition, system, diagram);
  note_set_aside(system, diagram, remarks);
  line.explore(diagram);
  note_stable_outside(line.study(), line.atlas(), diagram, remarks);
  explore::explore_plane(line, remarks, monitor, diagram);

  line.atlas().publish(diagram);
  if (options.search) explore::fill_in_set_aside(line.terrain(), diagram);
  diagram.complete = !monitor.is_stopped();
  if (!diagram.complete) {
    diagram.regimes.clear();
    diagram.regions.clear();
    remarks.warn("the run was stopped before its end, so the diagram is incomplete");
  }
  remark_on_unknown(line.study(), diagram, remarks);
  if (definition.second) {
    add_second_parameter(definition.parameters[definition.second->parameter],
                         definition.second->range, diagram);
  }
  explore::remove_gauges(definition, diagram);
  explore::remove_turns(definition, diagram);
  diagram.warnings = remarks.texts(explore::Severity::warning, definition.varied().gauge);
  require_something(definition, options, diagram);
  diagram.notes = remarks.texts(explore::Severity::note, definition.varied().gauge);
  return diagram;
}

}  // namespace furca
