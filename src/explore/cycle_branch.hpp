#pragma once

#include "cycles/problem.hpp"
#include "explore/branch_type.hpp"

namespace furca::explore {

/// Whether a cycle needs no more memory than a machine can be expected to have.
bool affords_cycles(const model::ScaledSystem& scaled, Method method);

/// The branch of cycles that leaves `origin`. Unless it `is_certain`, the
/// departure is one of several guesses at a multiple bifurcation.
Seed cycle_seed(const Settings& settings, cycles::Departure departure, Seed::Origin origin,
                bool is_certain);

/// The branch through the cycle near `guess`, at one of `parameters`, which are tried in turn. Only
/// one of the `expected` stability counts, unless that is undecided.
Seed cycle_seed(const Settings& settings, flow::SampledOrbit guess, std::vector<double> parameters,
                Stability expected);

/// The branch that passes closest to `guess` at about this `parameter`, where it may fold.
Seed nearest_cycle_seed(const Settings& settings, flow::SampledOrbit guess, double parameter);

}  // namespace furca::explore
