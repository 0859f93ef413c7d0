#include "model/elimination.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "expr/rewrite.hpp"
#include "expr/tape.hpp"

namespace furca::model {
namespace {

/// Turns the two so that `other` loses `unknown`.
void rotate_out(expr::Graph& graph, Index unknown, LinearEquation& pivot, LinearEquation& other) {
  using expr::NodeId;
  const NodeId a = pivot.coefficients.extract(unknown).mapped();
  const NodeId b = other.coefficients.extract(unknown).mapped();
  const NodeId length =
      graph.apply(expr::Op::sqrt, graph.add(graph.multiply(a, a), graph.multiply(b, b)));
  const NodeId cosine = graph.divide(a, length);
  const NodeId sine = graph.divide(b, length);
  const auto turn = [&](NodeId& first, NodeId& second) {
    const NodeId kept = graph.add(graph.multiply(cosine, first), graph.multiply(sine, second));
    second = graph.subtract(graph.multiply(cosine, second), graph.multiply(sine, first));
    first = kept;
  };
  const NodeId zero = graph.constant(0);
  for (const auto& entry : other.coefficients) pivot.coefficients.emplace(entry.first, zero);
  for (auto& [column, entry] : pivot.coefficients)
    turn(entry, other.coefficients.emplace(column, zero).first->second);
  std::erase_if(other.coefficients, [=](const auto& entry) { return entry.second == zero; });
  turn(pivot.right, other.right);
  pivot.coefficients[unknown] = length;
}

}  // namespace

Elimination eliminate(expr::Graph& graph, std::vector<LinearEquation> equations,
                      std::span<const double> symbols) {
  Elimination result{std::vector(equations.size(), expr::no_node)};
  std::vector<std::pair<Index, LinearEquation>> triangle;
  while (!equations.empty()) {
    // The unknown that the fewest have comes first, so a triangular system needs no rotation.
    std::map<Index, std::vector<std::size_t>> users;
    for (std::size_t k = 0; k < equations.size(); ++k) {
      for (const auto& entry : equations[k].coefficients) users[entry.first].push_back(k);
    }
    assert(!users.empty());
    const auto rarest =
        std::ranges::min_element(users, {}, [](const auto& entry) { return entry.second.size(); });
    const Index unknown = rarest->first;
    const std::size_t largest = std::ranges::max(rarest->second, {}, [&](std::size_t k) {
      return std::abs(expr::Tape(graph, equations[k].coefficients[unknown]).evaluate(symbols));
    });
    for (const std::size_t k : rarest->second) {
      if (k != largest) rotate_out(graph, unknown, equations[largest], equations[k]);
    }
    triangle.emplace_back(unknown, std::move(equations[largest]));
    equations.erase(equations.begin() + static_cast<Index>(largest));
  }
  std::ranges::reverse(triangle);
  for (auto& [unknown, equation] : triangle) {
    result.pivots.push_back(equation.coefficients.extract(unknown).mapped());
    for (const auto& [column, entry] : equation.coefficients) {
      equation.right =
          graph.subtract(equation.right, graph.multiply(entry, result.unknowns[column]));
    }
    result.unknowns[unknown] = graph.divide(equation.right, result.pivots.back());
  }
  return result;
}

}  // namespace furca::model
