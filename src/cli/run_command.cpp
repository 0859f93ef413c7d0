#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_line.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"
#include "output/folder.hpp"
#include "output/result_files.hpp"
#include "output/table.hpp"

namespace furca::cli {
namespace {

Diagram compute_interruptibly(const Model& model, Options options) {
  ProgressLine line;
  options.on_progress = [&line](const Progress& progress) {
    line.update(progress);
    return !interrupted();
  };
  return compute_diagram(model, options);
}

std::string model_as_run(const Model& model, const Options& options) {
  std::vector<std::string> also_in_the_diagram;
  return output::model_file(model::configure(definition_of(model), options, also_in_the_diagram),
                            options);
}

void run(const Request& request) {
  catch_interrupts();
  const Model model = Model::from_file(request.input);
  const Diagram diagram = compute_interruptibly(model, request.options);
  const auto files =
      output::result_files(diagram, model_as_run(model, request.options), request.plots);
  // The folder comes first, since printing into a closed pipe ends the program.
  output::write_folder(request.folder.value_or(request.input.stem() += ".out"), files);
  print_result(request.json ? files.back().content : output::table(diagram));
  print_warnings(diagram.warnings);
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .operand = "MODEL",
      .summary = "compute the diagram, print its special points, write the result",
      .examples =
          "  furca run models/arctan.yaml\n"
          "  furca run models/arctan.yaml --set a=5 --range 0.2:1.2 --report D=0.3,0.5\n"
          "  furca run models/arctan.yaml --parameter a --range 3:6 --out by-a\n",
      .groups = {model_options, method_options, result_options},
      .execute = run,
  };
}

}  // namespace furca::cli
