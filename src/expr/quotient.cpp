#include <algorithm>
#include <utility>

#include "expr/cancel.hpp"
#include "expr/derivative.hpp"
#include "expr/identity.hpp"
#include "expr/rewrite.hpp"
#include "expr/zeros.hpp"

namespace furca::expr {
namespace {

// The searches below give up on large expressions, so that reading a model stays linear.
constexpr int most_visits = 200;

bool is_small(const Graph& graph, NodeId root) {
  std::vector<NodeId> waiting{root};
  for (int visits = 0; visits < most_visits; ++visits) {
    if (waiting.empty()) return true;
    const Node node = graph[waiting.back()];
    waiting.pop_back();
    for (const NodeId operand : node.operands) {
      if (operand != no_node) waiting.push_back(operand);
    }
  }
  return false;
}

class Divider {
 public:
  Divider(Graph& graph, NodeId factor) : g_(graph), factor_(factor) {}

  std::optional<NodeId> divide(NodeId id) {
    if (id == factor_) return g_.constant(1);
    if (g_.is_constant(id, 0)) return id;
    if (++visits_ > most_visits) return std::nullopt;
    if (const auto quotient = divide_parts(id)) return quotient;
    if (visits_ > most_visits) return std::nullopt;
    if (const auto zero = zero_of(g_, id)) {
      if (const auto inner = divide(zero->core))
        return blend(zero->core, g_.multiply(*inner, zero->rest), id);
    }
    return may_hide_the_factor(id) ? proportion(g_, id, factor_) : std::nullopt;
  }

 private:
  std::optional<NodeId> divide_parts(NodeId id) {
    const Node node = g_[id];
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::multiply:
        if (const auto left = divide(a)) return g_.multiply(*left, b);
        if (const auto right = divide(b)) return g_.multiply(a, *right);
        return std::nullopt;
      case Op::negate:
      case Op::divide:
        if (const auto first = divide(a)) return g_.make(node.op, {*first, b, no_node});
        return std::nullopt;
      case Op::add:
      case Op::subtract:
        if (const auto both = divide_both(a, b))
          return g_.apply(node.op, both->first, both->second);
        return std::nullopt;
      case Op::select:
        if (const auto both = divide_both(b, c)) return g_.select(a, both->first, both->second);
        return std::nullopt;
      case Op::blend:
        if (const auto both = divide_both(a, b)) return blend(a, both->second, c);
        return std::nullopt;
      case Op::sqrt:
      case Op::power: return divide_power(a, node.op == Op::sqrt ? g_.constant(0.5) : b);
      default: return std::nullopt;
    }
  }

  std::optional<NodeId> divide_power(NodeId base, NodeId exponent) {
    const auto inner = g_.constant_value(exponent).value_or(1) > 0 ? divide(base) : std::nullopt;
    if (!inner) return std::nullopt;
    return g_.multiply(*inner, g_.power(base, g_.subtract(exponent, g_.constant(1))));
  }

  std::optional<std::pair<NodeId, NodeId>> divide_both(NodeId a, NodeId b) {
    const auto first = divide(a);
    const auto second = first ? divide(b) : std::nullopt;
    if (!first || !second) return std::nullopt;
    return std::pair{*first, *second};
  }

  /// Away from the zero of `core`, a multiple of the factor, the plain quotient is safe, and it
  /// cannot overflow where the expression as written does not.
  NodeId blend(NodeId core, NodeId near, NodeId numerator) {
    return g_.make(Op::blend, {core, near, g_.divide(numerator, factor_)});
  }

  [[nodiscard]] bool may_hide_the_factor(NodeId id) const {
    const Op op = g_[id].op;
    return op == Op::add || op == Op::subtract ||
           (op == Op::symbol && g_[factor_].op != Op::symbol);
  }

  Graph& g_;
  NodeId factor_;
  int visits_ = 0;
};

}  // namespace

std::optional<NodeId> proportion(Graph& graph, NodeId a, NodeId b) {
  if (!is_small(graph, a) || !is_small(graph, b)) return std::nullopt;
  const auto in_a = symbols_in(graph, a);
  const auto in_b = symbols_in(graph, b);
  if (!std::includes(in_a.begin(), in_a.end(), in_b.begin(), in_b.end())) return std::nullopt;
  for (const auto symbol : in_b) {
    const NodeId slope = derivative(graph, b, symbol);
    if (graph.is_constant(slope, 0)) continue;
    const NodeId ratio = graph.divide(derivative(graph, a, symbol), slope);
    const auto in_ratio = symbols_in(graph, ratio);
    if (std::binary_search(in_ratio.begin(), in_ratio.end(), symbol)) continue;
    if (is_product(graph, a, ratio, b)) return ratio;
    break;
  }
  return std::nullopt;
}

std::optional<NodeId> exact_quotient(Graph& graph, NodeId numerator, NodeId factor) {
  return Divider(graph, factor).divide(numerator);
}

}  // namespace furca::expr
