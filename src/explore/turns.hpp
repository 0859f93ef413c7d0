#pragma once

#include "furca/diagram.hpp"
#include "model/definition.hpp"

namespace furca::explore {

/// Brings the angles of a finished diagram into their turns, and takes out the phase of a forcing.
void remove_turns(const model::Definition& definition, Diagram& diagram);

}  // namespace furca::explore
