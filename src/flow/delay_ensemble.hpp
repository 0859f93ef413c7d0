#pragma once

#include <functional>
#include <span>

#include "flow/ensemble.hpp"

namespace furca::flow {

/// As integrate_ensemble, for a field with delays, and one member after another. A shadow is
/// followed by the linearised equations, and its growth is that of its whole history beside the
/// flow's own.
void integrate_with_delays(const model::Field& field, const Accuracy& accuracy,
                           std::span<Member* const> members, const std::function<bool()>& proceed);

/// About the operations of a step, over the lanes that others have.
double cost_with_delays(const model::Field& field);

/// The past of such a `member`, for another to start from.
History::Before past_of(const Member& member, const model::Chart& chart);

}  // namespace furca::flow
