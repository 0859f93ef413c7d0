#include "expr/cancel.hpp"

#include <algorithm>
#include <cmath>

#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"
#include "expr/series.hpp"

namespace furca::expr {
namespace {

// The searches below give up on large expressions, so that reading a model stays linear.
constexpr int most_visits = 200;
constexpr std::size_t most_factors = 32;
constexpr std::size_t most_compared_symbols = 12;

/// g(u) as u times a `rest` that is regular at u = 0.
struct Zero {
  NodeId core;
  NodeId rest;
};

/// exp(a) - exp(b) and cos(a) - 1, with their kin, hide their zero in a difference.
std::optional<NodeId> as_product(Graph& g, const Node& node) {
  if (node.op != Op::subtract) return std::nullopt;
  const Node left = g[node.operands[0]];
  const Node right = g[node.operands[1]];
  if (left.op == Op::exp && right.op == Op::exp) {
    const NodeId gap = g.subtract(left.operands[0], right.operands[0]);
    return g.multiply(node.operands[1], g.apply(Op::expm1, gap));
  }
  const bool one_first = g.is_constant(node.operands[0], 1);
  if (!one_first && !g.is_constant(node.operands[1], 1)) return std::nullopt;
  const Node other = one_first ? right : left;
  if (other.op != Op::cos && other.op != Op::cosh) return std::nullopt;
  const bool circular = other.op == Op::cos;
  const NodeId half = g.multiply(g.constant(0.5), other.operands[0]);
  const NodeId sine = g.apply(circular ? Op::sin : Op::sinh, half);
  return g.multiply(g.constant(one_first == circular ? 2 : -2), g.multiply(sine, sine));
}

std::optional<Zero> zero_of(Graph& g, const Node& node) {
  const NodeId u = node.operands[0];
  if (has_series(node.op)) return Zero{u, over_argument(g, node.op, u)};
  if (node.op != Op::tan && node.op != Op::tanh) return std::nullopt;
  const bool circular = node.op == Op::tan;
  const NodeId near = g.divide(over_argument(g, circular ? Op::sin : Op::sinh, u),
                               g.apply(circular ? Op::cos : Op::cosh, u));
  return Zero{u, g.make(Op::blend, {u, near, g.divide(g.apply(node.op, u), u)})};
}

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

/// What can be a multiple of another expression without showing it as a factor.
bool may_hide_a_factor(const Graph& graph, NodeId id) {
  const Op op = graph[id].op;
  return op == Op::add || op == Op::subtract || op == Op::symbol;
}

class Divider {
 public:
  Divider(Graph& graph, NodeId factor) : g_(graph), factor_(factor) {}

  std::optional<NodeId> divide(NodeId id) {
    if (id == factor_) return g_.constant(1);
    if (g_.is_constant(id, 0)) return id;
    if (++visits_ > most_visits) return std::nullopt;
    if (const auto quotient = divide_parts(id)) return quotient;
    if (const auto product = as_product(g_, g_[id])) return divide(*product);
    if (!may_hide_a_factor(g_, id)) return std::nullopt;
    return proportion(g_, id, factor_);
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
        if (const auto both = divide_both(a, b)) return g_.apply(node.op, both->first, both->second);
        return std::nullopt;
      case Op::select:
        if (const auto both = divide_both(b, c)) return g_.select(a, both->first, both->second);
        return std::nullopt;
      default: return divide_function(node);
    }
  }

  std::optional<std::pair<NodeId, NodeId>> divide_both(NodeId a, NodeId b) {
    const auto first = divide(a);
    const auto second = first ? divide(b) : std::nullopt;
    if (!first || !second) return std::nullopt;
    return std::pair{*first, *second};
  }

  std::optional<NodeId> divide_function(const Node& node) {
    if (!has_series(node.op) && node.op != Op::tan && node.op != Op::tanh) return std::nullopt;
    const auto inner = divide(node.operands[0]);
    const auto zero = inner ? zero_of(g_, node) : std::nullopt;
    if (!inner || !zero) return std::nullopt;
    return g_.multiply(*inner, zero->rest);
  }

  Graph& g_;
  NodeId factor_;
  int visits_ = 0;
};

/// A product of `above` over a product of `below`.
struct Fraction {
  std::vector<NodeId> above;
  std::vector<NodeId> below;
};

void collect_factors(Graph& g, NodeId id, bool is_above, Fraction& fraction, int depth = 0) {
  const Node node = g[id];
  const bool has_room = fraction.above.size() + fraction.below.size() + depth < most_factors;
  if (has_room && (node.op == Op::multiply || node.op == Op::divide)) {
    collect_factors(g, node.operands[0], is_above, fraction, depth + 1);
    collect_factors(g, node.operands[1], is_above == (node.op == Op::multiply), fraction, depth + 1);
  } else if (has_room && node.op == Op::negate) {
    fraction.above.push_back(g.constant(-1));
    collect_factors(g, node.operands[0], is_above, fraction, depth + 1);
  } else if (const auto product = has_room && !is_above ? as_product(g, node) : std::nullopt) {
    collect_factors(g, *product, is_above, fraction, depth + 1);
  } else {
    (is_above ? fraction.above : fraction.below).push_back(id);
  }
}

NodeId product_of(Graph& g, std::span<const NodeId> factors) {
  NodeId product = g.constant(1);
  for (const NodeId factor : factors) product = g.multiply(product, factor);
  return product;
}

/// Divides one of `above` by `factor`, if that can be done exactly.
bool cancel_factor(Graph& g, NodeId factor, std::vector<NodeId>& above) {
  if (g[factor].op == Op::constant) return false;
  for (NodeId& candidate : above) {
    if (const auto quotient = exact_quotient(g, candidate, factor)) {
      candidate = *quotient;
      return true;
    }
  }
  return false;
}

/// Cancels the zeros of `below` against `above`; returns whether there were any.
bool cancel_zeros(Graph& g, NodeId& below, std::vector<NodeId>& above) {
  if (cancel_factor(g, below, above)) {
    below = g.constant(1);
    return true;
  }
  const auto zero = zero_of(g, g[below]);
  if (!zero) return false;
  Fraction core;
  collect_factors(g, zero->core, true, core);
  bool cancelled = false;
  for (NodeId& factor : core.above) {
    if (cancel_factor(g, factor, above)) {
      factor = g.constant(1);
      cancelled = true;
    }
  }
  if (cancelled) {
    below = g.multiply(zero->rest, g.divide(product_of(g, core.above), product_of(g, core.below)));
  }
  return cancelled;
}

NodeId cancel_in_product(Graph& g, NodeId id) {
  Fraction fraction;
  collect_factors(g, id, true, fraction);
  bool cancelled = false;
  for (NodeId& below : fraction.below) cancelled |= cancel_zeros(g, below, fraction.above);
  if (!cancelled) return id;
  return g.divide(product_of(g, fraction.above), product_of(g, fraction.below));
}

bool is_piecewise(const Graph& graph, NodeId root) {
  const auto nodes = graph.reachable({&root, 1});
  return std::any_of(nodes.begin(), nodes.end(), [&](NodeId id) {
    return graph[id].op == Op::at_least_zero || graph[id].op == Op::above_zero;
  });
}

/// Whether two smooth expressions agree, to rounding, at points in general position.
bool agree(const Graph& graph, NodeId a, NodeId b, std::span<const std::ptrdiff_t> symbols) {
  std::vector<double> point(symbols.back() + 1);
  double seed = 0;
  for (const double size : {1.0, 1e-9, 1e9}) {
    for (const auto symbol : symbols) {
      seed = std::fmod(seed + 0.6180339887498949, 1.0);
      point[symbol] = size * (0.3 + seed);
    }
    const double first = evaluate(graph, a, point);
    const double second = evaluate(graph, b, point);
    if (size != 1 && !std::isfinite(first)) continue;
    if (!(std::abs(first - second) <= 1e-13 * std::abs(first))) return false;
  }
  return true;
}

}  // namespace

std::optional<NodeId> proportion(Graph& graph, NodeId a, NodeId b) {
  if (!is_small(graph, a) || !is_small(graph, b)) return std::nullopt;
  const auto in_a = symbols_in(graph, a);
  const auto in_b = symbols_in(graph, b);
  if (in_b.empty() || in_a.size() > most_compared_symbols ||
      !std::includes(in_a.begin(), in_a.end(), in_b.begin(), in_b.end()) ||
      is_piecewise(graph, a) || is_piecewise(graph, b)) {
    return std::nullopt;
  }
  for (const auto symbol : in_b) {
    const NodeId ratio = graph.divide(derivative(graph, a, symbol), derivative(graph, b, symbol));
    const auto in_ratio = symbols_in(graph, ratio);
    if (std::binary_search(in_ratio.begin(), in_ratio.end(), symbol)) continue;
    if (agree(graph, a, graph.multiply(ratio, b), in_a)) return ratio;
    break;
  }
  return std::nullopt;
}

std::optional<NodeId> exact_quotient(Graph& graph, NodeId numerator, NodeId factor) {
  return Divider(graph, factor).divide(numerator);
}

std::vector<NodeId> remove_singularities(Graph& graph, std::span<const NodeId> roots) {
  const auto visit = [&](NodeId id, const Node& node, const Operands& operands) {
    // A blend is the result of an earlier pass, and its far side is a quotient on purpose.
    if (node.op == Op::constant || node.op == Op::symbol || node.op == Op::blend) return id;
    const NodeId rebuilt = operands == node.operands ? id : graph.make(node.op, operands, node.value);
    const bool is_product = node.op == Op::multiply || node.op == Op::divide;
    return is_product ? cancel_in_product(graph, rebuilt) : rebuilt;
  };
  return propagate(graph, roots, no_node, visit);
}

}  // namespace furca::expr
