#pragma once

#include <optional>

#include "cycles/polish.hpp"
#include "cycles/shape.hpp"
#include "explore/equilibrium_points.hpp"

namespace furca::explore {

/// About how many samples a Solution::outline has.
inline constexpr Index outline_rows = 40;

/// A cycle as a row of a branch, from its `trace`.
Solution describe_cycle(cycles::Quantities& quantities, const flow::Trace& trace,
                        const continuation::Point& point, const VectorView& parameters);

/// A point of `type` at a cycle that has been polished.
Landmark landmark_of(cycles::Polished& polished, PointType type);

/// Solves the special points of a branch of cycles to the tolerance, and says what they are.
class CyclePoints {
 public:
  /// `doublings` are those that lead to the branch.
  CyclePoints(Run& run, cycles::Problem& problem, int doublings)
      : run_(&run),
        problem_(&problem),
        follows_doublings_(doublings < run.options().max_doublings) {}

  /// A bifurcation that the multipliers point to, with the test that defines it.
  struct Candidate {
    PointType type;
    Index test;
    int multiplicity = 1;
  };
  [[nodiscard]] static std::vector<Candidate> candidates_at(const continuation::Event& event);

  /// Nothing if finer meshes do not confirm it.
  std::optional<Finding> bifurcation(const continuation::Event& event, const Candidate& candidate);
  std::optional<Finding> report(const continuation::Point& near, double parameter);

  /// At a point where the branch turns as it meets another: the cycle of half the period, if the
  /// two laps of this one have merged.
  std::optional<flow::Trace> merged_lap(const continuation::Event& event);

 private:
  std::optional<cycles::Polished> polish(const continuation::Point& point,
                                         const cycles::Task& task);

  void add_origins(Finding& finding, cycles::Polished& polished, int multiplicity) const;

  Run* run_;
  cycles::Problem* problem_;
  bool follows_doublings_;
};

}  // namespace furca::explore
