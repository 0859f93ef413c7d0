#pragma once

#include <optional>
#include <vector>

#include "flow/sampled_orbit.hpp"
#include "model/field.hpp"

namespace furca::cycles {

/// Where the function of a switching surface has an extreme along a cycle. At a grazing, that is 0.
struct Approach {
  Index surface = 0;
  double mode = 0;  ///< of the side from which it comes
  /// Its distance from the surface, in coordinates; negative if it has crossed.
  double clearance = 0;
  Vector normal;  ///< of unit length, towards the side from which it comes
  /// As shares of the period: its time, and the stretch in which no other crossing can lie.
  double time = 0;
  Range stretch;
};

/// `cycle` is in the chart of `field`.
std::vector<Approach> find_approaches(const model::Field& field, const flow::SampledOrbit& cycle,
                                      const VectorView& parameters);

/// For each surface: how often the cycle goes across it and back.
/// Nothing where an approach is within `noise` of it.
std::vector<std::optional<int>> count_excursions(const std::vector<Approach>& approaches,
                                                 Index surfaces, double noise);

}  // namespace furca::cycles
