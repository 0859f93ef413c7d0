#pragma once

// The parts of a portrait that only a plane has. Each needs the portrait's window.

#include "portrait/plane.hpp"
#include "portrait/tracer.hpp"

namespace furca::portrait {

void add_nullclines(const model::Definition& definition, Plane& plane, Portrait& portrait);

/// With `finds_fates`, each arrow says whether a variable dies out from there.
void add_arrows(const PhaseSpace& space, Plane& plane, Tracer& tracer, bool finds_fates,
                Portrait& portrait);

/// Starts each trajectory as far as possible from all that is drawn already.
void add_spread_trajectories(Plane& plane, Tracer& tracer, int count, Portrait& portrait);

}  // namespace furca::portrait
