#include "cli/picture_options.hpp"

#include <array>

#include "cli/values.hpp"
#include "figures/picture_file.hpp"
#include "portrait/simulation.hpp"
#include "results/numbers.hpp"

namespace furca::cli {
namespace {

using Text = std::string_view;

constexpr std::array axis_table{
    Option{"x", "NAME", "what goes across",
           [](Request& request, Text text) { request.picture.view.x.name = text; }},
    Option{"y", "NAME", "what goes up",
           [](Request& request, Text text) { request.picture.view.y.name = text; }},
    Option{"x-range", "LO:HI", "the limits across",
           [](Request& request, Text text) { request.picture.view.x.range = parse_range(text); }},
    Option{"y-range", "LO:HI", "the limits up",
           [](Request& request, Text text) { request.picture.view.y.range = parse_range(text); }},
    Option{"title", "TEXT", "the line above the picture; '' for none",
           [](Request& request, Text text) { request.picture.view.title = text; }},
    Option{"log-x", nullptr, "a logarithmic axis across",
           [](Request& request, Text) { request.picture.view.x.is_logarithmic = true; }},
    Option{"log-y", nullptr, "a logarithmic axis up",
           [](Request& request, Text) { request.picture.view.y.is_logarithmic = true; }},
};

}  // namespace

constinit const OptionGroup axis_options{"Axes",
                                         std::span(axis_table).first(axis_table.size() - 2)};
constinit const OptionGroup logarithmic_axis_options{"Axes", axis_table};

void set_picture_file(Request& request, std::string_view text) {
  if (!figures::is_picture_name(text))
    reject(text, "a file name that ends in .svg, .pdf or .png, or in .json other than result.json");
  request.picture.file = text;
}

portrait::Choices choices_of(const PictureRequest& request, const model::Definition& definition) {
  const std::vector<std::string> names = portrait::value_names(definition);
  const figures::View& view = request.view;
  const std::size_t across = view.x.find_among(names, view.y.name == names.front() ? 1 : 0);
  const std::size_t up = view.y.find_among(names, across == 0 ? 1 : 0);
  if (names.size() < 2 || across == up) {
    throw InputError(
        "a portrait needs two different variables or observables; for one against time, use "
        "`furca simulate --plot FILE`; with delays, try --y 'delay(x, tau)'");
  }
  portrait::Choices choices{{across, up}, {}, request.trajectories};
  if (view.x.range) choices.ranges[0] = view.x.axis(names[across], {}).range;
  if (view.y.range) choices.ranges[1] = view.y.axis(names[up], {}).range;
  return choices;
}

std::string title_of(const Request& request, std::string name) {
  if (request.from) name.append(", from ").append(*request.from);
  for (const auto& [changed, value] : request.options.values) {
    if (request.stored_names.contains(changed)) continue;
    name.append(", ").append(changed).append(" = ").append(results::exact(value));
  }
  return request.picture.view.title.value_or(name);
}

}  // namespace furca::cli
