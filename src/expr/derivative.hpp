#pragma once

#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// The exact derivative of `root` by the symbol with `number`. A piecewise expression gets the
/// derivative of the piece that holds.
NodeId derivative(Graph& graph, NodeId root, std::ptrdiff_t number);

/// The derivatives of `roots` when symbol k changes at the rate `direction[k]`. Symbols past its
/// end, or given no_node, are held.
std::vector<NodeId> directional_derivative(Graph& graph, std::span<const NodeId> roots,
                                           std::span<const NodeId> direction);

}  // namespace furca::expr
