#pragma once

#include <vector>

#include "model/conserved.hpp"
#include "model/definition.hpp"

// Collocation keeps a total over space only up to the grid's error, so the grid's own equations do
// not show it. It is found for the PDE, and then takes the place of the equation at one node.
namespace furca::model {

/// Sets each variable's `total_weights`. The model must still have its algebraic equations.
void find_totals_in_space(Definition& model, const Options& options);

/// Those that the `total_weights` give.
std::vector<Conservation> totals_of_grid(const Definition& model);

}  // namespace furca::model
