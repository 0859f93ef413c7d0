#pragma once

#include "furca/state_space.hpp"
#include "model/definition.hpp"

namespace furca::portrait {

/// Of the cycle that holds the initial state, or else that which it leads to. The response is the
/// periodic solution of the adjoint equation whose product with the field is 1 (Malkin); it jumps
/// by the transposed saltation matrix at events and switches. Throws InputError if there is no such
/// cycle with a phase of its own.
PhaseResponse compute_phase_response(const model::Definition& definition);

}  // namespace furca::portrait
