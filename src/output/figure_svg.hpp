#pragma once

#include <string>

#include "output/figure.hpp"

namespace furca::output {

/// Draws `figure` with axes, a legend and labels. A label for which there is no room is left out.
std::string figure_svg(const Figure& figure);

/// Whether nothing of `figure` is within its axes.
bool is_blank(const Figure& figure);

}  // namespace furca::output
