#pragma once

#include <optional>

#include "explore/cycle_ending.hpp"
#include "explore/cycle_points.hpp"

namespace furca::explore {

/// One try at a branch of cycles. Nothing of it is stored until it is accepted.
struct CycleAttempt {
  Track track{{.kind = BranchKind::cycle}};
  std::vector<Finding> findings;
  /// What finer meshes did not confirm, as warnings.
  std::vector<std::string> doubts;
  int known_branch = 0;  ///< if it turned out to be one
  /// The fingerprint and the heading by which that was judged, for each start.
  std::vector<std::pair<Vector, Vector>> first_steps;
  double work = 0;

  /// A cycle of another branch, at which this one ends.
  struct Neighbour {
    flow::Trace cycle;
    double parameter = 0;
    bool has_half_the_period = false;
  };
  std::vector<Neighbour> neighbours;
};

/// Follows a branch of cycles one way, and adds what it finds to an attempt.
class CycleFollower final : public continuation::Observer {
 public:
  CycleFollower(Run& run, cycles::Problem& problem, CycleAttempt& attempt);

  BranchEnd follow_from(const continuation::Point& start);

  bool on_point(const continuation::Point& point) override;
  bool on_event(const continuation::Event& event) override;

 private:
  bool stop(BranchEnd end);
  bool finish(EndingWatch::Ending ending);
  void record(const continuation::Point& point);
  bool ends_by_halving(const continuation::Event& event);
  void end_on_parent(const continuation::Event& event, const flow::Trace& lap);
  bool is_doubling_twice_round(const SpecialPoint& point) const;
  bool is_neutral(const continuation::Point& point) const;
  bool is_at_birth(const Landmark& landmark) const;
  /// Returns whether the branch goes on.
  bool on_bifurcation(const continuation::Event& event, const CyclePoints::Candidate& candidate);
  [[nodiscard]] std::optional<Index> vanished_component(const flow::Trace& cycle) const;

  Run* run_;
  cycles::Problem* problem_;
  CycleAttempt* attempt_;
  CyclePoints points_;
  EndingWatch watch_;
  std::optional<cycles::Quantities> quantities_;
  continuation::Point last_;
  int count_ = 0;
  BranchEnd end_;
};

}  // namespace furca::explore
