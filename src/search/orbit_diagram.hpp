#pragma once

#include <deque>
#include <vector>

#include "search/station.hpp"

namespace furca::search {

/// Of a map: points on the tori and the chaos of `stations`, at many values around each.
std::vector<Iterates> orbit_diagram(const model::Frame& frame, const std::deque<Station>& stations);

}  // namespace furca::search
