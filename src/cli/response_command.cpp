#include <array>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "cli/picture_options.hpp"
#include "cli/reading.hpp"
#include "figures/picture_file.hpp"
#include "figures/trajectory_figure.hpp"
#include "portrait/phase_response.hpp"
#include "results/csv_header.hpp"

namespace furca::cli {
namespace {

constexpr std::array response_table{
    Option{"plot", "FILE", "also draw it, as an .svg, .pdf or .png file", set_picture_file},
};

void print_response(const Request& request) {
  const model::Definition definition = read_at_own_values(request);
  if (request.picture.file) spare_model(request.input, "--plot", *request.picture.file);
  const PhaseResponse response = portrait::compute_phase_response(definition);

  results::CsvHeader header(response.variables);
  std::vector<std::string> drawn{header.claim("phase")};
  for (const std::string& name : response.variables)
    drawn.push_back(header.claim("response_" + name));
  results::CsvWriter csv(2 * response.rows.size() * drawn.size());
  csv.text(drawn.front());
  for (const std::string& name : response.variables) csv.text(name);
  for (const std::string& name : std::span(drawn).subspan(1)) csv.text(name);
  csv.end_row();
  drawn.insert(drawn.end(), response.variables.begin(), response.variables.end());
  // Responses have different units, so only the first is drawn unless --y names another.
  figures::TrajectoryFigure figure(drawn, 1, request.picture.view, definition.display_names);
  for (const auto& [phase, values, responses] : response.rows) {
    csv.number(phase);
    csv.numbers(values);
    csv.numbers(responses);
    csv.end_row();
    Values both = responses;
    both.insert(both.end(), values.begin(), values.end());
    figure.add(phase, both);
  }
  if (request.picture.file) {
    figures::write_picture(*request.picture.file,
                           std::move(figure).finish(title_of(request, definition.name), false));
  }
  print_result(std::move(csv).finish());
  print_warnings(response.warnings);
}

}  // namespace

Command response_command() {
  return {
      .name = "response",
      .operand = "MODEL",
      .summary = "print the phase response curve of a cycle as CSV",
      .examples = "  furca response models/arctan.yaml --set D=0.7 --plot response.svg\n",
      .groups = {state_space_options, {"Picture", response_table}, axis_options},
      .execute = print_response,
  };
}

}  // namespace furca::cli
