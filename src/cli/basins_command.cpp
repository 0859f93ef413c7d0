#include <array>
#include <utility>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "cli/picture_options.hpp"
#include "cli/reading.hpp"
#include "cli/values.hpp"
#include "figures/basins_figure.hpp"
#include "figures/picture_file.hpp"
#include "results/basin_data.hpp"
#include "results/vocabulary.hpp"

namespace furca::cli {
namespace {

void set_starts(Request& request, std::string_view text) {
  const int starts = parse_count(text);
  if (starts < 2 || std::cmp_greater(starts, portrait::most_starts))
    reject(text, "from 2 to " + std::to_string(portrait::most_starts));
  request.picture.starts = static_cast<std::size_t>(starts);
}

constexpr std::array basins_table{
    Option{"out", "FILE",
           "an .svg, .pdf or .png file (default: the model file's stem and -basins.svg)",
           set_picture_file},
    Option{"starts", "N", "along each axis (default 100)", set_starts},
    threads_option,
    Option{"json", nullptr, "print the shares as JSON instead of the table",
           [](Request& request, std::string_view) { request.json = true; }},
};

void draw_basins(const Request& request) {
  const model::Definition definition = read_at_own_values(request);
  const std::filesystem::path picture =
      request.picture.file.value_or(request.input.stem() += "-basins.svg");
  spare_model(request.input, "--out", picture);
  if (!request.picture.file) spare_foreign_file(picture, Output::picture);
  portrait::Choices choices = choices_of(request.picture, definition);
  choices.trajectories = 0;
  choices.threads = request.options.threads;
  const portrait::Portrait portrait = portrait::compute_portrait(definition, choices);
  const Basins map = portrait::compute_basins(definition, portrait.window, request.picture.starts,
                                              request.options.threads);

  figures::Figure figure =
      figures::basins_figure(portrait, map, title_of(request, definition.name));
  for (figures::Axis* axis : {&figure.x, &figure.y})
    axis->title = results::display_name(definition.display_names, axis->title);
  figures::write_picture(picture, figure);
  print_result(request.json ? results::basins_json(portrait, map)
                            : results::basins_table(portrait, map));
  print_warnings(map.warnings);
  print_message("wrote " + picture.string() + '\n');
}

}  // namespace

Command basins_command() {
  return {
      .name = "basins",
      .operand = "MODEL",
      .summary = "draw which attractor each start leads to, and print their shares",
      .examples = "  furca basins models/arctan.yaml --x-range 0.01:0.3 --y-range 0.05:0.45\n",
      .groups = {state_space_options, axis_options, {"Picture", basins_table}},
      .execute = draw_basins,
  };
}

}  // namespace furca::cli
