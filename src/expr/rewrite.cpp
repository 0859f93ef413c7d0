#include "expr/rewrite.hpp"

#include "expr/operations.hpp"

namespace furca::expr {

std::vector<NodeId> substitute(const Graph& source, std::span<const NodeId> roots, Graph& target,
                               std::span<const NodeId> replacements) {
  return rewrite(source, roots, target, [&](const Node& node) {
    if (node.op != Op::symbol) return no_node;
    const auto number = static_cast<std::size_t>(node.value);
    return number < replacements.size() ? replacements[number] : no_node;
  });
}

std::vector<std::ptrdiff_t> symbols_in(const Graph& graph, NodeId root) {
  std::vector<std::ptrdiff_t> numbers;
  for (const NodeId id : graph.reachable({&root, 1})) {
    if (graph[id].op == Op::symbol) numbers.push_back(static_cast<std::ptrdiff_t>(graph[id].value));
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

double evaluate(const Graph& graph, NodeId root, std::span<const double> symbols) {
  const auto value_of = [&](NodeId, const Node& node, const std::array<double, 3>& operands) {
    if (node.op == Op::symbol) return symbols[static_cast<std::size_t>(node.value)];
    return compute(node.op, operands[0], operands[1], operands[2], node.value);
  };
  return propagate(graph, {&root, 1}, 0.0, value_of).front();
}

}  // namespace furca::expr
