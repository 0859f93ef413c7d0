#pragma once

#include "maps/problem.hpp"

namespace furca::maps {

/// The cubic coefficient of a period doubling, or of a Neimark-Sacker point, whose multiplier has
/// this `argument`. It is negative where the bifurcation is supercritical. See Kuznetsov, Elements
/// of Applied Bifurcation Theory, section 5.4.
///
/// The higher derivatives are differences of the exact monodromy matrix, and the noise is what a
/// change of their step does.
continuation::Test cubic_coefficient(Problem& problem, const Vector& x, double argument);

/// Nothing if the coefficient has no value.
std::optional<Criticality> criticality_of(const continuation::Test& coefficient);

}  // namespace furca::maps
