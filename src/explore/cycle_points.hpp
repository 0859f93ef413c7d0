#pragma once

#include "cycles/certificates.hpp"
#include "cycles/shape.hpp"
#include "explore/family.hpp"

namespace furca::explore {

/// Of a polished bifurcation of `type`, if it has one.
std::optional<Criticality> criticality_of(cycles::Problem& problem,
                                          const continuation::Point& point, PointType type);

/// The cycle of a period doubling, as a row of the doubled branch.
Row twice_round(const model::Frame& frame, const atlas::KnownPoint& known);

/// A cycle as a row of a branch, from its `trace`. With `has_outline`, that is filled too.
Solution describe_cycle(cycles::Quantities& quantities, const flow::Trace& trace,
                        const continuation::Point& point, Index parameters, bool has_outline);

/// A point of `type` at a cycle that has been polished, with these `errors` of the parameters.
Finding cycle_point(cycles::Problem& problem, continuation::Point point, const flow::Trace& trace,
                    const Vector& errors, double relative_error, PointType type);

template <class Kind>
Finding cycle_point(const cycles::Polished<Kind>& polished, PointType type) {
  return cycle_point(*polished.problem, polished.point, polished.trace(), polished.errors,
                     polished.relative_error, type);
}

/// The certified point of `candidate`, with the branches that leave it.
continuation::Certified<Finding> cycle_bifurcation(const Study& study, cycles::Problem& problem,
                                                   const continuation::Event& event,
                                                   const cycles::Candidate& candidate);

}  // namespace furca::explore
