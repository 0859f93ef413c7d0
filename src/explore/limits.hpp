#pragma once

#include <algorithm>
#include <cstddef>

/// The limits that make every run end. docs/methods.md lists them.
namespace furca::explore::limits {

inline constexpr int equilibrium_branches = 500;
inline constexpr int cycle_branches = 100;
inline constexpr int curves = 100;

// In each direction; for equilibria, in each piece of the field.
inline constexpr int equilibrium_steps = 10000;
inline constexpr int cycle_steps = 1500;
inline constexpr int curve_steps = 1000;
inline constexpr int corners = 1000;

// Work is counted in mesh intervals that are linearised, with the weights below: for one direction
// of one branch, and for all cycles.
inline constexpr double branch_work = 1.5e6;
inline constexpr double cycle_work = 3e6;
// Bursts and chaos have windows without end, each narrower and costlier than the last. Cycles of
// more than so many turns that the search finds get the first amount in all. Further ones are
// followed only while they are stable, and after the second amount not at all.
inline constexpr double plain_turns = 3;
inline constexpr double whole_window_work = 2e5;
inline constexpr double window_work = 2.8e5;
// What no simulation shows gets less, by design. All unstable cycles get the first amount, and one
// stretch of them the second. The third is for the canards at the ends of a cycle that the search
// found, for a cascade of unstable cycles, and for a stretch from a Hopf point once the first is
// spent; the last is then for others.
inline constexpr double unstable_work = 7e5;
inline constexpr double stretch_work = 2e5;
inline constexpr double faint_stretch_work = 1e4;
inline constexpr double thrifty_stretch_work = 2e3;
// The branches from all doublings whose finest meshes weigh more than the first number of intervals
// get the second amount. Where a further one is stable, the search finds it.
inline constexpr double costly_cycle = 450;
inline constexpr double doubled_work = 5e4;
// What lies outside the invariant non-negative region gets little: steps of a branch, branches, and
// work. A model of more variables than the last number gets no cycles there.
inline constexpr int outside_steps = 150;
inline constexpr int outside_branches = 12;
inline constexpr double outside_work = 3e4;
inline constexpr int outside_dimension = 16;

// An orbit with jumps is doubled up to so many. With more flights than the second, it is costly.
inline constexpr int leaps = 128;
inline constexpr int costly_flights = 4;
// The plane has cascades and resonance tongues without end, each narrower and costlier than the
// last. A slice follows cycles through so many doublings, and those that it finds up to so many
// turns.
inline constexpr int side_doublings = 2;
inline constexpr double side_turns = 4.5;
// The curves of cycles that only slices meet get the first amount of work, and one of them the
// second in each direction.
inline constexpr double slice_curves_work = 4e5;
inline constexpr double slice_curve_work = 8e4;

/// An interval costs more with each variable.
constexpr double weight_of_work(std::ptrdiff_t dimension) {
  constexpr double plain_dimension = 4;
  // A large model is known to be slow, and must still get its few branches.
  constexpr double largest_size = 4;
  const double size =
      std::clamp(static_cast<double>(dimension) / plain_dimension, 1.0, largest_size);
  return size * size;
}

inline constexpr double period_growth = 1e6;  ///< along one branch
// Beyond these multiples of its scale, an equilibrium or a cycle is unbounded.
inline constexpr double growth = 1e7;
inline constexpr double cycle_growth = 1e4;
/// Each doubling squares the multipliers, and brings folds and doublings closer than rounding. So a
/// doubled branch ends where one has grown by this factor: after one doubling, and after more.
inline constexpr double doubled_growth = 1e8;
inline constexpr double redoubled_growth = 1e3;
/// Beyond this multiplier, a cycle is taken for a canard.
inline constexpr double canard_multiplier = 1e8;
/// A cycle of many turns that is more unstable than this regains its stability only in slivers, or
/// where the search finds it. Unlike a limit on work, this one is met at the same place in any run.
inline constexpr double intricate_multiplier = 1e4;

// The most variables for each job.
inline constexpr int cycle_dimension = 2000;
inline constexpr int curve_dimension = 300;
inline constexpr int conserving_dimension = 2500;
inline constexpr int surfaces_times_variables = 1000000;

}  // namespace furca::explore::limits
