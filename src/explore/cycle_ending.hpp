#pragma once

#include <vector>

#include "connections/loop.hpp"
#include "cycles/problem.hpp"
#include "explore/branch_type.hpp"

namespace furca::explore {

/// Recognises, point by point, that a branch of cycles is about to end: by shrinking onto an
/// equilibrium, or by its period growing without bound.
class EndingWatch {
 public:
  EndingWatch(const BranchType& branch_type, cycles::Problem& problem)
      : branch_type_(&branch_type), problem_(&problem) {}

  StepResult check(const continuation::Point& point);
  /// Tells of a fold or a doubling, of which there is no end near a saddle-focus.
  void count_bifurcation(double parameter);
  /// If the branch can go no further: the loop that it is known to be closing in on.
  StepResult last_resort(const continuation::Point& point);

 private:
  [[nodiscard]] const Settings& settings() const { return branch_type_->settings(); }
  [[nodiscard]] const model::ScaledSystem& scaled() const { return branch_type_->scaled(); }

  StepResult find_ending(const continuation::Point& point);
  /// Whether nothing that could be seen, or was asked for, lies between `point` and `value`.
  [[nodiscard]] bool is_next_to(const continuation::Point& point, double value) const;
  /// Follows the branch of equilibria near `state`, if it is not known, to have its points.
  void explore_near(double parameter, const Vector& state);
  /// All known points of equilibria, and those that `explore_near` has found.
  [[nodiscard]] std::vector<const store::KnownPoint*> known_points() const;
  /// The Hopf point or border collision that a small cycle is shrinking onto.
  [[nodiscard]] const store::KnownPoint* centre_of(const continuation::Point& point) const;

  StepResult at_equilibrium(const continuation::Point& point);
  StepResult at_fold(const continuation::Point& point, const flow::SampledOrbit& unitless);
  StepResult at_drift(const continuation::Point& point, const flow::SampledOrbit& cycle);
  StepResult at_loop(const continuation::Point& point, const flow::SampledOrbit& cycle);
  /// The loop as the limit of cycles whose parameter has come to a stand, where it cannot be solved
  /// for by itself.
  std::vector<connections::Connection> limit_of_cycles(
      const continuation::Point& point, const std::vector<connections::Passage>& passages);
  [[nodiscard]] StepResult ending_at_loop(const continuation::Point& point, bool is_settled) const;
  [[nodiscard]] bool has_endless_folds() const;
  [[nodiscard]] bool agrees_in_stability(const continuation::Point& point) const;

  const BranchType* branch_type_;
  cycles::Problem* problem_;
  std::vector<store::KnownPoint> nearby_points_;
  std::vector<Seed> nearby_seeds_;
  double spread_ = 0;
  double first_spread_ = 0;
  double largest_spread_ = 0;
  double period_ = 0;
  double shortest_period_ = infinity;
  double drift_time_ = 0;  // the period times its gap, since it was `period_at_drift_`
  double period_at_drift_ = 0;
  double bottleneck_time_ = 0;
  double earlier_period_ = 0;
  double period_at_last_search_ = 0;
  double period_at_last_attempt_ = 0;
  double extrapolated_limit_ = not_a_number;  // of the parameter, from the cycle of that attempt
  std::vector<connections::Connection> loop_;
  bool was_close_ = false;
  bool has_folded_at_loop_ = false;
  std::vector<double> bifurcations_;  // their parameters
};

}  // namespace furca::explore
