#include <array>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "cli/picture_options.hpp"
#include "cli/stored_orbits.hpp"
#include "cli/values.hpp"
#include "expr/unicode.hpp"
#include "figures/diagram_figure.hpp"
#include "figures/figure_svg.hpp"
#include "figures/overlay.hpp"
#include "figures/picture_file.hpp"
#include "figures/profile_sheet.hpp"
#include "furca/errors.hpp"
#include "results/file_names.hpp"
#include "results/result_reader.hpp"

namespace furca::cli {
namespace {

void add_labels(Request& request, std::string_view text) {
  for (const std::string_view item : parse_list(text)) {
    const std::string_view label = expr::trimmed(item);
    if (label.empty()) reject(text, "labels of points, such as AT1 or AT1,HB2");
    request.picture.labels.emplace_back(label);
  }
}

constexpr std::array plot_table{
    Option{"out", "FILE",
           "an .svg, .pdf or .png file, or .json for what is drawn (default: plot.svg)",
           set_picture_file},
    Option{"at", "LABEL[,LABEL...]",
           "the arrays at these points: a profile over the index, or for a cycle the index against "
           "time",
           add_labels},
    Option{"curves", nullptr,
           "the curves of a two-parameter diagram, by default in the plane of the parameters",
           [](Request& request, std::string_view) { request.picture.view.shows_curves = true; }},
    Option{"no-inset", nullptr, "crowded points share a label, and are not enlarged",
           [](Request& request, std::string_view) { request.picture.view.has_inset = false; }},
    Option{"linear", nullptr, "linear axes for parameters that were searched in their logarithm",
           [](Request& request, std::string_view) {
             request.picture.view.x.is_linear = request.picture.view.y.is_linear = true;
           }},
    Option{"trajectory", "FILE",
           "lay the rows of `furca simulate` over the diagram of a frozen variable",
           [](Request& request, std::string_view text) { request.picture.trajectory = text; }},
};

/// Such as "arctan" for "runs/arctan.out/".
std::string name_of(const std::filesystem::path& result) {
  const std::filesystem::path folder =
      std::filesystem::absolute(results::folder_of(result) / ".").lexically_normal().parent_path();
  return (folder.extension() == ".out" ? folder.stem() : folder.filename()).string();
}

template <class Picture>
std::filesystem::path write_plot(const Request& request, const Picture& picture) {
  std::filesystem::path file = request.picture.file.value_or("plot.svg");
  if (!request.picture.file) spare_foreign_file(file, Output::picture);
  figures::write_picture(file, picture);
  return file;
}

void plot_profiles(const Request& request) {
  const figures::View& view = request.picture.view;
  if (!request.further_inputs.empty() || request.picture.trajectory || view.shows_curves ||
      view.x.name || view.x.is_logarithmic) {
    throw InputError(
        "--at draws points of one result, with the index or time across; it does not go with --x, "
        "--log-x, --curves or --trajectory");
  }
  const Diagram diagram = results::read_result(request.input);
  const auto points = points_with_orbits(request.input, diagram, request.picture.labels);
  const auto file = write_plot(request, figures::profile_sheet(diagram, points, view));
  print_warnings(diagram);
  print_message("wrote " + file.string() + '\n');
}

void plot(const Request& request) {
  if (!request.picture.labels.empty()) return plot_profiles(request);
  std::vector<figures::NamedDiagram> all{
      {name_of(request.input), results::read_result(request.input)}};
  for (const std::filesystem::path& folder : request.further_inputs)
    all.push_back({name_of(folder), results::read_result(folder)});
  const Diagram& diagram = all.front().diagram;
  figures::View view = request.picture.view;
  if (request.picture.trajectory)
    view.trajectory = results::read_trajectory(*request.picture.trajectory, diagram);
  const figures::Figure figure =
      all.size() > 1 ? figures::overlay_figure(all, view) : figures::diagram_figure(diagram, view);
  const std::filesystem::path file = write_plot(request, figure);
  for (const figures::NamedDiagram& result : all) print_warnings(result.diagram);
  if (figures::is_blank(figure)) {
    print_message("warning: nothing lies within these axes, so the picture is empty\n");
  }
  print_message("wrote " + file.string() + '\n');
}

}  // namespace

Command plot_command() {
  return {
      .name = "plot",
      .operand = "FOLDER",
      .summary = "draw a stored result again, or several in one figure",
      .examples =
          "  furca plot arctan.out --y period --log-y --out period.pdf\n"
          "  furca plot arctan.out --x-range 0.3:0.5 --out detail.svg\n"
          "  furca plot one.out other.out --out both.svg\n"
          "  furca plot ring.out --at AT9 --y u --out wave.svg\n",
      .groups = {logarithmic_axis_options, {"Picture", plot_table}},
      .execute = plot,
      .takes_several = true,
  };
}

}  // namespace furca::cli
