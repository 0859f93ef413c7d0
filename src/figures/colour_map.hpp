#pragma once

#include <string>
#include <vector>

#include "figures/clip.hpp"
#include "figures/figure.hpp"
#include "figures/svg_writer.hpp"

namespace furca::figures {

/// The steps of a colour scale: too many to tell neighbours apart, and few enough for a small file.
/// Their number is odd, so that a constant, which lies at the middle, is on no border between two.
inline constexpr int colour_levels = 65;

/// Such as "#f0e442". Lightness rises with the level, so that it reads in grey too.
std::string colour_of_level(int level);

inline constexpr int no_level = -1;

/// The levels at the middles of a grid of `size` cells over the axes: row by row, from the bottom.
std::vector<std::vector<int>> levels_of(const ColourMap& map, const Axis& x, const Axis& y,
                                        Point size);

/// Fills `frame`, which spans the axes `x` and `y`, and whose sides are whole pixels.
void draw_colour_map(SvgWriter& svg, const ColourMap& map, const Axis& x, const Axis& y,
                     const Box& frame);

/// Fills `bar` with the scale, which rises upwards.
void draw_colour_scale(SvgWriter& svg, const Box& bar);

}  // namespace furca::figures
