#include "figures/overlay.hpp"

#include <algorithm>

#include "figures/diagram_figure.hpp"
#include "figures/palette.hpp"
#include "furca/errors.hpp"

namespace furca::figures {
namespace {

/// The name that has this `title` on an axis.
std::string name_shown_as(const Diagram& diagram, std::string title) {
  if (title.ends_with(array_remark)) title.resize(title.size() - array_remark.size());
  for (const auto& [name, shown] : diagram.display_names) {
    if (shown == title) return name;
  }
  return title;
}

}  // namespace

Figure overlay_figure(std::span<const NamedDiagram> results, View view) {
  if (results.size() > palette::by_turns.size()) {
    throw InputError("at most " + std::to_string(palette::by_turns.size()) +
                     " results can be told apart in one figure");
  }
  view.has_inset = false;
  const Figure first = diagram_figure(results.front().diagram, view);
  Figure whole{view.title.value_or(""), first.x, first.y};
  for (auto [choice, axis] : {std::pair{&view.x, &whole.x}, std::pair{&view.y, &whole.y}}) {
    choice->name = choice->name.value_or(name_shown_as(results.front().diagram, axis->title));
    choice->is_logarithmic = axis->is_logarithmic;
    choice->is_linear = !axis->is_logarithmic;
  }
  for (std::size_t k = 0; k < results.size(); ++k) {
    Figure own;
    try {
      own = diagram_figure(results[k].diagram, view);
    } catch (const InputError& error) {
      throw InputError(results[k].name + ": " + error.what());
    }
    for (const auto axis : {&Figure::x, &Figure::y}) {
      Range& range = (whole.*axis).range;
      range = {std::min(range.low, (own.*axis).range.low),
               std::max(range.high, (own.*axis).range.high)};
    }
    for (Series& series : own.series) {
      series.name = series.pen.dash == Dash::solid ? results[k].name : "";
      series.pen.colour = palette::by_turns.at(k);
      whole.series.push_back(std::move(series));
    }
    for (Cloud& cloud : own.clouds)
      whole.clouds.push_back({"", palette::by_turns.at(k), std::move(cloud.points)});
    // Each result has its own HB1.
    for (Marker& marker : own.markers) {
      marker.label.clear();
      // A dot has the colour of one of the results.
      if (marker.symbol == Symbol::dot) marker.symbol = Symbol::disc;
      whole.markers.push_back(std::move(marker));
    }
  }
  return whole;
}

}  // namespace furca::figures
