#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "explore/cycle_branch.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/search.hpp"
#include "explore/start.hpp"
#include "explore/survey.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"

namespace furca {
namespace {

void describe_model(const model::Definition& definition, const model::System& system,
                    Diagram& diagram) {
  diagram.name = definition.name;
  diagram.description = definition.description;
  for (const auto& variable : definition.variables) diagram.variables.push_back(variable.name);
  for (const auto& observable : definition.observables)
    diagram.observables.push_back(observable.name);
  diagram.parameter = definition.parameters[definition.varied().parameter].name;
  diagram.range = definition.varied().range;
  diagram.conserved = system.totals();
}

/// Everything that is not connected to what `initial` leads to.
SearchRecord search(explore::Run& run) {
  const explore::SearchBox box(run);
  SearchRecord record = box.record(run);
  explore::search_equilibria(run, box, record);
  explore::explore_queued(run);
  const Index dimension = run.frame().dimension();
  if (run.options().cycles && dimension >= 2) explore::search_cycles(run, box, record);
  if (run.options().cycles && dimension == 2) explore::search_connections(run, record);
  auto& values = record.parameter_values;
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return record;
}

}  // namespace

Diagram compute_diagram(const Model& model, const Options& options) {
  Diagram diagram;
  const model::Definition definition =
      model::configure(definition_of(model), options, diagram.warnings);
  const model::Variation& varied = definition.varied();
  const model::System system(definition, std::array{varied.parameter});
  describe_model(definition, system, diagram);

  const model::Fields fields(system);
  const double given = definition.parameters[varied.parameter].value;
  const model::Frame frame{
      &fields, explore::choose_scales(fields, varied.range, given), {varied.range}};
  explore::Run run(definition, frame, options, diagram.warnings);
  if (run.proceed("starting")) {
    explore::explore_from_initial(run);
    explore::explore_queued_equilibria(run);
    if (options.search) {
      diagram.search = search(run);
    } else {
      explore::explore_queued(run);
    }
  }

  diagram.complete = !run.is_stopped();
  if (diagram.complete && run.atlas().tracks().empty()) {
    throw Error(fmt::format(
        "{}: no isolated equilibrium or cycle was found for {} from {:g} to {:g}. Check the "
        "equations, `domain` and `initial`{}",
        definition.source, diagram.parameter, varied.range.low, varied.range.high,
        options.search
            ? "; if the equations conserve a quantity that is not linear in the variables, or that "
              "depends on the varied parameter, use it to remove a variable"
            : ", or allow the search"));
  }
  run.atlas().publish(diagram);
  return diagram;
}

}  // namespace furca
