#pragma once

#include <array>
#include <functional>
#include <vector>

#include "furca/options.hpp"

namespace furca::portrait {

using Contour = std::vector<std::array<double, 2>>;

/// The lines within a rectangle on which `function` changes its sign by passing through zero, and
/// not at a pole or a jump. Their points are zeros to rounding, on the edges of a grid of `cells`
/// by `cells`. The function may be NaN.
std::vector<Contour> zero_contours(const std::function<double(double, double)>& function,
                                   const std::array<Range, 2>& rectangle, int cells);

}  // namespace furca::portrait
