#pragma once

#include <vector>

#include "furca/diagram.hpp"

namespace furca::results {

/// The `most` points that tell the most, in their order. First come those that change what
/// attracts, the widest stretches first; then reports, points of codimension two and the rest, each
/// by the shortest period.
std::vector<const SpecialPoint*> chosen_points(const Diagram& diagram, std::size_t most);

}  // namespace furca::results
