#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "search/box.hpp"
#include "store/regimes.hpp"

namespace furca::search {

/// A cycle of more turns, spikes or events is intricate. Bursts and chaos have such without end,
/// each stable over a shorter stretch than the last.
inline constexpr double plain_turns = 3;

/// The work of looking for a solution on one known branch.
inline constexpr double lookup_work = 2;

/// The cycle that Newton's method has found from a revolution.
struct SolvedCycle {
  continuation::Signature signature;
  Stability stability = Stability::undecided;
  const store::KnownBranch* branch = nullptr;       ///< if it lies on a known one
  std::shared_ptr<const flow::SampledOrbit> orbit;  ///< in a model with symmetries
};

/// What is known of the stretch over which a cycle is stable.
enum class Window {
  asked,    ///< nothing, but it is at a value that was asked for
  plain,    ///< nothing, but it has few turns
  lasting,  ///< it has many, and may last long
  narrow,   ///< it has many, and does not; so its branch waits for all else that is stable
};

/// What a search works with.
struct Search {
  const model::ScaledSystem& scaled;
  const store::SolutionStore& store;
  const Options& options;
  Box box;
  SearchRecord record;
  /// The report values, and the model's own.
  std::vector<double> asked;
  bool is_aside = false;  ///< whether it only serves another diagram

  /// These queue the branch of a solution. It is followed before the search's next turn, if the
  /// effort reaches. Only a cycle of the `expected` stability counts, unless that is undecided. One
  /// that `is_narrow` waits for all else that is stable.
  std::function<void(const Vector& x)> propose_equilibrium;
  std::function<void(const flow::SampledOrbit& revolution, double parameter, Stability expected,
                     Window window)>
      propose_cycle;
  /// Adds to `work`.
  std::function<std::optional<SolvedCycle>(const flow::SampledOrbit& revolution, double parameter,
                                           double& work)>
      solve_cycle;
  /// Whether a stable cycle waits for its branch in vain, since the effort for such is spent.
  std::function<bool()> is_starved;
  std::function<bool(std::string_view activity)> proceed;
};

/// In the plane: the values at which a separatrix of one saddle runs into another.
std::vector<connections::Connection> search_connections(Search& search);

}  // namespace furca::search
