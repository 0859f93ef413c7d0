#include "expr/cancel.hpp"

#include <algorithm>

#include "expr/singularity_remover.hpp"
#include "expr/zeros.hpp"

namespace furca::expr {
namespace {

constexpr int highest_multiplicity = 4;

NodeId product_of(Graph& graph, std::span<const NodeId> first, std::span<const NodeId> second) {
  NodeId product = graph.constant(1);
  for (const auto factors : {first, second}) {
    for (const NodeId factor : factors) product = graph.multiply(product, factor);
  }
  return product;
}

}  // namespace

NodeId SingularityRemover::clean(NodeId root) {
  if (cleaned(root) != no_node) return cleaned(root);
  std::vector<NodeId> waiting{root};
  while (!waiting.empty()) {
    const NodeId id = waiting.back();
    const Node node = graph_[id];
    // A blend is the result of an earlier pass, and its far side is a quotient on purpose.
    if (node.operands[0] == no_node || node.op == Op::blend) cleaned(id) = id;
    if (cleaned(id) != no_node) {
      waiting.pop_back();
      continue;
    }
    Operands operands = node.operands;
    for (NodeId& operand : operands) {
      if (operand == no_node) continue;
      if (cleaned(operand) == no_node) waiting.push_back(operand);
      operand = cleaned(operand);
    }
    if (waiting.back() != id) continue;
    const NodeId rebuilt =
        operands == node.operands ? id : graph_.make(node.op, operands, node.value);
    const NodeId result = cancel_in_product(rebuilt);
    cleaned(result) = result;
    cleaned(id) = result;
  }
  return cleaned(root);
}

NodeId& SingularityRemover::cleaned(NodeId id) {
  cleaned_.resize(static_cast<std::size_t>(graph_.size()), no_node);
  return cleaned_[static_cast<std::size_t>(id)];
}

NodeId SingularityRemover::cancel_in_product(NodeId id) {
  const Node node = graph_[id];
  if (node.op == Op::negate) {
    // Building a product moves its sign outside, where it would hide the product from this pass.
    const NodeId inner = node.operands[0];
    const NodeId known = cleaned(inner);
    return graph_.negate(known != no_node ? known : cancel_in_product(inner));
  }
  if (node.op != Op::multiply && node.op != Op::divide) return id;
  Fraction left = factors_of(graph_, node.operands[0]);
  Fraction right = factors_of(graph_, node.operands[1]);
  if (node.op == Op::divide) right.above.swap(right.below);
  // Each operand is clean by itself, so only pairs across the two are new.
  const bool first = cancel_between(left.above, right.below);
  const bool second = cancel_between(right.above, left.below);
  if (!first && !second) return id;
  const NodeId numerator = product_of(graph_, left.above, right.above);
  return graph_.divide(numerator, product_of(graph_, left.below, right.below));
}

bool SingularityRemover::cancel_between(std::span<NodeId> above, std::span<NodeId> below) {
  std::uint64_t symbols_above = 0;
  for (const NodeId factor : above) symbols_above |= symbol_mask(factor);
  bool cancelled = false;
  for (NodeId& divisor : below) {
    if ((symbol_mask(divisor) & symbols_above) == 0) continue;
    for (const NodeId factor : possible_factors(graph_, divisor)) {
      for (int k = 0; k < highest_multiplicity && cancel_factor(factor, above, divisor); ++k) {
        cancelled = true;
      }
    }
  }
  return cancelled;
}

bool SingularityRemover::cancel_factor(NodeId factor, std::span<NodeId> above, NodeId& below) {
  const std::uint64_t needed = symbol_mask(factor);
  std::optional<NodeId> rest_below;
  for (NodeId& candidate : above) {
    if ((symbol_mask(candidate) & needed) != needed) continue;
    if (!rest_below) rest_below = exact_quotient(graph_, below, factor);
    if (!rest_below) return false;
    if (const auto rest_above = exact_quotient(graph_, candidate, factor)) {
      candidate = *rest_above;
      below = *rest_below;
      return true;
    }
  }
  return false;
}

std::uint64_t SingularityRemover::symbol_mask(NodeId id) {
  while (std::ssize(masks_) <= id) {
    const Node node = graph_[static_cast<NodeId>(masks_.size())];
    std::uint64_t mask = 0;
    if (node.op == Op::symbol)
      mask = std::uint64_t{1} << (static_cast<std::uint64_t>(node.value) % 64);
    for (const NodeId operand : node.operands) {
      if (operand != no_node) mask |= masks_[static_cast<std::size_t>(operand)];
    }
    masks_.push_back(mask);
  }
  return masks_[static_cast<std::size_t>(id)];
}

}  // namespace furca::expr
