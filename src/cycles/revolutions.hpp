#pragma once

#include <optional>

#include "flow/sampled_orbit.hpp"
#include "model/scaled_system.hpp"

namespace furca::cycles {

/// How far a cycle is from going round one orbit `revolutions` times: the largest distance of a
/// point from the orbit one revolution later, with each component in units of its extent. It may
/// stop at `enough`. Jumps mark the revolutions exactly, so there it is the scaled distance between
/// those that correspond.
double gap_between_revolutions(const flow::SampledOrbit& cycle, int revolutions,
                               double enough = infinity);

flow::SampledOrbit first_revolution(const flow::SampledOrbit& cycle, int revolutions);

/// If `cycle` goes round the same orbit several times, within its `accuracy`, one of those
/// revolutions.
std::optional<flow::SampledOrbit> single_revolution(const model::ScaledSystem& scaled,
                                                    const flow::SampledOrbit& cycle,
                                                    double accuracy);

/// How often the liveliest component goes through its whole extent and back: about the number of
/// revolutions of a doubled cycle, or of spikes in a burst. It is no less than that of its jumps.
double turns_of(const flow::SampledOrbit& cycle);

}  // namespace furca::cycles
