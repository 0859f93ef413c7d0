#pragma once

#include "store/arrangement.hpp"

namespace furca::store {

/// The closed lines round `cells`, with those on their left; the outer one first. They all have
/// the same of `numbers`. Where a line follows no edge with at least the `exact_tag`, its steps are
/// straightened, and in the same way for the cells beyond it.
std::vector<std::vector<PlanePoint>> outlines_of(const Arrangement& plane,
                                                 const std::vector<int>& cells,
                                                 const std::vector<int>& numbers, int exact_tag);

}  // namespace furca::store
