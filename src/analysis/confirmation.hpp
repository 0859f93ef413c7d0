#pragma once

#include <span>

#include "analysis/grid_diagram.hpp"

namespace furca::analysis {

/// The diagram of `whole`, with each point and each branch from the finest grid that has it. A
/// point's error is then at least its distance from the grid before. A point that no finer grid has
/// is left out; that, a point that only a finer grid has, and a profile that is not resolved each
/// get a warning.
///
/// `steady` has only equilibria, on ever finer grids. The other two have all kinds, and may be
/// null.
Diagram confirmed(GridDiagram whole, std::span<const GridDiagram> steady, const GridDiagram* finer,
                  const GridDiagram* before_finer, double tolerance);

}  // namespace furca::analysis
