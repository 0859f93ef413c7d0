#pragma once

#include "cycles/scheme.hpp"

namespace furca::cycles {

/// Lets the mesh move with the orbit.
///
/// Sliding mesh points along an orbit changes its unknowns, but not the orbit. Of all the changes
/// that differ only so, this finds the shortest. Then a sharp front that shifts in time takes its
/// mesh points along and its values stay; on a fixed mesh, a step could shift it only by its width.
class Slider {
 public:
  /// For the last linearisation of `scheme`, in the norm with `weights`.
  void prepare(const Scheme& scheme, const Vector& weights);
  void shorten(const Scheme& scheme, const Vector& weights, Vector& change);

 private:
  /// Solves the normal equations of the inner points, with the ends held.
  void solve_inner(Vector& shifts) const;

  Vector rates_;     // 1 over each interval's duration
  Vector inertias_;  // what it costs to shift each point by a unit of time
  Vector springs_;   // and to stretch each interval
  Vector pivots_;
  Vector lags_;  // how far each point stays behind when the ends are shifted
  Vector shifts_;
};

}  // namespace furca::cycles
