#include "model/residues.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "linalg/algebra.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::model {
namespace {

constexpr unsigned residue_bits = 61;
constexpr Residue prime = (Residue{1} << residue_bits) - 1;
constexpr Residue residue_half = (prime + 1) / 2;

Residue residue_product(Residue a, Residue b) {
  __extension__ using Wide = unsigned __int128;
  const Wide whole = Wide{a} * b;
  return residue_sum(static_cast<Residue>(whole & prime),
                     static_cast<Residue>(whole >> residue_bits));
}

/// By Fermat's little theorem. That of 0 is 0.
Residue reciprocal_of(Residue a) {
  Residue result = 1;
  for (Residue exponent = prime - 2; exponent > 0; exponent >>= 1U, a = residue_product(a, a)) {
    if ((exponent & 1U) != 0) result = residue_product(result, a);
  }
  return result;
}

/// A double is a whole number times a power of 2, and 2^61 is 1.
Residue residue_of(double value) {
  if (!std::isfinite(value)) return scrambled(std::bit_cast<Residue>(value), 0);
  constexpr int digits = std::numeric_limits<double>::digits;
  constexpr auto period = static_cast<int>(residue_bits);
  int exponent = 0;
  const auto whole =
      static_cast<Residue>(std::ldexp(std::frexp(std::abs(value), &exponent), digits));
  const auto shift = static_cast<unsigned>(((exponent - digits) % period + period) % period);
  const Residue size = residue_product(whole, Residue{1} << shift);
  return value < 0 ? negative_of(size) : size;
}

Residue apply_in_residues(const expr::Node& node, Residue a, Residue b, Residue c) {
  using enum expr::Op;
  const Residue name = scrambled(static_cast<Residue>(node.op), std::bit_cast<Residue>(node.value));
  const auto even = [&] { return scrambled(name, residue_product(a, a)); };
  // x > 0 is the opposite of -x >= 0.
  const auto step = [&] {
    return residue_sum(residue_half, residue_product(a, scrambled(0, residue_product(a, a))));
  };
  switch (node.op) {
    case add: return residue_sum(a, b);
    case subtract: return residue_sum(a, negative_of(b));
    case multiply: return residue_product(a, b);
    case divide: return residue_product(a, reciprocal_of(b));
    case negate: return negative_of(a);
    case select: return residue_sum(c, residue_product(a, residue_sum(b, negative_of(c))));
    case blend: return c;
    case at_least_zero:
    case above_zero: return step();
    case cos:
    case cosh:
    case is_zero: return even();
    case sin:
    case tan:
    case asin:
    case atan:
    case sinh:
    case tanh:
    case asinh:
    case atanh:
    case erf: return residue_product(a, even());
    case delayed: return residue_product(a, scrambled(even(), b));
    default: return scrambled(scrambled(name, a), b);
  }
}

}  // namespace

Residue residue_sum(Residue a, Residue b) {
  return a + b >= prime ? a + b - prime : a + b;
}

Residue negative_of(Residue a) {
  return a == 0 ? 0 : prime - a;
}

Residue scrambled(Residue a, Residue b) {
  return hash_of(hash_of(0, a), b) % prime;
}

ResidueEvaluator::ResidueEvaluator(const expr::Graph& graph, std::span<const expr::NodeId> roots)
    : graph_(graph),
      roots_(roots.begin(), roots.end()),
      order_(graph.reachable(roots)),
      values_(graph.size()) {
  std::vector<std::pair<double, expr::NodeId>> constants;
  for (const expr::NodeId id : order_) {
    if (graph[id].op != expr::Op::constant) continue;
    values_[id] = residue_of(graph[id].value);
    if (std::isfinite(graph[id].value)) constants.emplace_back(std::abs(graph[id].value), id);
  }
  std::ranges::sort(constants);
  constexpr double last_places = 16 * epsilon;
  double kept = 0;
  for (const auto& [size, id] : constants) {
    if (size - kept > last_places * size) kept = size;
    values_[id] = residue_of(std::copysign(kept, graph[id].value));
  }
}

std::vector<Residue> ResidueEvaluator::at(std::span<const Residue> symbols) {
  for (const expr::NodeId id : order_) {
    const expr::Node node = graph_[id];
    const auto operand = [&](std::size_t k) {
      return node.operands.at(k) == expr::no_node ? 0 : values_[node.operands.at(k)];
    };
    if (node.op == expr::Op::symbol) {
      values_[id] = symbols[static_cast<std::size_t>(node.value)];
    } else if (node.op != expr::Op::constant) {
      values_[id] = apply_in_residues(node, operand(0), operand(1), operand(2));
    }
  }
  std::vector<Residue> results;
  results.reserve(roots_.size());
  for (const expr::NodeId root : roots_) results.push_back(values_[root]);
  return results;
}

}  // namespace furca::model
