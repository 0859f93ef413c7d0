#include "model/switching.hpp"

#include <algorithm>
#include <map>

#include "expr/cancel.hpp"
#include "expr/rewrite.hpp"

namespace furca::model {

using expr::NodeId;
using expr::Op;

std::vector<NodeId> separate_pieces(expr::Graph& graph, std::vector<NodeId>& rates,
                                    std::ptrdiff_t first_mode, const std::vector<bool>& is_held) {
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
    const NodeId argument = node.operands[0];
    const bool stays =
        std::ranges::all_of(expr::symbols_in(graph, argument), [&](std::ptrdiff_t symbol) {
          return symbol < std::ssize(is_held) && is_held[static_cast<std::size_t>(symbol)];
        });
    return mode_of(stays ? graph.subtract(graph.apply(node.op, argument), graph.constant(0.5))
                         : argument);
  });
  return surfaces;
}

}  // namespace furca::model
