#include "cli/stored_point.hpp"

#include <algorithm>
#include <cmath>

#include "expr/spelling.hpp"
#include "furca/model.hpp"
#include "model/lookup.hpp"
#include "results/file_names.hpp"
#include "results/result_reader.hpp"

namespace furca::cli {
namespace {

std::map<std::string, double> values_at(const std::filesystem::path& result,
                                        const std::string& label) {
  const Diagram diagram = results::read_result(result);
  const Solution solution = labelled_point("--from", result, diagram, label).solution;
  std::map<std::string, double> values;
  const Model stored = Model::from_file(results::folder_of(result) / "model.yaml");
  for (const model::Parameter& parameter : definition_of(stored).parameters) {
    if (parameter.text.empty()) values[parameter.name] = parameter.value;
  }
  values[diagram.parameter] = solution.parameter;
  if (diagram.second) values[diagram.second->name] = solution.second_parameter.value_or(NAN);
  for (std::size_t i = 0; i < diagram.variables.size(); ++i)
    values[diagram.variables[i]] = solution.values[i];
  return values;
}

}  // namespace

SpecialPoint labelled_point(std::string_view option, const std::filesystem::path& result,
                            const Diagram& diagram, const std::string& label) {
  const auto found = std::ranges::find(diagram.points, label, &SpecialPoint::label);
  if (found != diagram.points.end()) return *found;
  throw InputError(std::string(option) + ": " + result.string() + " has no point " +
                   expr::quote(label) + "; its points.csv lists the labels");
}

void take_stored_point(Request& request) {
  if (!request.from) return;
  const std::size_t colon = request.from->rfind(':');
  if (colon == std::string::npos || colon == 0) {
    throw InputError("--from: expected FOLDER:LABEL, such as arctan.out:HB1, not " +
                     expr::quote(*request.from));
  }
  const Model model = Model::from_file(request.input);
  const model::Definition& definition = definition_of(model);
  bool has_state = false;
  for (const auto& [name, value] :
       values_at(request.from->substr(0, colon), request.from->substr(colon + 1))) {
    const auto k = model::find_parameter(definition, name);
    const bool is_variable = model::find_variable(definition, name).has_value();
    has_state = has_state || is_variable;
    const bool is_set = std::ranges::any_of(
        request.options.values,
        [&, own = name](const auto& entry) { return model::means(definition, entry.first, own); });
    if (!is_set && std::isfinite(value) &&
        (k ? definition.parameters[*k].value != value : is_variable)) {
      request.options.values[name] = value;
      request.stored_names.insert(name);
    }
  }
  if (!has_state) throw InputError("--from: that result has none of this model's variables");
}

}  // namespace furca::cli
