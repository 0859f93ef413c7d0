#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// Cancels the zeros that a numerator and its denominator share, so that v/(1 - exp(-v)) has the
/// right value and derivatives at and near v = 0. Use it before taking derivatives, which hide the
/// factors. The graph may grow between calls, and no node is looked at twice.
class SingularityRemover {
 public:
  explicit SingularityRemover(Graph& graph) : graph_(graph) {}

  NodeId clean(NodeId root);

 private:
  NodeId& cleaned(NodeId id);
  NodeId cancel_in_product(NodeId id);
  bool cancel_between(std::span<NodeId> above, std::span<NodeId> below);
  bool cancel_factor(NodeId factor, std::span<NodeId> above, NodeId& below);
  std::uint64_t symbol_mask(NodeId id);

  Graph& graph_;
  std::vector<NodeId> cleaned_;       // by node; no_node where not yet known
  std::vector<std::uint64_t> masks_;  // by node; bit k % 64 is set if it holds symbol k
};

}  // namespace furca::expr
