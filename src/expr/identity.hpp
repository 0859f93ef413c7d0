#pragma once

#include "expr/graph.hpp"

namespace furca::expr {

/// Whether `whole` is `a` times `b` when all are multiplied out, each coefficient to rounding.
/// Comparing values would not do: x + 1e-30 looks like x wherever one is likely to try it.
/// False for expressions too large to tell.
bool is_product(const Graph& graph, NodeId whole, NodeId a, NodeId b);

}  // namespace furca::expr
