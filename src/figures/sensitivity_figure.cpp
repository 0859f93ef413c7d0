#include "figures/sensitivity_figure.hpp"

#include "figures/palette.hpp"
#include "figures/view.hpp"
#include "results/selection.hpp"
#include "results/sensitivities.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {

std::optional<Figure> sensitivity_figure(const Diagram& diagram) {
  constexpr double half_bar = 0.4;
  Figure figure{diagram.name, {"change in % for 1% more of a parameter"}, {.has_ticks = false}};
  Extent extent;
  extent.include(0);
  double row = 0;
  for (const SpecialPoint* point : results::chosen_points(diagram, palette::by_turns.size())) {
    for (const results::Effects& effects : results::effects_at(diagram, *point)) {
      if (!effects.is_relative || figure.areas.size() == palette::by_turns.size()) continue;
      Area area{effects.subject, {palette::by_turns.at(figure.areas.size()), 0.7}};
      for (const auto& [parameter, percent] : effects.largest) {
        row -= 1;
        area.polygons.push_back({{0, row - half_bar},
                                 {percent, row - half_bar},
                                 {percent, row + half_bar},
                                 {0, row + half_bar}});
        figure.markers.push_back({results::display_name(diagram.display_names, parameter),
                                  Symbol::small_ring,
                                  {{percent, row}}});
        extent.include(percent);
      }
      figure.areas.push_back(std::move(area));
      row -= 2 * half_bar;
    }
  }
  if (figure.areas.empty()) return std::nullopt;
  figure.x.range = extent.with_margin(0.15);
  figure.y.range = {row, 0};
  figure.series.push_back({"", {palette::black, 0.8}, {{{0, row}, {0, 0}}}});
  return figure;
}

}  // namespace furca::figures
