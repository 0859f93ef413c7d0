#pragma once

#include <optional>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// c such that `a` is c times `b`, where c does not depend on some symbol of `b`.
std::optional<NodeId> proportion(Graph& graph, NodeId a, NodeId b);

/// `numerator / factor` without a division by `factor`, if that is one of its factors:
/// x (1 - x) over x is 1 - x, and sin(a x) over x is right at x = 0 too.
std::optional<NodeId> exact_quotient(Graph& graph, NodeId numerator, NodeId factor);

/// `roots` with the zeros that a numerator and its denominator share cancelled, so that
/// v/(1 - exp(-v)) has the right value and derivatives at and near v = 0. Call it before taking
/// derivatives, which hide the factors.
std::vector<NodeId> remove_singularities(Graph& graph, std::span<const NodeId> roots);

}  // namespace furca::expr
