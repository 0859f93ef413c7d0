#pragma once

#include <optional>

#include "connections/loop.hpp"
#include "explore/equilibrium_points.hpp"

namespace furca::explore {

/// Recognises, point by point, that a branch of cycles is about to end: by shrinking onto an
/// equilibrium, or by its period growing without bound.
class EndingWatch {
 public:
  struct Ending {
    BranchEnd end;
    /// The branch's last row, where it has a finite period.
    std::optional<std::pair<Solution, Vector>> last;
    std::vector<Finding> findings;
  };

  EndingWatch(Run& run, cycles::Problem& problem) : run_(&run), problem_(&problem) {}

  std::optional<Ending> check(const continuation::Point& point);
  /// Tells of a fold or a doubling, of which there is no end near a saddle-focus.
  void count_bifurcation() { bifurcations_near_loop_ += loop_.empty() ? 0 : 1; }
  /// If the branch can go no further: the loop that it is known to be closing in on.
  std::optional<Ending> last_resort(const continuation::Point& point);

 private:
  std::optional<Ending> at_equilibrium(const continuation::Point& point);
  std::optional<Ending> at_fold(const continuation::Point& point, const flow::Trace& scaled);
  std::optional<Ending> at_loop(const continuation::Point& point, const flow::Trace& cycle);
  [[nodiscard]] Ending ending_at_loop(const continuation::Point& point, bool is_settled) const;
  [[nodiscard]] bool has_endless_folds() const;
  [[nodiscard]] bool agrees_in_stability(const continuation::Point& point) const;

  Run* run_;
  cycles::Problem* problem_;
  double spread_ = 0;
  double largest_spread_ = 0;
  double period_ = 0;
  double shortest_period_ = infinity;

  double bottleneck_time_ = 0;
  double earlier_period_ = 0;
  double period_at_last_search_ = 0;
  double period_at_last_attempt_ = 0;
  std::vector<connections::Connection> loop_;
  bool was_close_ = false;
  int bifurcations_near_loop_ = 0;
};

}  // namespace furca::explore
