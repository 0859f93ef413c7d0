#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "figures/figure.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// Stable solid, unstable dashed, undecided dotted.
Pen pen_for(std::string_view colour, Stability stability);

/// How the steps of a diagram's branches and curves are drawn.
struct BranchStyles {
  explicit BranchStyles(const Diagram& diagram);

  /// One for each style that occurs, as yet without lines, in the order of the legend.
  std::vector<Series> series;
  /// For each branch, for each step from one solution to the next: an index into `series`.
  std::vector<std::vector<std::size_t>> steps;
};

Symbol symbol_for(PointType type);

}  // namespace furca::figures
