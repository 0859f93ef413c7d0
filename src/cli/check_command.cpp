#include "cli/command.hpp"
#include "cli/console.hpp"
#include "furca/model.hpp"
#include "model/configure.hpp"
#include "model/values.hpp"
#include "output/model_summary.hpp"

namespace furca::cli {
namespace {

void check(const Request& request) {
  const Model model = Model::from_file(request.input);
  model::Definition definition = definition_of(model);
  const Options& options = request.options;
  std::vector<std::string> warnings;
  // A valid model need not name a parameter to vary, which configuring insists on.
  if (definition.continuation || options.parameter || options.range || !options.reports.empty()) {
    definition = model::configure(definition, options, warnings);
  } else {
    model::set_values(definition, options.values);
  }
  print_result(output::model_summary(definition));
  print_warnings(warnings);
}

}  // namespace

Command check_command() {
  return {
      .name = "check",
      .operand = "MODEL",
      .summary = "read a model and print what was understood",
      .examples = "  furca check models/arctan.yaml --set a=5\n",
      .groups = {model_options},
      .execute = check,
  };
}

}  // namespace furca::cli
