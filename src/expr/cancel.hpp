#pragma once

#include <optional>

#include "expr/graph.hpp"

namespace furca::expr {

/// c such that `a` is c times `b`, where c does not depend on some symbol of `b`.
std::optional<NodeId> proportion(Graph& graph, NodeId a, NodeId b);

/// `numerator / factor` without a division by `factor`, if that is one of its factors:
/// x (1 - x) over x is 1 - x, and sin(a x) over x is right at x = 0 too.
std::optional<NodeId> exact_quotient(Graph& graph, NodeId numerator, NodeId factor);

}  // namespace furca::expr
