#pragma once

#include "cycles/scheme.hpp"

namespace furca::cycles {

/// Watches a doubled cycle for closing in on its parent, where its two laps merge.
///
/// The parent, twice round, solves the same equations, and a mesh that differs between the laps
/// turns their crossing into two curves that veer. So a branch is not followed through that point,
/// but only towards it. How the laps differ is taken from a few Poincare sections, since a small
/// difference of timing would be a large one of place on a spike.
class Halving {
 public:
  /// Each point is compared with this one, which is on the same mesh.
  void accept(const Scheme& scheme, const flow::Trace& cycle);
  void forget() { has_accepted_ = false; }

  /// The share of the accepted difference between the laps that `cycle` has left: negative beyond
  /// the parent, and NaN if the two differences cannot be compared.
  [[nodiscard]] double share_left(const Scheme& scheme, const flow::Trace& cycle) const;

 private:
  bool has_accepted_ = false;
  Vector accepted_;  // empty if its laps are not alike
};

}  // namespace furca::cycles
