#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace furca::expr {

/// An expression: an index into its Graph. Operands always have lower indices than their users,
/// so no pass over a graph needs recursion.
using NodeId = std::int32_t;
inline constexpr NodeId no_node = -1;

enum class Op : std::uint8_t {
  constant,
  symbol,
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  negate,
  exp,
  expm1,
  log,
  log1p,
  sqrt,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  erfc,
  floor,          ///< only where it is constant nearby, or its jumps cancel; see `floor_of`
  at_least_zero,  ///< 1 or 0; with above_zero, the only source of corners and jumps
  above_zero,
  is_zero,
  select,   ///< the second operand where the first is not 0, else the third
  series,   ///< a Taylor polynomial of series.hpp, named by the node's `value`
  blend,    ///< the second operand where the first is within series_radius of 0, else the third
  special,  ///< a function of special.hpp, named by the node's `value`, of an argument and an order
  /// The first operand, as it was the second ago; see model/delays.hpp. No solver sees it. Its
  /// computed value is only a stand-in, which is not the present one.
  delayed,
};

using Operands = std::array<NodeId, 3>;

struct Node {
  Op op = Op::constant;
  Operands operands{no_node, no_node, no_node};
  double value = 0;  ///< a constant, a symbol's number, or the code of a series or function
};

/// Expressions that share their common parts. Building the same expression twice gives the same
/// NodeId; constants are folded, and trivial operations vanish.
class Graph {
 public:
  NodeId constant(double value);
  NodeId symbol(std::ptrdiff_t number);

  /// Any operation but `constant` and `symbol`, simplified.
  NodeId make(Op op, Operands operands, double value = 0);

  NodeId apply(Op function, NodeId a) { return make(function, {a, no_node, no_node}); }
  NodeId apply(Op function, NodeId a, NodeId b) { return make(function, {a, b, no_node}); }
  NodeId add(NodeId a, NodeId b);
  NodeId subtract(NodeId a, NodeId b);
  NodeId multiply(NodeId a, NodeId b);
  NodeId divide(NodeId a, NodeId b);
  NodeId negate(NodeId a);
  NodeId power(NodeId base, NodeId exponent);
  NodeId select(NodeId condition, NodeId if_true, NodeId if_false);
  NodeId abs(NodeId a);
  NodeId max(NodeId a, NodeId b);
  NodeId min(NodeId a, NodeId b);

  /// By value, since building moves the nodes.
  Node operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::ptrdiff_t size() const { return std::ssize(nodes_); }
  [[nodiscard]] std::optional<double> constant_value(NodeId id) const;
  [[nodiscard]] bool is_constant(NodeId id, double value) const;

  /// The nodes that `roots` are made of, themselves included, operands first.
  [[nodiscard]] std::vector<NodeId> reachable(std::span<const NodeId> roots) const;

 private:
  NodeId intern(const Node& node);
  NodeId fold(const Node& node);
  NodeId integer_power(NodeId base, int exponent);
  NodeId function(Op op, NodeId a);

  std::vector<Node> nodes_;
  std::vector<NodeId> table_;  // open addressing; its size is a power of two
};

}  // namespace furca::expr
