#pragma once

#include "explore/run.hpp"

namespace furca::explore {

/// Follows the branch of cycles that leaves `origin`, unless it is known, and queues the branches
/// that leave it in turn.
void explore_cycles(Run& run, const CycleOrigin& origin);

/// Which cycles a guess may stand for.
enum class Expect { any, attracting, repelling };

/// In place of an id, for a branch that lies beyond the limit on period doublings.
inline constexpr int too_deep = -1;

/// The same, both ways, for the cycle near `guess`. Returns the id of its branch, new or known;
/// 0 if there is no such cycle.
int explore_cycles(Run& run, const flow::Trace& guess, double parameter, Expect expect);

/// Follows all that is queued, equilibria and cycles, and all that it leads to.
void explore_queued(Run& run);

}  // namespace furca::explore
