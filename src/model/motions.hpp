#pragma once

#include <vector>

#include "model/field.hpp"

namespace furca::model {

/// A continuous symmetry: it turns pairs of components, and shifts others, all at steady rates.
struct Motion {
  struct Turn {
    Index first = 0;  ///< turns towards the second
    Index second = 0;
    double rate = 0;
  };
  struct Shift {
    Index component = 0;
    double rate = 0;
  };

  /// Where it takes `state` in that `time`.
  [[nodiscard]] Vector of(Vector state, double time) const;
  [[nodiscard]] Vector velocity_at(const VectorView& state) const;

  std::vector<Turn> turns;
  std::vector<Shift> shifts;  ///< no other motion has the first
};

/// Those that keep a smooth system's equations and its domain. They commute, or else none is given.
/// Turns are only sought if it `may_turn`, which it shows by the half turn's changes of sign.
///
/// A motion with the velocity A x + b is a symmetry if J (A x + b) = A f everywhere. That is linear
/// in A and b, so they are a null space, as the weights of a conserved total are.
std::vector<Motion> motions_of(const Fields& fields, const Vector& scales, Range range,
                               bool may_turn);

}  // namespace furca::model
