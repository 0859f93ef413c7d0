#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/sweep_options.hpp"
#include "cli/sweep_progress.hpp"
#include "furca/errors.hpp"
#include "results/numbers.hpp"
#include "sweep/launcher.hpp"
#include "sweep/merge.hpp"
#include "sweep/sweep.hpp"

namespace furca::cli {
namespace {

void write_result(const sweep::Folder& folder) {
  const sweep::Tally tally = sweep::merge(folder);
  const std::string path = folder.result_path().string();
  print_result(fmt::format("{}: {} {} ({} ok, {} with warnings, {} failed)\n", path, tally.total(),
                           tally.total() == 1 ? "set" : "sets", tally.ok, tally.warning,
                           tally.failed));
  if (tally.failed == tally.total()) throw Error("every set failed; " + path + " says why");
}

sweep::Study study_of(const Request& request) {
  const SweepRequest& asked = request.sweep;
  std::optional<sweep::TableFile> table;
  if (!asked.table.path.empty()) {
    table = asked.table;
  } else if (asked.axes.empty()) {
    throw InputError("there is nothing to sweep; give --vary NAME=LO:HI:COUNT or --sets FILE");
  } else if (asked.table.mark || !asked.table.labels.empty()) {
    throw InputError("--label and --decimal need --sets FILE");
  } else if (!asked.table.indices.empty()) {
    throw InputError("--index needs --sets FILE");
  }
  const Model model = Model::from_file(request.input);
  return {model, request.options, sweep::Sets(model, table, asked.axes)};
}

bool compute_interruptibly(const Request& request, const sweep::Study& study,
                           const sweep::Folder& folder, sweep::Share process) {
  const int threads = request.options.threads;
  const sweep::Resources resources{
      threads > 0 ? threads
                  : sweep::launched_workers(sweep::own_environment(), sweep::count_cores()),
      request.sweep.time_limit};
  catch_interrupts();
  SweepProgress display;
  const auto observe = [&](const sweep::ShareProgress& progress) {
    display.update(progress);
    return !interrupted();
  };
  return sweep::compute_shares(study, folder, process, resources, observe);
}

void print_remarks(const sweep::Study& study) {
  if (const auto range = study.default_range()) {
    print_message(fmt::format(
        "no range was given, so each set takes the default: --range {}:{} at the model's values\n",
        results::exact(range->low), results::exact(range->high)));
  }
  print_warnings(study.warnings());
}

void run_sweep(const Request& request) {
  const sweep::Study study = study_of(request);
  const sweep::Share process =
      request.sweep.share ? *request.sweep.share : sweep::launched_share(sweep::own_environment());
  const auto folder = sweep::Folder::for_study(
      request.folder.value_or(request.input.stem() += ".sweep"), study, process.count);
  if (process.index == 0) print_remarks(study);
  if (const int shares = folder.manifest().shares; process.index >= shares) {
    print_message(fmt::format("process {}/{} has no work: this sweep was started as {} share{}\n",
                              process.index + 1, process.count, shares, shares == 1 ? "" : "s"));
  } else if (!compute_interruptibly(request, study, folder, process)) {
    throw Error("the sweep was stopped; the same command resumes it");
  } else if (process.count == 1 || sweep::is_finished(folder)) {
    write_result(folder);
  } else {
    print_message(fmt::format("share {}/{} is done; the last one to finish writes {}\n",
                              process.index + 1, process.count, folder.result_path().string()));
  }
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .operand = "MODEL",
      .summary = "compute a diagram for each of many parameter sets, into one table",
      .examples =
          "  furca sweep models/arctan.yaml --vary a=3:6:100 --vary s=0.8,1,1.2\n"
          "  furca sweep models/arctan.yaml --sets lakes.csv --out lakes.sweep\n",
      .groups = {set_options, sweep_options, model_options, method_options},
      .execute = run_sweep,
  };
}

Command merge_command() {
  return {
      .name = "merge",
      .operand = "FOLDER",
      .summary = "join the shares of a sweep, or name those that are missing",
      .examples = "  furca merge arctan.sweep\n",
      .groups = {},
      .execute = [](const Request& request) { write_result(sweep::Folder(request.input)); },
  };
}

}  // namespace furca::cli
