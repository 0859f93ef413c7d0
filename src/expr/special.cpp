#include "expr/special.hpp"

#include <array>
#include <cmath>
#include <limits>

// libc++ has none of the special functions.
#ifndef __cpp_lib_math_special_functions
#include <boost/math/special_functions/bessel.hpp>
#endif

namespace furca::expr {
namespace {

/// The recurrences take a step for each unit of the order, or of a negative argument.
constexpr double longest_recurrence = 10'000;

Special special_named(double code) {
  return static_cast<Special>(static_cast<int>(code));
}

/// Raises x by the recurrence of Abramowitz and Stegun's 6.4.6, until the asymptotic series 6.3.18
/// and 6.4.11 are accurate to rounding.
double polygamma(int order, double x) {
  constexpr std::array even_bernoulli{1.0 / 6,  -1.0 / 30,     1.0 / 42, -1.0 / 30,
                                      5.0 / 66, -691.0 / 2730, 7.0 / 6,  -3617.0 / 510};
  constexpr double asymptotic_from = 16;
  if (x < -longest_recurrence) return NAN;
  const double n = order;
  double sum = 0;
  while (x < asymptotic_from + 2 * n) sum += std::pow(x++, -n - 1);
  sum += (order == 0 ? -std::log(x) : std::pow(x, -n) / n) + std::pow(x, -n - 1) / 2;
  double term = std::pow(x, -n - 2) * (n + 1) / 2;
  double k = 2;
  for (const double bernoulli : even_bernoulli) {
    sum += bernoulli * term;
    term *= (k + n) * (k + n + 1) / ((k + 1) * (k + 2) * x * x);
    k += 2;
  }
  return (order % 2 == 0 ? -sum : sum) * std::tgamma(n + 1);
}

double bessel_i(int order, double x) {
#ifdef __cpp_lib_math_special_functions
  return std::cyl_bessel_i(order, x);
#else
  namespace policies = boost::math::policies;
  return boost::math::cyl_bessel_i(
      order, x,
      policies::make_policy(policies::overflow_error<policies::ignore_error>(),
                            policies::domain_error<policies::ignore_error>(),
                            policies::promote_double<false>()));
#endif
}

double modified_bessel(int order, double x) {
  // Far beyond where e^x overflows, the library throws.
  constexpr double largest_argument = 1e4;
  const double size = std::abs(x) > largest_argument ? std::numeric_limits<double>::infinity()
                                                     : bessel_i(std::abs(order), std::abs(x));
  return x < 0 && order % 2 != 0 ? -size : size;
}

}  // namespace

NodeId apply_special(Graph& graph, Special function, NodeId argument, NodeId order) {
  if (const auto value = graph.constant_value(order)) order = graph.constant(std::trunc(*value));
  return graph.make(Op::special, {argument, order, no_node}, static_cast<int>(function));
}

NodeId special_derivative(Graph& graph, NodeId self, const Node& node) {
  const NodeId x = node.operands[0];
  const Special function = special_named(node.value);
  const NodeId zero = graph.constant(0);
  if (function == Special::log_gamma) return apply_special(graph, Special::polygamma, x, zero);
  if (function == Special::factorial) {
    const NodeId next = graph.add(x, graph.constant(1));
    return graph.multiply(self, apply_special(graph, Special::polygamma, next, zero));
  }
  // Cut before it is shifted, since -0.5 + 1 and 0.5 - 1 would both be cut to 0.
  const NodeId given = node.operands[1];
  const NodeId order =
      graph.select(graph.apply(Op::at_least_zero, given), graph.apply(Op::floor, given),
                   graph.negate(graph.apply(Op::floor, graph.negate(given))));
  const auto neighbour = [&](double shift) {
    return apply_special(graph, function, x, graph.add(order, graph.constant(shift)));
  };
  const NodeId above = neighbour(1);
  if (function == Special::polygamma) return above;
  const NodeId below = neighbour(-1);
  const NodeId twice =
      function == Special::bessel_i ? graph.add(below, above) : graph.subtract(below, above);
  return graph.multiply(graph.constant(0.5), twice);
}

double special_value(double code, double argument, double order) {
  if (!(std::abs(order) <= longest_recurrence) || std::isnan(argument)) return NAN;
  const auto whole = static_cast<int>(order);
  int sign = 0;  // std::lgamma would write it to a global variable
  switch (special_named(code)) {
    case Special::log_gamma: return ::lgamma_r(argument, &sign);
    case Special::factorial: return std::tgamma(argument + 1);
    case Special::polygamma: return polygamma(whole, argument);
    case Special::bessel_j: return ::jn(whole, argument);
    case Special::bessel_y: return ::yn(whole, argument);
    case Special::bessel_i: break;
  }
  return modified_bessel(whole, argument);
}

}  // namespace furca::expr
