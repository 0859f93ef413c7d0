#pragma once

#include <vector>

#include "furca/diagram.hpp"

namespace furca::store {

/// Sorts by the parameter, and points that share one by their type and their values, so that the
/// order does not depend on rounding. Then numbers those of each type. `width` is the range's.
/// Until then all of a set of images have one key in `copy_of`; the first becomes the original.
void sort_and_label(std::vector<SpecialPoint>& points, double width);

}  // namespace furca::store
