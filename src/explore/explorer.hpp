#pragma once

#include <list>
#include <optional>

#include "explore/follower.hpp"

namespace furca::explore {

/// The queue of work: follows seeds, stores what is new, and queues what that leads to.
///
/// Threads follow queued seeds ahead of their turn. Such a result is used only if following the
/// seed in its turn would give the same, so the number of threads changes nothing.
class Explorer {
 public:
  Explorer(const Study& study, atlas::Atlas& atlas, Remarks& remarks, Monitor& monitor,
           bool is_scouting = false)
      : atlas_(&atlas), remarks_(&remarks), context_{study, atlas, monitor, false, is_scouting} {}

  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const Study& study() const { return context_.study; }
  [[nodiscard]] const atlas::Atlas& atlas() const { return *atlas_; }
  Remarks& remarks() { return *remarks_; }
  [[nodiscard]] double cycle_work() const { return cycle_work_; }

  void queue(Seed seed);
  /// Follows all that is queued down to the priority `least`, and all such that it leads to.
  void explore_queued(Priority least);
  /// Follows `seed` now. Returns its branch, new or known; null if there is none.
  const atlas::KnownBranch* explore(const Seed& seed);

  /// Stores a branch that was not followed from a seed.
  const atlas::KnownBranch* accept(Attempt attempt);
  /// Stores a point of the branch with this id, if it is new, and queues what it leads to.
  void add_point(Finding finding, int branch);

 private:
  struct Pending {
    Seed seed;
    std::optional<Attempt> attempt;
    int revision = 0;  // at which that was made
  };

  void work_ahead();
  [[nodiscard]] const atlas::KnownBranch* branch_ending_at(const Seed& seed) const;
  bool has_room_for(const Seed& seed);
  const atlas::KnownBranch* conclude(const Seed& seed, Attempt attempt);
  void tell_traces(Attempt& attempt);
  void account_for_slice_curve(const Seed& seed, Attempt& attempt);
  void remark_on(const atlas::KnownBranch& known, const Attempt& attempt);

  atlas::Atlas* atlas_;
  Remarks* remarks_;
  Context context_;
  std::list<Pending> queue_;  // by priority, and then in order
  int revision_ = 0;          // counts the additions that can change how a cycle is followed
  int outside_branches_ = 0;
  double cycle_work_ = 0;
  double unstable_work_ = 0;
  double doubled_work_ = 0;
  double slice_curves_work_ = 0;
};

}  // namespace furca::explore
