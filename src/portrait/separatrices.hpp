#pragma once

#include <vector>

#include "portrait/phase_space.hpp"

namespace furca::portrait {

/// A state next to an equilibrium, on one of its separatrices.
struct Departure {
  Vector state;
  Path::Kind kind = Path::Kind::unstable_separatrix;
};

/// Both sides of each one-dimensional manifold of a saddle, as far as they are in the domain; and
/// where the field has no Jacobian, the orbit that bounds those on which a variable dies out.
std::vector<Departure> departures_from(PhaseSpace& space, const Equilibrium& equilibrium);

}  // namespace furca::portrait
