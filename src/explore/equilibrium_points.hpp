#pragma once

#include <vector>

#include "equilibria/problem.hpp"
#include "explore/run.hpp"

namespace furca::explore {

/// A special point of a branch, with the branches that leave it.
struct Finding {
  Landmark landmark;
  std::optional<continuation::Point> crossing;  ///< where other equilibria leave
  Index nullity = 1;                            ///< the number of zero eigenvalues there
  std::vector<CycleOrigin> cycles;
  std::string warning;
};

/// Stores the findings of `branch`, and queues what leaves those that are new.
void commit(Run& run, std::vector<Finding>& findings, int branch);

/// For a point whose unknowns are the varied parameters, the state, and perhaps more.
Solution describe_equilibrium(model::Probe& probe, const continuation::Point& point);

/// A point of `type` at a located event.
Finding finding_at(equilibria::Problem& problem, const continuation::Event& event, PointType type);

/// The folds, branch points and Hopf points at `event`; there may be several, or none.
std::vector<Finding> bifurcations_at(Run& run, equilibria::Problem& problem,
                                     const continuation::Event& event);

/// An equilibrium as the cycle of no size at which a branch of cycles starts or ends.
Solution as_cycle(Solution equilibrium);

}  // namespace furca::explore
