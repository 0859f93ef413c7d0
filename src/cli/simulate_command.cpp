#include <algorithm>
#include <array>
#include <utility>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "cli/picture_options.hpp"
#include "cli/values.hpp"
#include "figures/picture_file.hpp"
#include "figures/trajectory_figure.hpp"
#include "furca/model.hpp"
#include "model/space.hpp"
#include "portrait/grid_simulation.hpp"
#include "results/csv_writer.hpp"

namespace furca::cli {
namespace {

void set_step(Request& request, std::string_view text) {
  request.picture.step = parse_number(text);
  if (request.picture.step <= 0.0) reject(text, "a positive number");
}

constexpr std::array time_table{
    Option{
        "time", "T", "how long to run; a negative time runs backwards",
        [](Request& request, std::string_view text) { request.picture.time = parse_number(text); }},
    Option{"step", "DT",
           "the time between rows, which does not affect their accuracy (default: as close as the "
           "solution needs, and a row at each corner and on both sides of an event)",
           set_step},
};

constexpr std::array trajectory_picture_table{
    Option{"plot", "FILE", "also draw it, as an .svg, .pdf or .png file", set_picture_file},
};

std::vector<std::string> headings_of(const model::Definition& definition) {
  std::vector<std::string> names = portrait::value_names(definition);
  if (definition.space) {
    names = model::shown_variables(*definition.space);
    std::ranges::copy(model::shown_observables(*definition.space), std::back_inserter(names));
  }
  std::string time = "t";
  while (std::ranges::find(names, time) != names.end()) time += '_';
  names.insert(names.begin(), time);
  return names;
}

void simulate(const Request& request) {
  if (!request.picture.time) throw InputError("--time is missing\nSee `furca simulate --help`.");
  const Model model = Model::from_file(request.input);
  const model::Definition definition =
      portrait::ready_to_simulate(definition_of(model), request.options);
  print_warnings(definition.warnings);

  // Rows are printed in blocks, so that a long run needs no more memory than a short one.
  constexpr std::size_t block_rows = 1024;
  const std::vector<std::string> headings = headings_of(definition);
  std::optional<figures::TrajectoryFigure> figure;
  if (request.picture.file) {
    spare_model(request.input, "--plot", *request.picture.file);
    if (headings.size() < 2) throw InputError("the model has nothing to draw; add --observe");
    const std::size_t variables = definition.space
                                      ? model::shown_variables(*definition.space).size()
                                      : definition.variables.size();
    const std::size_t drawn = variables == 0 ? headings.size() - 1 : variables;
    figure.emplace(headings, drawn, request.picture.view, definition.display_names,
                   definition.is_map);
  }
  results::CsvWriter csv(0);
  for (const std::string& heading : headings) csv.text(heading);
  csv.end_row();
  std::size_t rows = 0;
  const auto add_row = [&](double time, const Values& values) {
    if (figure) figure->add(time, values);
    csv.number(time);
    csv.numbers(values);
    csv.end_row();
    if (++rows % block_rows == 0) print_result(std::exchange(csv, results::CsvWriter(0)).finish());
  };
  std::vector<std::string> warnings;
  const portrait::Timing timing{*request.picture.time, request.picture.step};
  const auto early_end = definition.space
                             ? portrait::simulate_in_space(definition_of(model), request.options,
                                                           timing, add_row, warnings)
                             : portrait::simulate(definition, timing, add_row, warnings);
  print_result(std::move(csv).finish());
  if (early_end) warnings.push_back(early_end->message);
  print_warnings(warnings);
  if (!figure || !request.picture.file) return;
  figures::write_picture(*request.picture.file,
                         std::move(*figure).finish(title_of(request, definition.name),
                                                   early_end && early_end->has_run_away));
}

}  // namespace

Command simulate_command() {
  return {
      .name = "simulate",
      .operand = "MODEL",
      .summary = "print the trajectory from the initial values as CSV",
      .examples = "  furca simulate models/arctan.yaml --time 200 --step 0.5 --set x=0.3\n",
      .groups = {{"Time", time_table},
                 value_options,
                 {"Picture", trajectory_picture_table},
                 logarithmic_axis_options},
      .execute = simulate,
  };
}

}  // namespace furca::cli
