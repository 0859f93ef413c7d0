#pragma once

#include <vector>

#include "atlas/atlas.hpp"

namespace furca::atlas {

/// Whether the solutions between row `segment` of `known` and the next are stable, and are not
/// outside the non-negative region.
bool attracts(const model::Frame& frame, const KnownBranch& known, Index segment);

/// The attractor that the stable solutions of `known` are.
Attractor attractor_of(const KnownBranch& known);

/// What the simulations at one value of the parameter settled on, beyond the stable solutions of
/// known branches. Where they settled on nothing, that is `escape` or `unknown`.
struct Sighting {
  double parameter = 0;
  std::vector<Attractor> attractors;
};

/// The parts of the range in which no known branch is stable, but for those too narrow to matter.
std::vector<Range> gaps_in_stability(const model::Frame& frame, const Atlas& atlas);

/// What attracts where, from the branches and from `sightings`.
std::vector<Regime> regimes_of(const model::Frame& frame, const Atlas& atlas,
                               std::vector<Sighting> sightings);

/// Where the stable cycles of a cascade end, though others may attract there.
struct CascadeEnd {
  Range beyond;  ///< up to the next change of what is stable
  const KnownPoint* doubling;
};
std::vector<CascadeEnd> ends_of_cascades(const model::Frame& frame, const Atlas& atlas);

}  // namespace furca::atlas
