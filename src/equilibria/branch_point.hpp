#pragma once

#include <optional>
#include <utility>

#include "equilibria/forms.hpp"
#include "model/scaled_system.hpp"

namespace furca::equilibria {

/// From w' = a w^2 + c w^3 along the null vector at a simple branch point, whose `state` has this
/// scaled `error`, and at which `evaluator` was last linearised.
///
/// It is a pitchfork if a vanishes, and then supercritical if c < 0. Otherwise it has a criticality
/// only if the null vector leads off a face into the domain or the non-negative region: it is
/// supercritical, or forward, if a < 0 that way (Castillo-Chavez and Song, Math. Biosci. Eng. 1,
/// 2004).
std::pair<std::optional<BranchPointForm>, std::optional<Criticality>> form_of_branch_point(
    const model::ScaledSystem& scaled, const model::FieldEvaluator& evaluator, Forms forms,
    const Vector& state, double error);

}  // namespace furca::equilibria
