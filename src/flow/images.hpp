#pragma once

#include "flow/sampled_orbit.hpp"
#include "model/scaled_system.hpp"
#include "model/symmetry.hpp"

namespace furca::flow {

/// What `symmetry` makes of `orbit`, in the chart of the scales.
inline SampledOrbit image_of(const model::ScaledSystem& scaled, const model::Symmetry& symmetry,
                             const SampledOrbit& orbit) {
  const SampledOrbit own = orbit.in(scaled.chart());
  SampledOrbit image = own;
  for (Index i = 0; i < own.dimension(); ++i) {
    image.points().row(symmetry.places[i]) = symmetry.signs[i] * own.points().row(i);
    image.rates().row(symmetry.places[i]) = symmetry.signs[i] * own.rates().row(i);
  }
  return image;
}

}  // namespace furca::flow
