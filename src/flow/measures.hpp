#pragma once

#include <optional>

#include "flow/sampled_orbit.hpp"
#include "model/system.hpp"

// The values of all a system's measures; NaN for one that a solution lacks.
namespace furca::flow {

/// Of a steady `state`. It has a `period` at a Hopf point, and in a map.
std::vector<double> measures_at(const model::System& system, const VectorView& state,
                                const VectorView& parameters, std::optional<double> period);

std::vector<double> measures_over(const model::System& system, const SampledOrbit& cycle,
                                  const VectorView& parameters);

}  // namespace furca::flow
