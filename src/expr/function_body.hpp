#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// The part of an expression that depends on a function's arguments. A call costs only that much,
/// however large the rest is.
class FunctionBody {
 public:
  /// The arguments are `arity` symbols, which are consecutive nodes from `first_argument` on.
  FunctionBody(const Graph& graph, NodeId root, NodeId first_argument, std::size_t arity);

  [[nodiscard]] std::ptrdiff_t size() const { return std::ssize(dependent_); }

  NodeId call(Graph& graph, std::span<const NodeId> arguments) const;

 private:
  NodeId root_;
  std::vector<NodeId> dependent_;  // ascending, so the arguments come first
};

}  // namespace furca::expr
