#pragma once

#include "explore/run.hpp"

namespace furca::explore {

/// Follows the branch of equilibria through `seed` both ways, unless it is known or lies outside
/// the range or the domain, and queues the branches that leave it. Returns whether it was new.
bool explore_equilibria(Run& run, continuation::Point seed);

/// The same for all queued seeds, and those that they lead to.
void explore_queued_equilibria(Run& run);

}  // namespace furca::explore
