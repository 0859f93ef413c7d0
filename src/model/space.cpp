#include "model/space.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/lookup.hpp"

namespace furca::model {

std::string name_at_node(const std::string& profile, int node) {
  return fmt::format("{}[#{}]", profile, node);
}

std::string name_at_part(const std::string& profile, int part) {
  return fmt::format("{}[{}]", profile, 1.0 * part / shown_parts);
}

std::string name_of_wave_term(int number) {
  return fmt::format("#{}", number);
}

std::vector<std::string> shown_variables(const Space& space) {
  std::vector<std::string> names;
  for (const std::string& profile : space.profiles) {
    for (int part = 0; part <= shown_parts; ++part) names.push_back(name_at_part(profile, part));
  }
  names.insert(names.end(), space.lumped.begin(), space.lumped.end());
  return names;
}

std::vector<std::string> shown_observables(const Space& space) {
  std::vector<std::string> names;
  names.reserve(space.observables.size());
  for (const Observable& observable : space.observables) names.push_back(observable.name);
  return names;
}

std::vector<std::size_t> shown_columns(const Space& space, const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const auto& shown : {shown_variables(space), shown_observables(space)}) {
    for (const std::string& name : shown)
      columns.push_back(std::ranges::find(names, name) - names.begin());
  }
  return columns;
}

Definition as_written(Definition model) {
  if (!model.space) return model;
  model.variables = model.space->variables;
  model.functions = model.space->functions;
  model.observables = model.space->observables;
  std::erase_if(model.variables,
                [&](const Variable& one) { return find_parameter(model, one.name).has_value(); });
  return model;
}

}  // namespace furca::model
