#pragma once

#include <array>
#include <list>
#include <map>

#include "flow/history.hpp"
#include "search/search.hpp"
#include "search/trajectory.hpp"

namespace furca::search {

/// Something that trajectories have settled on, and that no branch shows to attract.
struct ObservedAttractor {
  Attractor attractor;
  Vector start;  ///< leads to it
  std::optional<IrregularAttractor> irregular;
  std::optional<continuation::Signature> cycle;
  flow::SampledOrbit revolution;  ///< of a solved cycle, until its branch has been proposed
  bool is_unsolved = false;
  bool is_narrow = false;  ///< an intricate cycle that is not yet known to last
  bool has_endured = false;
  int hits = 0;  ///< by starts that were drawn
  /// The values below and above to which it was last carried.
  std::array<double, 2> carried_to{not_a_number, not_a_number};
  /// What the model's symmetries make of it. They are sought and carried as one.
  std::vector<IrregularAttractor> irregular_images;
  std::vector<continuation::Signature> cycle_images;
  flow::History::Before past;  ///< with delays: what led to `start`

  [[nodiscard]] std::size_t copies() const {
    return 1 + irregular_images.size() + cycle_images.size();
  }

  /// Whether the two are one attractor, at the same value of the parameter or at neighbouring ones.
  [[nodiscard]] bool is_like(const model::System& system, const ObservedAttractor& other) const;
};

/// Whether two cycles differ little beside their size, as at neighbouring values or after a nudge.
bool are_neighbours(const continuation::Signature& a, const continuation::Signature& b);

/// One value of the parameter at which trajectories are simulated, and what is known there.
struct ParameterSample {
  double parameter = 0;
  std::vector<Trap> traps;
  std::vector<Trap> backward_traps;  ///< in the plane only
  /// Those that do not surely attract, inside the non-negative region; not refined.
  std::vector<Trap> other_equilibria;
  std::list<ObservedAttractor> observations;

  int running = 0;  ///< trajectories
  bool has_escape = false;
  bool has_breakdown = false;  ///< where the equations have no value
  bool has_pile_up = false;
  bool has_dweller = false;    ///< a trajectory that goes from saddle to saddle
  bool has_transient = false;  ///< irregular motion that did not last
  bool has_lingerer = false;   ///< a trajectory that stays within bounds, but was not identified
  bool has_drifter = false;  ///< one that was given up while it still swung, or came from `initial`
  bool has_crawler = false;  ///< any other that was given up
  std::size_t learnt_changes = 0;
  std::size_t armed_changes = 0;

  /// Takes in what the store has gained since the last call.
  void learn(const Search& search);
  /// Gives the equilibria among its traps their ellipsoids. These cost as much as a short
  /// trajectory, so they are made only for one that is not.
  void arm(const Search& search);

  [[nodiscard]] bool has_stable_branch() const {
    return std::ranges::any_of(
        traps, [](const Trap& trap) { return trap.is_sure && trap.branch != nullptr; });
  }
  [[nodiscard]] bool has_evidence() const {
    return has_stable_branch() || has_escape || !observations.empty();
  }
  [[nodiscard]] ObservedAttractor* like(const model::System& system,
                                        const ObservedAttractor& observed);
  [[nodiscard]] bool has_irregular() const {
    return std::ranges::any_of(
        observations, [](const ObservedAttractor& one) { return one.irregular.has_value(); });
  }
};

using ParameterSamples = std::map<double, ParameterSample>;

/// The samples next to `sample` below and above it; null where there is none.
std::array<ParameterSample*, 2> neighbours_of(ParameterSamples& samples,
                                              const ParameterSample& sample);

/// Whether the nearest sample on one side that has seen anything but narrow windows has a torus or
/// chaos.
bool is_amid_irregular(ParameterSamples& samples, const ParameterSample& sample);

/// The samples on one side of an observed attractor, of which it is not known whether it is there
/// too.
struct Gap {
  std::vector<ParameterSample*> untried;  ///< the nearest first
  /// Beyond these: the sample that has it too, or at which it was lost; null if neither is near.
  ParameterSample* end = nullptr;
  bool is_lost = false;
};

/// `side` is 0 for below, and 1 for above.
Gap gap_beside(const model::ScaledSystem& scaled, ParameterSamples& samples,
               const ParameterSample& sample, const ObservedAttractor& observed, std::size_t side);

/// Takes an observed attractor to lie in each gap that has it on both sides.
void bridge_gaps(const model::ScaledSystem& scaled, ParameterSamples& samples);

/// Whether an observed attractor that is lost at `next` has yet to show that it lasts.
bool may_be_transient(const ParameterSample& sample, const ObservedAttractor& observed,
                      const ParameterSample& next);

/// A start that is close to `state`, but in no invariant subspace that it may lie in. Each `number`
/// gives another, at another distance.
Vector nudged(const model::ScaledSystem& scaled, const Vector& state, int number = 0);

}  // namespace furca::search
