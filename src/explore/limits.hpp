#pragma once

/// The limits that make every run end. Reaching one is a warning.
namespace furca::explore::limits {

inline constexpr int equilibrium_branches = 500;
inline constexpr int cycle_branches = 100;
inline constexpr int curves = 100;

// In each direction; for equilibria, in each piece of the field.
inline constexpr int equilibrium_steps = 10000;
inline constexpr int cycle_steps = 1500;
inline constexpr int curve_steps = 1000;
inline constexpr int corners = 1000;

// In mesh intervals that are linearised: for one direction of one branch, and for all cycles.
inline constexpr double branch_work = 3e6;
inline constexpr double cycle_work = 8e6;

inline constexpr double period_growth = 1e6;  ///< along one branch
// Beyond these multiples of its scale, an equilibrium or a cycle is unbounded.
inline constexpr double growth = 1e7;
inline constexpr double cycle_growth = 1e4;

// The most variables for each job.
inline constexpr int cycle_dimension = 300;
inline constexpr int curve_dimension = 300;
inline constexpr int conserving_dimension = 2500;
inline constexpr int surfaces_times_variables = 1000000;

}  // namespace furca::explore::limits
