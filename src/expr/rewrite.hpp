#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// Maps each node below `roots` to a value, operands first, and returns the values of the roots.
/// `visit(id, node, values)` is given the values of the node's operands, `absent` for none.
template <class Value, class Visit>
std::vector<Value> propagate(const Graph& graph, std::span<const NodeId> roots, Value absent,
                             Visit visit) {
  const std::vector<NodeId> order = graph.reachable(roots);
  std::vector<Value> values;
  values.reserve(order.size());
  const auto value_of = [&](NodeId id) -> Value {
    if (id == no_node) return absent;
    return values[std::lower_bound(order.begin(), order.end(), id) - order.begin()];
  };
  for (const NodeId id : order) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    values.push_back(visit(id, node, std::array<Value, 3>{value_of(a), value_of(b), value_of(c)}));
  }
  std::vector<Value> results;
  results.reserve(roots.size());
  for (const NodeId root : roots) results.push_back(value_of(root));
  return results;
}

/// Builds `roots` of `source` again in `target`, which may be the same graph. `replace(node)` sees
/// each node with its new operands, and returns what stands for it, or no_node to keep it.
template <class Replace>
std::vector<NodeId> rewrite(const Graph& source, std::span<const NodeId> roots, Graph& target,
                            Replace replace) {
  return propagate(source, roots, no_node, [&](NodeId, Node node, const Operands& operands) {
    node.operands = operands;
    if (const NodeId replacement = replace(node); replacement != no_node) return replacement;
    if (node.op == Op::constant) return target.constant(node.value);
    if (node.op == Op::symbol) return target.symbol(static_cast<std::ptrdiff_t>(node.value));
    return target.make(node.op, node.operands, node.value);
  });
}

/// `roots` with `replacements[k]` for symbol k. Symbols past its end, or given no_node, stay.
std::vector<NodeId> substitute(const Graph& source, std::span<const NodeId> roots, Graph& target,
                               std::span<const NodeId> replacements);

/// The numbers of the symbols in `root`, ascending.
std::vector<std::ptrdiff_t> symbols_in(const Graph& graph, NodeId root);

/// The value of `root` with `symbols[k]` for symbol k. For repeated use, see Program.
double evaluate(const Graph& graph, NodeId root, std::span<const double> symbols);

}  // namespace furca::expr
