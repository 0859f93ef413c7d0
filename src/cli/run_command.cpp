#include <ctime>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/progress_line.hpp"
#include "figures/picture_file.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"
#include "results/folder.hpp"
#include "results/model_summary.hpp"
#include "results/numbers.hpp"
#include "results/result_files.hpp"
#include "results/table.hpp"
#include "results/trace_csv.hpp"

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

std::vector<results::File> files_of(const Diagram& diagram, const model::Definition& as_run,
                                    const Request& request) {
  std::vector<results::File> pictures;
  if (request.plots == figures::Plots::drawn)
    pictures = figures::result_pictures(diagram, results::model_summary(as_run, diagram.angles));
  return results::result_files(diagram, results::model_file(as_run, request.options),
                               std::move(pictures));
}

/// A result that took less than half a second is computed again sooner than it is missed, and
/// waiting for the disk could double the time of its run.
results::Durability durability_for_this_run() {
  return std::clock() < CLOCKS_PER_SEC / 2 ? results::Durability::cached
                                           : results::Durability::on_disk;
}

/// A stopped run does not replace a complete result. Returns what became of its files in that case.
std::optional<std::string> store(const Request& request, const Diagram& diagram,
                                 std::span<const results::File> files) {
  const std::filesystem::path folder = request.folder.value_or(request.input.stem() += ".out");
  const results::Durability durability = durability_for_this_run();
  if (diagram.complete) {
    results::write_folder(folder, files, durability);
    return std::nullopt;
  }
  if (results::write_folder_unless_complete(folder, files, durability)) return std::nullopt;
  const std::string outcome =
      "the run was stopped, so " + folder.string() + " keeps its earlier, complete result";
  if (diagram.branches.empty()) return outcome;
  std::filesystem::path aside = (folder / "").lexically_normal().parent_path();
  if (aside.filename().empty() || aside.filename() == "..") aside /= request.input.stem();
  results::write_folder(aside += ".stopped", files, durability);
  return outcome + "; what this run has found is in " + aside.string();
}

void run_model(const Request& request, const Model& model, Options options) {
  options.outlines = request.plots == figures::Plots::drawn;
  const Diagram diagram = compute_interruptibly(model, options);
  std::vector<std::string> also_in_the_diagram;
  const model::Definition as_run =
      model::configure(definition_of(model), request.options, also_in_the_diagram);
  const auto files = files_of(diagram, as_run, request);
  // The folder comes first, since printing into a closed pipe ends the program.
  const auto refusal = store(request, diagram, files);
  print_result(request.json ? files.back().content : results::table(diagram, request.table));
  if (as_run.varied().has_default_range) {
    print_message("no range was given, so this run took --range " +
                  results::exact(diagram.range.low) + ':' + results::exact(diagram.range.high) +
                  '\n');
  }
  print_warnings(diagram);
  if (refusal) throw Error(*refusal);
}

/// The trace is written after the result, whose folder may hold it, and also if the run fails.
void run_with_trace(const Request& request, const Model& model, const std::filesystem::path& file) {
  spare_model(request.input, "--trace", file);
  spare_result("--trace", file);
  results::TraceCsv trace;
  Options options = request.options;
  options.on_trace = [&trace](const TraceEntry& entry) { trace.add(entry); };
  std::exception_ptr failure;
  try {
    run_model(request, model, std::move(options));
  } catch (const InputError&) {
    throw;
  } catch (const Error&) {
    failure = std::current_exception();
  }
  // The run may just have written a file of that name.
  spare_result("--trace", file);
  figures::replace_file(file, std::move(trace).finish());
  if (failure) std::rethrow_exception(failure);
}

void run(const Request& request) {
  catch_interrupts();
  const Model model = Model::from_file(request.input);
  if (request.trace) return run_with_trace(request, model, *request.trace);
  run_model(request, model, request.options);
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
