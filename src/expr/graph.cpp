#include "expr/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <queue>
#include <utility>

#include "expr/operations.hpp"

namespace furca::expr {
namespace {

constexpr int largest_expanded_power = 64;

std::uint64_t hash_of(const Node& node) {
  constexpr std::uint64_t odd = 0x9E3779B97F4A7C15;
  auto hash = std::bit_cast<std::uint64_t>(node.value) ^ static_cast<std::uint64_t>(node.op);
  for (const NodeId operand : node.operands) {
    hash = (std::rotl(hash, 29) ^ static_cast<std::uint32_t>(operand)) * odd;
  }
  return hash ^ (hash >> 32U);
}

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.operands == b.operands &&
         std::bit_cast<std::uint64_t>(a.value) == std::bit_cast<std::uint64_t>(b.value);
}

Node binary(Op op, NodeId a, NodeId b) {
  return {op, {a, b, no_node}};
}

}  // namespace

NodeId Graph::intern(const Node& node) {
  const auto slot_of = [this](const Node& sought) -> NodeId& {
    const std::size_t mask = table_.size() - 1;
    std::size_t slot = hash_of(sought) & mask;
    while (table_[slot] != no_node && !same(nodes_[table_[slot]], sought)) slot = (slot + 1) & mask;
    return table_[slot];
  };
  if (2 * nodes_.size() >= table_.size()) {
    table_.assign(std::max<std::size_t>(256, 4 * table_.size()), no_node);
    for (NodeId id = 0; id < size(); ++id) slot_of(nodes_[id]) = id;
  }
  NodeId& slot = slot_of(node);
  if (slot == no_node) {
    slot = static_cast<NodeId>(nodes_.size());
    nodes_.push_back(node);
  }
  return slot;
}

NodeId Graph::fold(const Node& node) {
  std::array<double, 3> values{};
  for (std::size_t i = 0; i < values.size() && node.operands[i] != no_node; ++i) {
    const auto value = constant_value(node.operands[i]);
    if (!value) return intern(node);
    values[i] = *value;
  }
  return constant(compute(node.op, values[0], values[1], values[2], node.value));
}

NodeId Graph::constant(double value) {
  return intern({.op = Op::constant, .value = value == 0 ? 0.0 : value});  // one zero, unsigned
}

NodeId Graph::symbol(std::ptrdiff_t number) {
  return intern({.op = Op::symbol, .value = static_cast<double>(number)});
}

std::optional<double> Graph::constant_value(NodeId id) const {
  if (nodes_[id].op != Op::constant) return std::nullopt;
  return nodes_[id].value;
}

bool Graph::is_constant(NodeId id, double value) const {
  return nodes_[id].op == Op::constant && nodes_[id].value == value;
}

NodeId Graph::make(Op op, Operands operands, double value) {
  const auto [a, b, c] = operands;
  switch (op) {
    case Op::add: return add(a, b);
    case Op::subtract: return subtract(a, b);
    case Op::multiply: return multiply(a, b);
    case Op::divide: return divide(a, b);
    case Op::negate: return negate(a);
    case Op::power: return power(a, b);
    case Op::select: return select(a, b, c);
    case Op::sin:
    case Op::cos:
    case Op::log:
    case Op::sqrt: return function(op, a);
    case Op::delayed:
      return nodes_[a].op == Op::constant || is_constant(b, 0) ? a : fold({op, operands});
    case Op::blend: return b == c ? b : fold({op, operands});
    default: return fold({op, operands, value});
  }
}

NodeId Graph::add(NodeId a, NodeId b) {
  if (is_constant(a, 0)) return b;
  if (is_constant(b, 0)) return a;
  if (nodes_[b].op == Op::negate) return subtract(a, nodes_[b].operands[0]);
  if (nodes_[a].op == Op::negate) return subtract(b, nodes_[a].operands[0]);
  if (is_constant(a, -1)) std::swap(a, b);
  if (is_constant(b, -1) && nodes_[a].op == Op::exp) return subtract(a, constant(1));
  return fold(binary(Op::add, std::min(a, b), std::max(a, b)));
}

NodeId Graph::subtract(NodeId a, NodeId b) {
  if (is_constant(b, 0)) return a;
  if (is_constant(a, 0)) return negate(b);
  if (a == b && nodes_[a].op != Op::constant) return constant(0);
  if (nodes_[b].op == Op::negate) return add(a, nodes_[b].operands[0]);
  // exp(u) - 1 would lose every digit for a tiny u, as in a population near extinction.
  if (is_constant(b, 1) && nodes_[a].op == Op::exp) return apply(Op::expm1, nodes_[a].operands[0]);
  if (is_constant(a, 1) && nodes_[b].op == Op::exp) return negate(subtract(b, a));
  return fold(binary(Op::subtract, a, b));
}

NodeId Graph::multiply(NodeId a, NodeId b) {
  if (nodes_[a].op == Op::constant && nodes_[b].op == Op::constant) {
    return fold(binary(Op::multiply, a, b));
  }
  if (nodes_[b].op == Op::constant) std::swap(a, b);
  if (is_constant(a, 0)) return a;
  if (is_constant(a, 1)) return b;
  if (is_constant(a, -1)) return negate(b);
  if (nodes_[a].op == Op::negate) return negate(multiply(nodes_[a].operands[0], b));
  if (nodes_[b].op == Op::negate) return negate(multiply(a, nodes_[b].operands[0]));
  return intern(binary(Op::multiply, std::min(a, b), std::max(a, b)));
}

NodeId Graph::divide(NodeId a, NodeId b) {
  if (is_constant(b, 1) || (is_constant(a, 0) && nodes_[b].op != Op::constant)) return a;
  if (nodes_[a].op == Op::negate) return negate(divide(nodes_[a].operands[0], b));
  if (nodes_[b].op == Op::negate) return negate(divide(a, nodes_[b].operands[0]));
  return fold(binary(Op::divide, a, b));
}

NodeId Graph::negate(NodeId a) {
  if (nodes_[a].op == Op::negate) return nodes_[a].operands[0];
  return fold({Op::negate, {a, no_node, no_node}});
}

NodeId Graph::integer_power(NodeId base, int exponent) {
  if (exponent < 0) return divide(constant(1), integer_power(base, -exponent));
  if (exponent == 0) return constant(1);
  const NodeId half = integer_power(base, exponent / 2);
  const NodeId square = multiply(half, half);
  return exponent % 2 == 0 ? square : multiply(square, base);
}

NodeId Graph::power(NodeId base, NodeId exponent) {
  const auto value = constant_value(exponent);
  if (value && nodes_[base].op != Op::constant) {
    if (*value == std::round(*value) && std::abs(*value) <= largest_expanded_power) {
      return integer_power(base, static_cast<int>(*value));
    }
    if (*value == 0.5) return function(Op::sqrt, base);
  }
  return fold(binary(Op::power, base, exponent));
}

namespace {

/// The sine or cosine of an `angle` that is a plain fraction of pi, but for rounding. It is the
/// same to the last digit for all angles of like value, as a ring's symmetry needs.
std::optional<double> wave_at_fraction(Op op, double angle) {
  constexpr double largest_term = 1e4;
  const double half_turns = angle / std::numbers::pi;
  const double size = std::abs(half_turns);
  // The convergents of its continued fraction.
  std::array<double, 2> earlier{1, 0};
  std::array<double, 2> now{std::floor(size), 1};
  for (double rest = size - now[0]; now[0] <= largest_term && now[1] <= largest_term;) {
    if (std::abs(now[0] / now[1] - size) <= 4 * std::numeric_limits<double>::epsilon() * size) {
      // `floor` relies on the sign that rounding gives to the sine of half a turn.
      if (op == Op::sin && now == std::array{1.0, 1.0}) break;
      // In these units, `quarter` is a quarter of a turn.
      const double quarter = now[1];
      const double place = std::remainder(
          2 * std::copysign(now[0], angle) + (op == Op::cos ? quarter : 0), 4 * quarter);
      const double nearest = std::min(std::abs(place), 2 * quarter - std::abs(place));
      return std::copysign(std::sin(nearest / quarter * std::numbers::pi / 2), place) + 0.0;
    }
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    earlier = std::exchange(now, {term * now[0] + earlier[0], term * now[1] + earlier[1]});
  }
  return std::nullopt;
}

}  // namespace

NodeId Graph::function(Op op, NodeId a) {
  const Node argument = nodes_[a];
  const NodeId left = argument.operands[0];
  const NodeId right = argument.operands[1];
  // sqrt(x^2) has a corner, which only abs makes visible.
  if (op == Op::sqrt && argument.op == Op::multiply && left == right) return abs(left);
  if (op == Op::log && argument.op == Op::add) {
    if (is_constant(left, 1)) return apply(Op::log1p, right);
    if (is_constant(right, 1)) return apply(Op::log1p, left);
  }
  if (argument.op == Op::constant && (op == Op::sin || op == Op::cos)) {
    if (const auto value = wave_at_fraction(op, argument.value)) return constant(*value);
  }
  return fold({op, {a, no_node, no_node}});
}

NodeId Graph::select(NodeId condition, NodeId if_true, NodeId if_false) {
  if (const auto value = constant_value(condition)) return *value != 0 ? if_true : if_false;
  if (if_true == if_false) return if_true;
  return intern({Op::select, {condition, if_true, if_false}});
}

NodeId Graph::abs(NodeId a) {
  return select(apply(Op::at_least_zero, a), a, negate(a));
}

NodeId Graph::max(NodeId a, NodeId b) {
  return select(apply(Op::at_least_zero, subtract(a, b)), a, b);
}

NodeId Graph::min(NodeId a, NodeId b) {
  return select(apply(Op::at_least_zero, subtract(a, b)), b, a);
}

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots) const {
  std::vector<NodeId> found;
  if (roots.size() * 1024 >= nodes_.size()) {
    std::vector<char> is_used(nodes_.size() + 1);  // with room for no_node
    for (const NodeId root : roots) is_used[root + 1] = 1;
    for (NodeId id = roots.empty() ? no_node : *std::max_element(roots.begin(), roots.end());
         id >= 0; --id) {
      if (is_used[id + 1] == 0) continue;
      found.push_back(id);
      for (const NodeId operand : nodes_[id].operands) is_used[operand + 1] = 1;
    }
    std::reverse(found.begin(), found.end());
    return found;
  }
  // Going from the highest index down meets all copies of a node in a row, so the cost depends on
  // the expressions alone, and not on the size of the graph.
  std::priority_queue<NodeId> waiting(roots.begin(), roots.end());
  while (!waiting.empty()) {
    const NodeId id = waiting.top();
    waiting.pop();
    if (!found.empty() && found.back() == id) continue;
    found.push_back(id);
    for (const NodeId operand : nodes_[id].operands) {
      if (operand != no_node) waiting.push(operand);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace furca::expr
