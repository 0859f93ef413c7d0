#pragma once

#include "cycles/problem.hpp"

namespace furca::cycles {

/// The branches that leave a doubling or a branch point.
struct Offshoots {
  std::vector<Departure> departures;
  /// Whether these are all: the multiplier is simple, or double by symmetry. Otherwise they are
  /// those that the symmetry guarantees, and many tries at random.
  bool is_complete = true;
  /// Whether one is left out, since it slides and no reflection would hold it. As a rule it then
  /// drifts, and is not periodic.
  bool has_drifter = false;
};

/// At `point`, so many multipliers are `multiplier`, 1 or -1. Its scaled `error` tells which
/// symmetries it has, with shifts in time or without.
Offshoots leave_orbit(Problem& problem, const continuation::Point& point, double error,
                      double multiplier, Index multiplicity);

/// At a multiple bifurcation, so many modes are tried for each one that crosses.
inline constexpr int tries_per_mode = 8;

}  // namespace furca::cycles
