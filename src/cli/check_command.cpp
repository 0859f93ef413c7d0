#include "cli/command.hpp"
#include "cli/console.hpp"
#include "furca/model.hpp"
#include "model/configure.hpp"
#include "output/model_summary.hpp"

namespace furca::cli {
namespace {

void check(const Request& request) {
  const Model model = Model::from_file(request.input);
  const model::Definition& written = definition_of(model);
  const Options& options = request.options;
  // Configuring insists on a parameter to vary, which a valid model need not name.
  const bool is_as_written =
      options.values.empty() && options.reports.empty() && !options.parameter && !options.range;
  std::vector<std::string> warnings;
  print_result(output::model_summary(is_as_written ? written
                                                   : model::configure(written, options, warnings)));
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
