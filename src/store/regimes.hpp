#pragma once

#include <vector>

#include "store/solution_store.hpp"

namespace furca::store {

/// As a share of the range: a branch is followed to within this of the point or the edge that ends
/// it.
inline constexpr double narrowest_gap = 1e-4;

/// Whether the solutions between row `segment` of `known` and the next are stable, and are not
/// outside the non-negative region.
bool attracts(const model::ScaledSystem& scaled, const KnownBranch& known, Index segment);

/// Where in the parameter the solutions of a branch attract.
struct StablePart {
  Range hull{infinity, -infinity};
  double length = 0;  ///< of its stretches, taken together
};
StablePart stable_part(const model::ScaledSystem& scaled, const KnownBranch& known,
                       Range within = {-infinity, infinity});

/// The attractor that the stable solutions of `known` are.
Attractor attractor_of(const KnownBranch& known);

/// What the simulations at one value of the parameter settled on, beyond the stable solutions of
/// known branches. Where they settled on nothing, that is `escape` or `unknown`.
struct Observation {
  double parameter = 0;
  std::vector<Attractor> attractors;
  /// Whether the last of them is only the torus or chaos round a window that has no branch.
  bool is_in_window = false;
};

/// The range, cut wherever a branch gains or loses its stability, with the branches that attract.
std::vector<Regime> pieces_of_range(const model::ScaledSystem& scaled, const SolutionStore& store);

/// Where a branch stops being stable.
struct StableEnd {
  double value = 0;
  double side = 0;    ///< -1 if it is no longer stable below, and 1 above
  Vector state;       ///< on its last stable solution
  double length = 0;  ///< of its stretch
};
std::vector<StableEnd> ends_of_stability(const model::ScaledSystem& scaled,
                                         const SolutionStore& store);

/// What attracts where, from the branches and from `observations`.
std::vector<Regime> regimes_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                               std::vector<Observation> observations);

}  // namespace furca::store
