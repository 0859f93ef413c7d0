#pragma once

#include <deque>

#include "search/station.hpp"

namespace furca::search {

/// Of a map: adds to `found` points of the tori and the chaos of `stations`, at many values around
/// each, and what it sees there. The short cycles that it meets in their windows are followed.
/// Elsewhere it adds the points of stable orbits.
void add_orbit_diagram(const Search& search, const std::deque<Station>& stations,
                       Attractors& found);

}  // namespace furca::search
