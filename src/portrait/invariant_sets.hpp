#pragma once

#include "model/definition.hpp"
#include "portrait/portrait.hpp"

namespace furca::portrait {

/// Adds the equilibria and cycles at the parameters' values in `definition`. They come from its
/// whole diagram, in which continuation reaches unstable cycles that no simulation would.
void add_invariant_sets(const model::Definition& definition, Portrait& portrait);

}  // namespace furca::portrait
