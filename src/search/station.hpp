#pragma once

#include <array>
#include <utility>
#include <vector>

#include "connections/equilibrium.hpp"
#include "search/search.hpp"
#include "search/trial.hpp"

namespace furca::search {

/// One value of the parameter at which trajectories are simulated, and what is known there.
struct Station {
  double parameter = 0;
  Magnets forwards;
  Magnets backwards;  ///< in the plane only
  /// Those that are not stable, inside the non-negative region.
  std::vector<Vector> unstable_equilibria;
  std::vector<Vector> saddles;  ///< those of them that surely are unstable, in scaled variables
  /// The others, of which only trajectories can tell whether they attract.
  std::vector<std::pair<Vector, Attractor>> undecided;

  /// What trajectories have settled on, beyond the magnets.
  std::vector<Attractor> seen;
  std::vector<IrregularAttractor> irregular;
  std::vector<Vector> irregular_states;  ///< one on each
  bool has_escape = false;
  bool has_lingerer = false;  ///< a trajectory that stays within bounds, but was not identified
  bool has_unsolved_cycle = false;

  /// Adds what the atlas has gained since the last call.
  void learn(const Search& search);
  [[nodiscard]] bool has_attractor() const {
    return !forwards.is_empty() || !seen.empty() || !irregular.empty();
  }
  [[nodiscard]] atlas::Sighting sighting() const;

  std::size_t learnt_branches = 0;
};

/// The stations next to `value` below and above it; null where there is none.
template <class Stations>
auto neighbours_of(Stations& stations, double value) {
  std::array<decltype(&stations.front()), 2> found{};
  for (auto& station : stations) {
    if (station.parameter == value) continue;
    auto*& nearest = found.at(station.parameter < value ? 0 : 1);
    if (nearest == nullptr ||
        std::abs(station.parameter - value) < std::abs(nearest->parameter - value))
      nearest = &station;
  }
  return found;
}

/// Where a trajectory starts.
struct Launch {
  Vector state;
  bool is_backward = false;
};

/// Starts from the box, and beside the equilibria that are not stable; in the plane, also
/// backwards. The station's `number` chooses them.
std::vector<Launch> launches_at(const Search& search, const Station& station, int number);

/// A start that is close to `state`, but in no invariant subspace that it may lie in.
Vector nudged(const model::Frame& frame, const Vector& state);

/// Whether a cycle can exist there: in the plane it surrounds an equilibrium that is on no axis.
bool may_have_cycle(const model::Frame& frame, const Station& station);

}  // namespace furca::search
