#pragma once

#include "portrait/phase_space.hpp"
#include "portrait/trajectory.hpp"

namespace furca::portrait {

/// Follows orbits as far as they add to a picture, in steps that are too short to be seen.
class Tracer {
 public:
  struct Course {
    bool is_backward = false;
    double most_turns = 3;  ///< of its direction in the window; more would only fill it with ink
    bool is_drawn = true;   ///< if not, only its fate is wanted
  };

  struct Outcome {
    Orbit orbit;  ///< in the direction of the flow; backwards, it ends at time 0
    bool has_escaped = false;
    std::optional<Index> extinct;  ///< a component that reached zero in finite time
  };

  /// Uses the portrait's equilibria, and its window as that is at the time of each call.
  Tracer(PhaseSpace& space, const Portrait& portrait) : space_(&space), portrait_(&portrait) {}

  Outcome follow(const Vector& start, const Course& course);

 private:
  [[nodiscard]] Eigen::Vector2d position(const Values& values) const;
  [[nodiscard]] bool is_far(const Vector& state, const Values& values) const;
  [[nodiscard]] bool has_settled(const Vector& state, const Values& values, bool is_backward) const;
  /// Adds rows within the last step, up to but without its end.
  void fill(Trajectory& trajectory, const Values& end, Orbit& orbit);

  PhaseSpace* space_;
  const Portrait* portrait_;
};

}  // namespace furca::portrait
