#pragma once

#include "model/definition.hpp"
#include "portrait/portrait.hpp"

namespace furca::portrait {

/// `definition` with one report, at the value that its varied parameter has.
model::Definition reporting_itself(model::Definition definition);

/// Adds the equilibria and cycles at the parameters' values in `definition`. They come from its
/// whole diagram, in which continuation reaches unstable cycles that no simulation would.
void add_invariant_sets(const model::Definition& definition, int threads, Portrait& portrait);

}  // namespace furca::portrait
