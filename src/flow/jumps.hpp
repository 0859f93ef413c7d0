#pragma once

#include "flow/ensemble.hpp"
#include "flow/thresholds.hpp"

// The members of an ensemble that jump. Their chart is that of the scaled variables.
namespace furca::flow {

/// Iterates a map for each member, as `integrate_ensemble` integrates a flow.
void iterate_ensemble(model::JumpProbe& probe, std::span<Member* const> members,
                      const std::function<bool()>& proceed);

/// Fires the events of members. A step that passes one is taken again, to end on it.
class EventWatch {
 public:
  explicit EventWatch(model::JumpProbe& probe) : probe_(&probe) {}

  /// For a step of `length` from the member's coordinates to `end`: the share of it that is to be
  /// taken instead, if it passes an event.
  std::optional<double> shorten(Member& member, const Vector& end, double length);
  /// After such a shorter step. Returns whether the member stays in the ensemble.
  bool land(Member& member, double length);

 private:
  void watch(const Member& member, const Vector& at);
  /// Carries the direction of a member's neighbour across the jump.
  static void carry_shadow(Member& member, const Matrix& derivatives, const Vector& before,
                           const Vector& after);

  model::JumpProbe* probe_;
  std::vector<ThresholdStep::End> starts_;
};

}  // namespace furca::flow
