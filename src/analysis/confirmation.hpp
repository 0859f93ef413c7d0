#pragma once

#include <span>

#include "analysis/grid_diagram.hpp"

namespace furca::analysis {

/// The diagram of `whole`, with each point from the finest grid that has it. Its error is then at
/// least its distance from the grid before. A point that no finer grid has is left out; that, a
/// point that only a finer grid has, and a profile that is not resolved each get a warning.
///
/// `steady` has only equilibria, on ever finer grids. `finer` may be null; it has all kinds.
Diagram confirmed(GridDiagram whole, std::span<const GridDiagram> steady, const GridDiagram* finer,
                  double tolerance);

}  // namespace furca::analysis
