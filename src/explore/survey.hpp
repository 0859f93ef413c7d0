#pragma once

#include <vector>

#include "model/definition.hpp"
#include "model/frame.hpp"

namespace furca::explore {

/// The state under `initial`. A variable that has no value there is in the middle of its domain,
/// or at half its scale.
Vector initial_state(const model::Frame& frame);

/// The range of each component along the trajectory from `state`, and its last state.
struct Wander {
  Vector low;
  Vector high;
  Vector last;
  Vector mean;  ///< over the second half of the steps
};
Wander wander(const model::Frame& frame, const Vector& state, double parameter, int steps);

/// The size of each component of the state, as a power of two: from `initial`, from the equilibria
/// that a few tries find, from how far the field stays nearly linear, and no more than its domain.
Vector choose_scales(const model::Fields& fields, Range range, double parameter);

}  // namespace furca::explore
