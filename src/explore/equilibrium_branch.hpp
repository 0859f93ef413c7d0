#pragma once

#include "explore/branch_type.hpp"
#include "model/evaluator.hpp"

namespace furca::explore {

/// The branch of equilibria through `point`, whose unknowns are the parameter and the state. It
/// may have a tangent; if it has none, it must be isolated at its value of the parameter.
Seed equilibrium_seed(const Settings& settings, continuation::Point point,
                      bool keeps_direction = false);

/// For a point whose unknowns are the varied parameters, the state, and perhaps more.
Solution describe_equilibrium(model::FieldEvaluator& evaluator, const continuation::Point& point);

/// An equilibrium as the cycle of no size at which a branch of cycles starts or ends.
Solution as_cycle(Solution equilibrium);

/// The warning for a branch or a curve that may lack unstable eigenvalues at `place`.
Diagnostic crowded_spectrum(const Place& place);

}  // namespace furca::explore
