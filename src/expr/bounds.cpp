#include "expr/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace furca::expr {
namespace {

/// Of `combine`, which is monotonic in each operand.
Bounds at_corners(Bounds a, Bounds b, double (*combine)(double, double)) {
  const auto [low, high] = std::minmax({combine(a.low, b.low), combine(a.low, b.high),
                                        combine(a.high, b.low), combine(a.high, b.high)});
  return {low, high};
}

/// An infinite bound is never reached, so zero times it is zero.
double bound_of_product(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

std::optional<Bounds> bounds_after(Op op, Bounds a, Bounds b) {
  switch (op) {
    case Op::add: return Bounds{a.low + b.low, a.high + b.high};
    case Op::subtract: return Bounds{a.low - b.high, a.high - b.low};
    case Op::negate: return Bounds{-a.high, -a.low};
    case Op::multiply: return at_corners(a, b, bound_of_product);
    case Op::divide:
      if (b.low <= 0 && b.high >= 0) return std::nullopt;
      return at_corners(a, {1 / b.high, 1 / b.low}, bound_of_product);
    case Op::power:
      if (a.low < 0 || b.low <= 0) return std::nullopt;
      return at_corners(a, b,
                        [](double base, double exponent) { return std::pow(base, exponent); });
    case Op::sqrt:
      if (a.low < 0) return std::nullopt;
      return Bounds{std::sqrt(a.low), std::sqrt(a.high)};
    case Op::exp: return Bounds{std::exp(a.low), std::exp(a.high)};
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<Bounds> bounds_of(const Graph& graph, NodeId root, std::span<const Bounds> symbols) {
  const std::vector<NodeId> order = graph.reachable({&root, 1});
  std::vector<Bounds> found;
  const auto known = [&](NodeId id) {
    return id == no_node ? Bounds{} : found[std::ranges::lower_bound(order, id) - order.begin()];
  };
  for (const NodeId id : order) {
    const auto [op, operands, value] = graph[id];
    const auto next = op == Op::constant ? Bounds{value, value}
                      : op == Op::symbol ? symbols[static_cast<std::size_t>(value)]
                                         : bounds_after(op, known(operands[0]), known(operands[1]));
    if (!next || !(next->low <= next->high)) return std::nullopt;
    found.push_back(*next);
  }
  return found.back();
}

}  // namespace furca::expr
