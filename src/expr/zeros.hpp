#pragma once

#include <optional>
#include <vector>

#include "expr/graph.hpp"

// The searches here give up on large expressions, so that reading a model stays linear.
namespace furca::expr {

/// A product of `above` over a product of `below`.
struct Fraction {
  std::vector<NodeId> above;
  std::vector<NodeId> below;
};

Fraction factors_of(Graph& graph, NodeId id);

/// An expression as `core` times `rest`, which holds while `core` is within series_radius of 0.
struct Zero {
  NodeId core = no_node;
  NodeId rest = no_node;
};

/// The zero that a function or a difference hides: sin(u) and 1 - exp(u) vanish with u.
std::optional<Zero> zero_of(Graph& graph, NodeId id);

/// Expressions that `id` may be a multiple of, the outermost first.
std::vector<NodeId> possible_factors(Graph& graph, NodeId id);

}  // namespace furca::expr
