#pragma once

#include "explore/families.hpp"
#include "explore/following.hpp"
#include "explore/queue.hpp"

namespace furca::explore {

/// Makes tasks of seeds, stores what they find, and queues what that leads to.
class Explorer {
 public:
  /// It gets a `share` of the effort.
  Explorer(const Settings& settings, store::SolutionStore& store, Diagnostics& diagnostics,
           Monitor& monitor, double share = 1);

  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const Settings& settings() const { return context_.settings; }
  [[nodiscard]] const store::SolutionStore& store() const { return *store_; }
  Diagnostics& diagnostics() { return *diagnostics_; }
  Queue& tasks() { return tasks_; }
  [[nodiscard]] double spent() const { return tasks_.spent().total(); }

  void queue(Seed seed);
  /// Gives turns to all that is queued, and to all that it leads to, as far as the effort reaches.
  void explore_queued();
  /// Gives `seed` its first turn now. Returns its branch, new or known; null if there is none.
  const store::KnownBranch* explore(Seed seed);

  /// Stores a branch that was not followed from a seed.
  const store::KnownBranch* accept(Attempt attempt);
  /// Stores a point of `branch`, if it is new, and queues what it leads to.
  void add_point(FoundPoint found_point, const store::KnownBranch& branch);
  /// For the points that are less accurate than was asked, once none can be replaced by a better
  /// one.
  void check_accuracy();

 private:
  class BranchTask;

  /// Stores the first turn of a branch, unless it is known. Returns it in either case, or null.
  const store::KnownBranch* conclude(const Seed& seed, Attempt attempt, bool& is_own);
  /// Stores all of `attempt` but its branch, which is `known`.
  void take_points(const store::KnownBranch& known, Attempt& attempt);
  void tell_traces(Attempt& attempt);
  void check_stability(const store::KnownBranch& known);

  store::SolutionStore* store_;
  Diagnostics* diagnostics_;
  Context context_;
  Families families_;
  Queue tasks_;
};

}  // namespace furca::explore
