#pragma once

#include <span>

#include "portrait/phase_space.hpp"

namespace furca::portrait {

/// The chosen ranges; or else ones around the portrait's equilibria and cycles, the initial state
/// and `orbits`, which reach only just beyond the domain.
Window choose_window(const model::Definition& definition, PhaseSpace& space, const Choices& choices,
                     const Portrait& portrait, std::span<const Orbit> orbits);

}  // namespace furca::portrait
