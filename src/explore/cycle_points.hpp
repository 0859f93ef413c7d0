#pragma once

#include "cycles/certificates.hpp"
#include "cycles/shape.hpp"
#include "explore/branch_type.hpp"

namespace furca::explore {

/// About so many samples of an orbit are kept: at a special point, and along a branch.
inline constexpr Index cycle_rows = 100;
inline Index outline_rows(const Settings& settings) {
  constexpr Index enough_to_draw = 40;
  return settings.options().outlines ? enough_to_draw : 0;
}

/// Of a refined bifurcation of `type`, if it has one.
std::optional<Criticality> criticality_of(cycles::Problem& problem,
                                          const continuation::Point& point, PointType type);

/// The cycle of a period doubling, as a row of the doubled branch.
Row twice_round(const model::ScaledSystem& scaled, const store::KnownPoint& known);

/// A cycle as a row of a branch, from its `sampled` orbit. Its outline gets about so many `rows`.
Solution describe_cycle(cycles::Quantities& quantities, const flow::SampledOrbit& sampled,
                        const continuation::Point& point, Index parameters, Index rows);

/// A point of `type` at a cycle that has been refined, with these `errors` of the parameters.
FoundPoint cycle_point(cycles::Problem& problem, continuation::Point point, const Vector& errors,
                       double relative_error, PointType type);

inline FoundPoint cycle_point(const cycles::Refined<cycles::Problem>& refined, PointType type) {
  return cycle_point(*refined.problem, refined.point, refined.errors, refined.relative_error, type);
}

/// The branches that leave `known`, a doubling or a branch point at `point` of `problem`, where so
/// many multipliers cross.
Sequel leave_cycle(const Settings& settings, cycles::Problem& problem,
                   const continuation::Point& point, const store::KnownPoint& known,
                   Index multiplicity);

/// The certified point of `candidate`, with the branches that leave it.
continuation::Certified<FoundPoint> cycle_bifurcation(const Settings& settings,
                                                      cycles::Problem& problem,
                                                      const continuation::Event& event,
                                                      const cycles::Candidate& candidate);

}  // namespace furca::explore
