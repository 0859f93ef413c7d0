#include <array>
#include <map>
#include <utility>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "cli/picture_options.hpp"
#include "cli/reading.hpp"
#include "cli/values.hpp"
#include "figures/picture_file.hpp"
#include "figures/portrait_figure.hpp"
#include "results/portrait_data.hpp"
#include "results/vocabulary.hpp"

namespace furca::cli {
namespace {

void set_trajectories(Request& request, std::string_view text) {
  request.picture.trajectories = parse_count(text);
  if (request.picture.trajectories > 500) reject(text, "at most 500");
}

constexpr std::array portrait_table{
    Option{"out", "FILE",
           "an .svg, .pdf or .png file; the curves go beside it as .csv (default: the model file's "
           "stem and -portrait.svg)",
           set_picture_file},
    Option{
        "trajectories", "N",
        "how many to draw, the first from the initial values (default: 5; 1 in a busy projection)",
        set_trajectories},
};

/// An axis such as `delay(x, tau)` becomes an observable. Returns the titles of those.
std::map<std::string, std::string> observe_delayed_axes(Request& request) {
  std::map<std::string, std::string> titles;
  for (const auto& [axis, name] : {std::pair{&request.picture.view.x, "delayed_x"},
                                   std::pair{&request.picture.view.y, "delayed_y"}}) {
    const std::string formula = axis->name.value_or("");
    if (!formula.starts_with("delay(")) continue;
    request.options.observables.push_back({name, formula});
    titles[name] = formula;
    axis->name = name;
  }
  return titles;
}

void draw_portrait(const Request& asked) {
  Request request = asked;
  std::map<std::string, std::string> titles = observe_delayed_axes(request);
  model::Definition definition = read_at_own_values(request);
  definition.display_names.merge(titles);
  const std::filesystem::path picture =
      request.picture.file.value_or(request.input.stem() += "-portrait.svg");
  const std::filesystem::path curves = std::filesystem::path(picture).replace_extension("csv");
  spare_model(request.input, "--out", picture);
  if (!request.picture.file) spare_foreign_file(picture, Output::picture);
  spare_foreign_file(curves, Output::curves);
  const portrait::Portrait portrait =
      portrait::compute_portrait(definition, choices_of(request.picture, definition));

  figures::Figure figure = figures::portrait_figure(portrait, title_of(request, definition.name));
  for (figures::Axis* axis : {&figure.x, &figure.y})
    axis->title = results::display_name(definition.display_names, axis->title);
  figures::write_picture(picture, figure);
  figures::replace_file(curves, results::portrait_csv(portrait));
  print_result(results::portrait_table(portrait));
  print_warnings(portrait.warnings);
  print_message("wrote " + picture.string() + " and " + curves.string() + '\n');
}

}  // namespace

Command portrait_command() {
  return {
      .name = "portrait",
      .operand = "MODEL",
      .summary = "draw the phase portrait at one set of parameter values",
      .examples = "  furca portrait models/arctan.yaml --set D=0.4 --out portrait.pdf\n",
      .groups = {state_space_options, axis_options, {"Picture", portrait_table}},
      .execute = draw_portrait,
  };
}

}  // namespace furca::cli
