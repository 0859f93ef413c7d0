#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/reading.hpp"
#include "model/algebraic.hpp"
#include "model/events.hpp"
#include "results/model_summary.hpp"
#include "results/symmetry_words.hpp"

namespace furca::cli {
namespace {

void check(const Request& request) {
  std::vector<std::string> warnings;
  model::Definition definition = read_for_showing(request, warnings);
  print_result(results::model_summary(definition));
  model::resolve_algebraic(definition, model::AlgebraicUse::picture);
  if (definition.continuation && !definition.space && !definition.variables.empty() &&
      definition.events.empty() && !model::obstacle_to_analysis(definition))
    print_result(results::symmetry_section(definition));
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
