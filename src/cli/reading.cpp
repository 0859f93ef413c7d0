#include "cli/reading.hpp"

#include "furca/model.hpp"
#include "model/configure.hpp"
#include "model/delays.hpp"
#include "model/events.hpp"
#include "model/idle.hpp"
#include "model/values.hpp"

namespace furca::cli {

model::Definition read_for_showing(const Request& request, std::vector<std::string>& warnings) {
  model::Definition definition = definition_of(Model::from_file(request.input));
  const Options& options = request.options;
  warnings = definition.warnings;
  model::adapt(definition, options);
  if (definition.continuation || options.parameter || options.range || options.second ||
      !options.reports.empty()) {
    model::choose_variations(definition, options, warnings);
  }
  model::settle(definition, options);
  model::require_plain_delays(definition, model::Tried::over_ranges);
  if (auto obstacle = model::obstacle_to_analysis(definition))
    warnings.push_back(std::move(*obstacle));
  for (std::string& warning : model::idle_variations(definition))
    warnings.push_back(std::move(warning));
  return definition;
}

model::Definition read_at_own_values(const Request& request) {
  return model::at_own_values(definition_of(Model::from_file(request.input)), request.options);
}

}  // namespace furca::cli
