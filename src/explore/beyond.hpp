#pragma once

#include "explore/explorer.hpp"

namespace furca::explore {

/// Adds the cycles that come into the range from Hopf points beyond its ends. Where they are of
/// saddle type, no simulation finds them.
void explore_from_beyond(Explorer& explorer);

}  // namespace furca::explore
