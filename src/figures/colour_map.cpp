#include "figures/colour_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

namespace furca::figures {
namespace {

/// Red, green and blue, from navy to the palette's green and yellow, in even steps of lightness.
constexpr auto colour_stops = std::to_array<std::array<double, 3>>(
    {{16, 16, 64}, {0, 85, 143}, {0, 158, 115}, {240, 228, 66}});

/// Smoothed edges would let the ground show between neighbours.
constexpr std::string_view without_seams = R"(shape-rendering="crispEdges")";

/// A place between two samples.
struct Blend {
  std::size_t before = 0;
  std::size_t after = 0;
  double share = 0;
};

std::optional<Blend> blend_at(const std::vector<double>& places, double place, bool is_discrete) {
  if (is_discrete) place = std::round(place);
  const auto next = std::ranges::lower_bound(places, place);
  if (next == places.end()) return std::nullopt;
  const auto after = static_cast<std::size_t>(next - places.begin());
  if (*next == place) return Blend{after, after, 0};
  if (is_discrete || after == 0) return std::nullopt;
  return Blend{after - 1, after, (place - places[after - 1]) / (*next - places[after - 1])};
}

/// At the middle of each pixel along an axis, from its low end.
std::vector<std::optional<Blend>> blends_along(const std::vector<double>& places, const Axis& axis,
                                               double pixels) {
  std::vector<std::optional<Blend>> blends(static_cast<std::size_t>(std::lround(pixels)));
  for (std::size_t k = 0; k < blends.size(); ++k) {
    const double share = (static_cast<double>(k) + 0.5) / pixels;
    blends[k] =
        blend_at(places, std::lerp(axis.range.low, axis.range.high, share), axis.is_discrete);
  }
  return blends;
}

int level_at(const ColourMap& map, const std::optional<Blend>& x, const std::optional<Blend>& y) {
  if (!x || !y) return no_level;
  const auto column = [&](std::size_t k) {
    return std::lerp(map.values[k][y->before], map.values[k][y->after], y->share);
  };
  const auto [low, high] = map.scale.range;
  const double share =
      (std::lerp(column(x->before), column(x->after), x->share) - low) / (high - low);
  if (!std::isfinite(share)) return no_level;
  return static_cast<int>(std::lround(std::clamp(share, 0.0, 1.0) * (colour_levels - 1)));
}

/// Adds a box for each run of equal `levels` in the rows of pixels that `band` covers.
void add_runs(const std::vector<int>& levels, const Box& band,
              std::vector<std::vector<Box>>& boxes) {
  for (std::size_t from = 0, to = 0; from < levels.size(); from = to) {
    while (to < levels.size() && levels[to] == levels[from]) ++to;
    if (levels[from] == no_level) continue;
    boxes[static_cast<std::size_t>(levels[from])].push_back(
        {band.left + static_cast<double>(from), band.top, band.left + static_cast<double>(to),
         band.bottom});
  }
}

void fill_levels(SvgWriter& svg, const std::vector<std::vector<Box>>& boxes) {
  svg.open("g", without_seams);
  for (std::size_t level = 0; level < boxes.size(); ++level) {
    if (boxes[level].empty()) continue;
    svg.boxes(boxes[level], "fill=\"" + colour_of_level(static_cast<int>(level)) + '"');
  }
  svg.close("g");
}

}  // namespace

std::string colour_of_level(int level) {
  const double place = static_cast<double>(level) / (colour_levels - 1) * (colour_stops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), colour_stops.size() - 2);
  std::string colour = "#";
  for (std::size_t part = 0; part < colour_stops[0].size(); ++part) {
    colour += fmt::format("{:02x}", std::lround(std::lerp(colour_stops.at(stop).at(part),
                                                          colour_stops.at(stop + 1).at(part),
                                                          place - static_cast<double>(stop))));
  }
  return colour;
}

std::vector<std::vector<int>> levels_of(const ColourMap& map, const Axis& x, const Axis& y,
                                        Point size) {
  const auto across = blends_along(map.xs, x, size.x);
  std::vector<std::vector<int>> rows;
  for (const std::optional<Blend>& up : blends_along(map.ys, y, size.y)) {
    std::vector<int>& row = rows.emplace_back(across.size());
    for (std::size_t k = 0; k < across.size(); ++k) row[k] = level_at(map, across[k], up);
  }
  return rows;
}

// Sampling at the pixels bounds the file's size, however fine or uneven the data's own grid is.
void draw_colour_map(SvgWriter& svg, const ColourMap& map, const Axis& x, const Axis& y,
                     const Box& frame) {
  const auto rows = levels_of(map, x, y, {frame.right - frame.left, frame.bottom - frame.top});
  std::vector<std::vector<Box>> boxes(colour_levels);
  for (std::size_t from = 0, to = 0; from < rows.size(); from = to) {
    while (to < rows.size() && rows[to] == rows[from]) ++to;
    add_runs(rows[from],
             {frame.left, frame.bottom - static_cast<double>(to), frame.right,
              frame.bottom - static_cast<double>(from)},
             boxes);
  }
  fill_levels(svg, boxes);
}

void draw_colour_scale(SvgWriter& svg, const Box& bar) {
  const auto edge = [&](double level) {
    return std::lerp(bar.bottom, bar.top, std::clamp(level / (colour_levels - 1), 0.0, 1.0));
  };
  std::vector<std::vector<Box>> boxes;
  boxes.reserve(colour_levels);
  for (int level = 0; level < colour_levels; ++level)
    boxes.push_back({{bar.left, edge(level + 0.5), bar.right, edge(level - 0.5)}});
  fill_levels(svg, boxes);
}

}  // namespace furca::figures
