#pragma once

#include <functional>
#include <optional>

#include "flow/integrator.hpp"

namespace furca::flow {

/// Goes on with a trajectory until it repeats itself, and returns that lap. Gives up after
/// `most_steps`, or as soon as `is_hopeless` says so of the coordinates.
///
/// A lap counts only if it follows one of the same length and closes no worse than that did, and
/// each component must come back by the measure of its own extent. So chaos, a slow drift and the
/// spikes within a burst rarely pass; what does pass is still only a guess for Newton's method.
std::optional<Trace> find_lap(Integrator& integrator, const model::Chart& chart, int most_steps,
                              const std::function<bool(const Vector&)>& is_hopeless);

}  // namespace furca::flow
