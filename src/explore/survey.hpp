#pragma once

#include "atlas/regimes.hpp"
#include "explore/explorer.hpp"
#include "explore/terrain.hpp"

namespace furca::explore {

/// Searches for all that is not connected to what `initial` leads to, and follows it. Writes the
/// record of the search and its irregular attractors to `diagram`, and returns what was sighted.
std::vector<atlas::Sighting> survey(Explorer& explorer, Terrain& terrain, double most_turns,
                                    Diagram& diagram);

}  // namespace furca::explore
