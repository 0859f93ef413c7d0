#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "atlas/regimes.hpp"
#include "search/box.hpp"

namespace furca::search {

/// What a search works with. It hands each solution that it finds to a `follow` function, which
/// adds its branch to the atlas, with all the stable ones that this leads to, and returns it; or
/// null, if there is no such solution.
struct Search {
  const model::Frame& frame;
  const atlas::Atlas& atlas;
  const Options& options;
  Box box;
  SearchRecord record;
  /// The report values, and the model's own.
  std::vector<double> asked;

  std::function<const atlas::KnownBranch*(const Vector& x)> follow_equilibrium;
  /// Only a cycle of the `expected` stability counts, unless that is undecided.
  std::function<const atlas::KnownBranch*(const flow::Trace& lap, double parameter,
                                          Stability expected)>
      follow_cycle;
  std::function<bool(std::string_view activity)> proceed;
  /// Whether a lap is worth its branch.
  std::function<bool(const flow::Trace& lap, double parameter)> is_wanted;
  /// For one that is not: the stable cycle near it, if there is such.
  std::function<std::optional<continuation::Signature>(const flow::Trace& lap, double parameter)>
      solve_cycle;
};

/// Looks for equilibria by Newton's method from many starts. Returns a value of the parameter at
/// which their indices show that one is still missing, if there is such.
std::optional<double> search_equilibria(Search& search);

/// Of a forced system: looks for cycles of one forcing period, stable or not, in the same way.
void search_responses(Search& search);

/// What the simulations settled on.
struct Attractors {
  std::vector<atlas::Sighting> sightings;  ///< one for each value
  std::vector<IrregularAttractor> irregular;
  /// Values at which a trajectory repeats itself, but no cycle could be solved.
  std::vector<double> unsolved_cycles;
  std::vector<double> pile_ups;  ///< values at which events come ever faster
  std::vector<Iterates> iterates;
  /// Whether a trajectory from `initial` rests where no branch could be followed.
  bool has_loose_rest = false;
  bool is_cut_down = false;  ///< since the model is large
};

/// Simulates at the values of `pilots`, and at more where nothing is known to attract.
Attractors search_attractors(Search& search, const std::vector<Pilot>& pilots);

/// In the plane: the values at which a separatrix of one saddle runs into another.
std::vector<connections::Connection> search_connections(Search& search);

}  // namespace furca::search
