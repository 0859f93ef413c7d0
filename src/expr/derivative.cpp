#include "expr/derivative.hpp"

#include <numbers>

#include "expr/rewrite.hpp"
#include "expr/series.hpp"
#include "expr/special.hpp"

namespace furca::expr {
namespace {

/// g'(a), where `node` is g(a) and has the id `self`.
NodeId outer_derivative(Graph& g, NodeId self, const Node& node) {
  const NodeId a = node.operands[0];
  const NodeId one = g.constant(1);
  const auto square = [&](NodeId u) { return g.multiply(u, u); };
  const auto inverse = [&](NodeId u) { return g.divide(one, u); };
  const auto inverse_root = [&](NodeId u) { return inverse(g.apply(Op::sqrt, u)); };
  switch (node.op) {
    case Op::negate: return g.constant(-1);
    case Op::exp: return self;
    case Op::expm1: return g.apply(Op::exp, a);
    case Op::log: return inverse(a);
    case Op::log1p: return inverse(g.add(one, a));
    case Op::sqrt: return g.divide(g.constant(0.5), self);
    case Op::sin: return g.apply(Op::cos, a);
    case Op::cos: return g.negate(g.apply(Op::sin, a));
    case Op::tan: return g.add(one, square(self));
    case Op::asin: return inverse_root(g.subtract(one, square(a)));
    case Op::acos: return g.negate(inverse_root(g.subtract(one, square(a))));
    case Op::atan: return inverse(g.add(one, square(a)));
    case Op::sinh: return g.apply(Op::cosh, a);
    case Op::cosh: return g.apply(Op::sinh, a);
    case Op::tanh: return g.subtract(one, square(self));
    case Op::asinh: return inverse_root(g.add(square(a), one));
    case Op::acosh: return inverse_root(g.subtract(square(a), one));
    case Op::atanh: return inverse(g.subtract(one, square(a)));
    case Op::erf:
    case Op::erfc:
      return g.multiply(g.constant((node.op == Op::erf ? 2 : -2) * std::numbers::inv_sqrtpi),
                        g.apply(Op::exp, g.negate(square(a))));
    case Op::series: return g.make(Op::series, node.operands, derivative_code(node.value));
    case Op::special: return special_derivative(g, self, node);
    default: return g.constant(0);  // the steps
  }
}

NodeId power_derivative(Graph& g, NodeId self, const Node& node, const Operands& rates) {
  const NodeId base = node.operands[0];
  const NodeId exponent = node.operands[1];
  const NodeId lower = g.power(base, g.subtract(exponent, g.constant(1)));
  const NodeId by_base = g.multiply(g.multiply(exponent, lower), rates[0]);
  if (g.is_constant(rates[1], 0)) return by_base;
  // x^p log x tends to 0 with x, where the product itself is 0 times infinity.
  const NodeId product = g.multiply(self, g.apply(Op::log, base));
  const NodeId by_exponent = g.select(g.apply(Op::is_zero, self), g.constant(0), product);
  return g.add(by_base, g.multiply(by_exponent, rates[1]));
}

/// The rate of `node`, from the rates of its operands.
NodeId chain_rule(Graph& g, NodeId self, const Node& node, const Operands& rates) {
  const auto [a, b, c] = node.operands;
  const auto [da, db, dc] = rates;
  switch (node.op) {
    case Op::add: return g.add(da, db);
    case Op::subtract: return g.subtract(da, db);
    case Op::multiply: return g.add(g.multiply(da, b), g.multiply(a, db));
    case Op::divide: return g.divide(g.subtract(da, g.multiply(self, db)), b);
    case Op::power: return power_derivative(g, self, node, rates);
    case Op::atan2:
      return g.divide(g.subtract(g.multiply(b, da), g.multiply(a, db)),
                      g.add(g.multiply(a, a), g.multiply(b, b)));
    case Op::delayed: return g.apply(Op::delayed, da, b);
    case Op::select:
    case Op::blend: return g.make(node.op, {a, db, dc});
    default: return g.multiply(outer_derivative(g, self, node), da);
  }
}

template <class RateOfSymbol>
std::vector<NodeId> differentiate(Graph& graph, std::span<const NodeId> roots,
                                  RateOfSymbol rate_of_symbol) {
  const NodeId zero = graph.constant(0);
  return propagate(graph, roots, zero, [&](NodeId id, const Node& node, const Operands& rates) {
    if (node.op == Op::symbol) {
      const NodeId rate = rate_of_symbol(static_cast<std::ptrdiff_t>(node.value));
      return rate == no_node ? zero : rate;
    }
    return rates == Operands{zero, zero, zero} ? zero : chain_rule(graph, id, node, rates);
  });
}

}  // namespace

NodeId derivative(Graph& graph, NodeId root, std::ptrdiff_t number) {
  const NodeId one = graph.constant(1);
  const auto rate = [&](std::ptrdiff_t other) { return other == number ? one : no_node; };
  return differentiate(graph, {&root, 1}, rate).front();
}

std::vector<NodeId> directional_derivative(Graph& graph, std::span<const NodeId> roots,
                                           std::span<const NodeId> direction) {
  return differentiate(graph, roots, [&](std::ptrdiff_t number) {
    return number < std::ssize(direction) ? direction[number] : no_node;
  });
}

}  // namespace furca::expr
