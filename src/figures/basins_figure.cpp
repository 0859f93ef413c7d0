#include "figures/basins_figure.hpp"

#include <cmath>

#include "figures/palette.hpp"
#include "figures/portrait_figure.hpp"
#include "results/basin_data.hpp"

namespace furca::figures {

Figure basins_figure(portrait::Portrait portrait, const Basins& map, std::string title) {
  portrait.arrows.clear();
  portrait.nullclines.clear();
  Figure figure = portrait_figure(portrait, std::move(title));
  figure.clouds.clear();
  for (const Basin& basin : map.basins) {
    const std::size_t k = figure.areas.size();
    const std::size_t colours = palette::by_turns.size();
    const Wash wash =
        basin.kind == AttractorKind::unknown ? Wash{palette::black, 0}
        : basin.kind == AttractorKind::escape
            ? Wash{palette::black, 0.25}
            : Wash{palette::by_turns.at(k % colours), k / colours % 2 == 0 ? 0.3 : 0.6};
    figure.areas.push_back({results::plain_words(portrait, basin), wash, {}, true});
  }
  const auto edge = [&](const Axis& axis, std::size_t cell) {
    return std::lerp(axis.range.low, axis.range.high,
                     static_cast<double>(cell) / static_cast<double>(map.side));
  };
  for (std::size_t row = 0; row < map.side; ++row) {
    const auto cell_at = [&](std::size_t column) { return map.cells[row * map.side + column]; };
    for (std::size_t from = 0, to = 0; from < map.side; from = to) {
      const auto own = cell_at(from);
      while (to < map.side && cell_at(to) == own) ++to;
      if (!own) continue;
      const Point low{edge(figure.x, from), edge(figure.y, row)};
      const Point high{edge(figure.x, to), edge(figure.y, row + 1)};
      figure.areas[*own].polygons.push_back({low, {high.x, low.y}, high, {low.x, high.y}});
    }
  }
  return figure;
}

}  // namespace furca::figures
