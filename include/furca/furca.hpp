#pragma once

#include "furca/computation.hpp"
#include "furca/diagram.hpp"
#include "furca/errors.hpp"
#include "furca/model.hpp"
#include "furca/options.hpp"
#include "furca/state_space.hpp"

namespace furca {

/// Computes the bifurcation diagram of `model`. Throws InputError if the options do not fit the
/// model, and Error if no solution at all was found; any lesser trouble is among the warnings.
Diagram compute_diagram(const Model& model, const Options& options = {});

}  // namespace furca
