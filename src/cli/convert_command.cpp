#include <array>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/reading.hpp"
#include "formats/yaml/writer.hpp"
#include "results/equations_json.hpp"

namespace furca::cli {
namespace {

constexpr std::array convert_table{
    Option{"json", nullptr, "print only the right-hand sides, as a list of operations",
           [](Request& request, std::string_view) { request.json = true; }},
};

void convert(const Request& request) {
  std::vector<std::string> warnings;
  const model::Definition definition = read_for_showing(request, warnings);
  print_result(request.json ? results::equations_json(definition)
                            : formats::yaml::write(definition));
  print_warnings(warnings);
}

}  // namespace

Command convert_command() {
  return {
      .name = "convert",
      .operand = "MODEL",
      .summary = "print an XPPAUT or SBML model as YAML that gives the same results",
      .examples = "  furca convert neuron.ode > neuron.yaml\n",
      .groups = {model_options, {"Output", convert_table}},
      .execute = convert,
  };
}

}  // namespace furca::cli
