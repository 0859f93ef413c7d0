#include "expr/builtins.hpp"

#include <array>
#include <numbers>

#include "expr/comparisons.hpp"
#include "expr/special.hpp"

namespace furca::expr {
namespace {

using Arguments = std::span<const NodeId>;

template <Op Function>
NodeId plain(Graph& g, Arguments x) {
  return g.apply(Function, x[0]);
}

template <Op Function>
NodeId of_two(Graph& g, Arguments x) {
  return g.apply(Function, x[0], x[1]);
}

template <Op Function>
NodeId one_over(Graph& g, Arguments x) {
  return g.divide(g.constant(1), g.apply(Function, x[0]));
}

template <Op Function>
NodeId of_reciprocal(Graph& g, Arguments x) {
  return g.apply(Function, g.divide(g.constant(1), x[0]));
}

template <NodeId (Graph::*Choose)(NodeId, NodeId)>
NodeId extreme(Graph& g, Arguments x) {
  NodeId result = x[0];
  for (const NodeId next : x.subspan(1)) result = (g.*Choose)(result, next);
  return result;
}

NodeId absolute(Graph& g, Arguments x) {
  return g.abs(x[0]);
}

NodeId choice(Graph& g, Arguments x) {
  return g.select(x[0], x[1], x[2]);
}

NodeId signum(Graph& g, Arguments x) {
  const NodeId steps = g.add(g.apply(Op::above_zero, x[0]), g.apply(Op::at_least_zero, x[0]));
  return g.subtract(steps, g.constant(1));
}

/// Jumps must come from comparisons, where the solvers see them. So this chooses between the
/// nearest even and the nearest odd number, each of which is constant well beyond its own turn.
NodeId floor_of(Graph& g, Arguments x) {
  const NodeId half = g.multiply(g.constant(0.5), x[0]);
  const auto even_below = [&](double shift) {
    return g.multiply(g.constant(2), g.apply(Op::floor, g.add(half, g.constant(shift))));
  };
  // Reduced exactly to [-1, 1), so that the sine has the right sign at whole numbers too.
  const NodeId phase = g.subtract(x[0], even_below(0.5));
  const NodeId wave = g.apply(Op::sin, g.multiply(g.constant(std::numbers::pi), phase));
  return g.select(g.apply(Op::at_least_zero, wave), even_below(0.25),
                  g.add(even_below(-0.25), g.constant(1)));
}

NodeId ceiling_of(Graph& g, Arguments x) {
  const NodeId opposite = g.negate(x[0]);
  return g.negate(floor_of(g, {&opposite, 1}));
}

NodeId whole_part(Graph& g, Arguments x) {
  const NodeId below = floor_of(g, x);
  const NodeId above = ceiling_of(g, x);
  return g.select(g.apply(Op::at_least_zero, x[0]), below, above);
}

/// An order comes before the argument.
template <Special Function>
NodeId special_of(Graph& g, Arguments x) {
  return apply_special(g, Function, x.back(), x.size() > 1 ? x[0] : g.constant(0));
}

NodeId infinite_value(Graph& g, Arguments /*none*/) {
  return g.constant(std::numeric_limits<double>::infinity());
}

NodeId undefined_value(Graph& g, Arguments /*none*/) {
  return g.constant(std::numeric_limits<double>::quiet_NaN());
}

NodeId modulo(Graph& g, Arguments x) {
  const NodeId quotient = g.divide(x[0], x[1]);
  return g.subtract(x[0], g.multiply(x[1], floor_of(g, {&quotient, 1})));
}

NodeId decimal_logarithm(Graph& g, Arguments x) {
  return g.divide(g.apply(Op::log, x[0]), g.constant(std::numbers::ln10));
}

// Not 1/tan, whose derivatives lose their digits near pi/2.
NodeId cotangent(Graph& g, Arguments x) {
  return g.divide(g.apply(Op::cos, x[0]), g.apply(Op::sin, x[0]));
}

constexpr auto functions = std::to_array<Builtin>({
    {"exp", plain<Op::exp>},
    {"log", plain<Op::log>},
    {"ln", plain<Op::log>},
    {"log10", decimal_logarithm},
    {"sqrt", plain<Op::sqrt>},
    {"pow", of_two<Op::power>, 2, 2},
    {"if", choice, 3, 3},
    {"min", extreme<&Graph::min>, 2, any_number},
    {"max", extreme<&Graph::max>, 2, any_number},
    {"abs", absolute},
    {"sign", signum},
    {"heav", plain<Op::at_least_zero>},
    {"floor", floor_of},
    {"mod", modulo, 2, 2},
    {"diff", nullptr, 2, 3},
    {"delay", of_two<Op::delayed>, 2, 2},
    {"erf", plain<Op::erf>},
    {"erfc", plain<Op::erfc>},
    {"sin", plain<Op::sin>},
    {"cos", plain<Op::cos>},
    {"tan", plain<Op::tan>},
    {"sec", one_over<Op::cos>},
    {"csc", one_over<Op::sin>},
    {"cot", cotangent},
    {"sinh", plain<Op::sinh>},
    {"cosh", plain<Op::cosh>},
    {"tanh", plain<Op::tanh>},
    {"sech", one_over<Op::cosh>},
    {"csch", one_over<Op::sinh>},
    {"coth", one_over<Op::tanh>},
    {"asin", plain<Op::asin>},
    {"acos", plain<Op::acos>},
    {"atan", plain<Op::atan>},
    {"atan2", of_two<Op::atan2>, 2, 2},
    {"asec", of_reciprocal<Op::acos>},
    {"acsc", of_reciprocal<Op::asin>},
    {"acot", of_reciprocal<Op::atan>},
    {"asinh", plain<Op::asinh>},
    {"acosh", plain<Op::acosh>},
    {"atanh", plain<Op::atanh>},
    {"asech", of_reciprocal<Op::acosh>},
    {"acsch", of_reciprocal<Op::asinh>},
    {"acoth", of_reciprocal<Op::atanh>},
    {"ceil", ceiling_of},
    {"trunc", whole_part},
    {"lgamma", special_of<Special::log_gamma>},
    {"factorial", special_of<Special::factorial>},
    {"besselj", special_of<Special::bessel_j>, 2, 2},
    {"bessely", special_of<Special::bessel_y>, 2, 2},
    {"besseli", special_of<Special::bessel_i>, 2, 2},
    {"infinity", infinite_value, 0, 0},
    {"undefined", undefined_value, 0, 0},
});

/// 1 where `a` is not 0, else 0.
NodeId truth_of(Graph& g, NodeId a) {
  if (is_comparison(g[a].op)) return a;
  return g.select(a, g.constant(1), g.constant(0));
}

}  // namespace

std::span<const Builtin> builtins() {
  return functions;
}

const Builtin* find_builtin(std::string_view name) {
  const bool is_arc = name.starts_with("arc") && name != "arcbs";
  for (const Builtin& function : functions) {
    if (is_arc ? function.name.starts_with('a') && function.name.substr(1) == name.substr(3)
               : function.name == name) {
      return &function;
    }
  }
  return nullptr;
}

NodeId apply_sign(Graph& graph, TokenKind sign, NodeId a, NodeId b) {
  using enum TokenKind;
  switch (sign) {
    case plus: return graph.add(a, b);
    case minus: return graph.subtract(a, b);
    case times: return graph.multiply(a, b);
    case over: return graph.divide(a, b);
    case less: return graph.apply(Op::above_zero, graph.subtract(b, a));
    case at_most: return graph.apply(Op::at_least_zero, graph.subtract(b, a));
    case greater: return graph.apply(Op::above_zero, graph.subtract(a, b));
    case at_least: return graph.apply(Op::at_least_zero, graph.subtract(a, b));
    case equal: return graph.apply(Op::is_zero, graph.subtract(a, b));
    case unequal: return graph.subtract(graph.constant(1), apply_sign(graph, equal, a, b));
    case both: return graph.select(a, truth_of(graph, b), graph.constant(0));
    case either: return graph.select(a, graph.constant(1), truth_of(graph, b));
    default: return graph.power(a, b);
  }
}

NodeId plain_wave(Graph& graph, NodeId root) {
  const auto other_factor = [&](NodeId product, double factor) {
    const Node node = graph[product];
    if (node.op != Op::multiply) return no_node;
    const auto [a, b, none] = node.operands;
    return graph.is_constant(a, factor) ? b : graph.is_constant(b, factor) ? a : no_node;
  };
  if (graph[root].op != Op::sin) return root;
  const NodeId phase = other_factor(graph[root].operands[0], std::numbers::pi);
  if (phase == no_node || graph[phase].op != Op::subtract) return root;
  const auto [argument, even, none] = graph[phase].operands;
  const NodeId half = other_factor(even, 2);
  if (half == no_node || graph[half].op != Op::floor) return root;
  return graph.apply(Op::sin, graph.multiply(graph.constant(std::numbers::pi), argument));
}

bool is_remainder(Graph& graph, NodeId root) {
  const Node node = graph[root];
  if (node.op != Op::subtract) return false;
  const Node whole = graph[node.operands[1]];
  const auto has_modulus = [&](NodeId modulus) {
    return modulo(graph, std::array{node.operands[0], modulus}) == root;
  };
  return has_modulus(graph.constant(1)) ||
         (whole.op == Op::multiply &&
          (has_modulus(whole.operands[0]) || has_modulus(whole.operands[1])));
}

}  // namespace furca::expr
