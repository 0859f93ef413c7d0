#pragma once

#include <string>

#include "figures/figure.hpp"

namespace furca::figures {

/// Draws `figure` with axes, a legend and labels. A label for which there is no room is left out.
std::string figure_svg(const Figure& figure);

/// A sheet of one figure has it at the usual size, and any other has smaller ones.
std::string sheet_svg(const Sheet& sheet);

/// Whether nothing of `figure` is within its axes.
bool is_blank(const Figure& figure);

}  // namespace furca::figures
