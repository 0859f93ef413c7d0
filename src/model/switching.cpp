#include "model/switching.hpp"

#include <map>

#include "expr/cancel.hpp"
#include "expr/rewrite.hpp"

namespace furca::model {

using expr::NodeId;
using expr::Op;

std::vector<NodeId> separate_pieces(expr::Graph& graph, std::vector<NodeId>& rates,
                                    std::ptrdiff_t first_mode) {
  std::vector<NodeId> surfaces;
  std::map<std::vector<std::ptrdiff_t>, std::vector<std::ptrdiff_t>> by_symbols;

  const auto mode_of = [&](NodeId surface) {
    auto& candidates = by_symbols[expr::symbols_in(graph, surface)];
    for (const std::ptrdiff_t k : candidates) {
      const NodeId mode = graph.symbol(first_mode + k);
      if (surface == surfaces[k]) return mode;
      const auto ratio = expr::proportion(graph, surface, surfaces[k]);
      if (const auto factor = ratio ? graph.constant_value(*ratio) : std::nullopt) {
        return *factor > 0 ? mode : graph.subtract(graph.constant(1), mode);
      }
    }
    candidates.push_back(std::ssize(surfaces));
    surfaces.push_back(surface);
    return graph.symbol(first_mode + candidates.back());
  };

  rates = expr::rewrite(graph, rates, graph, [&](const expr::Node& node) {
    const bool compares = node.op == Op::at_least_zero || node.op == Op::above_zero;
    if (!compares || graph.constant_value(node.operands[0])) return expr::no_node;
    return mode_of(node.operands[0]);
  });
  return surfaces;
}

}  // namespace furca::model
