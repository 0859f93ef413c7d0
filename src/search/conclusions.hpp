#pragma once

#include "search/parameter_sample.hpp"

namespace furca::search {

/// What the simulations have left open.
struct OpenQuestion {
  enum class Reason {
    lingering,         ///< a trajectory stays within bounds, but was not identified
    drifting,          ///< one was given up on its way
    slow,              ///< the same, but with no sign of an attractor beside the known ones
    loose_end,         ///< an attractor without a branch was not carried here
    unsolved_cycle,    ///< one is periodic, but Newton's method found no cycle
    unfollowed_cycle,  ///< a stable cycle has no branch
    narrow_cycle,      ///< the same, since it lasts over too short a stretch
    window,            ///< and such a one lies within chaos or on a torus
    pile_up,
    dwelling,
    breakdown,  ///< the equations have no value ahead, and nothing is known to attract
  };

  Reason reason;
  Range where;
  Range origins;         ///< of a loose end: where the attractors were seen
  bool is_hole = false;  ///< no branch shows what alone attracts there
  /// Whether it could hide no more than the gaps between the values that were simulated.
  bool is_slight = false;
};

/// What the samples say, taken together.
struct Conclusions {
  std::vector<store::Observation> observations;  ///< one for each sample that has evidence
  std::vector<IrregularAttractor> irregular;
  std::vector<OpenQuestion> open;
};

Conclusions conclusions_of(const Search& search, ParameterSamples& samples);

}  // namespace furca::search
