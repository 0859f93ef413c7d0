#include "expr/bounds.hpp"

#include <array>
#include <cmath>
#include <random>

#include "expr/rewrite.hpp"
#include "support/catch.hpp"

namespace furca::expr {
namespace {

TEST_CASE("bounds hold every value of a random expression") {
  constexpr std::array operations{Op::add,   Op::subtract, Op::multiply, Op::divide,
                                  Op::power, Op::negate,   Op::exp,      Op::sqrt};
  constexpr std::array<Bounds, 3> box{{{0, 2}, {-1, 0.5}, {0.5, INFINITY}}};
  std::mt19937 random(GENERATE(1, 2, 3));
  Graph graph;
  std::vector<NodeId> nodes{graph.symbol(0), graph.symbol(1), graph.symbol(2), graph.constant(0.7)};
  int bounded = 0;
  for (int k = 0; k < 60; ++k) {
    const Op op = operations.at(random() % operations.size());
    const NodeId first = nodes[random() % nodes.size()];
    const NodeId second = nodes[random() % nodes.size()];
    const NodeId root = op < Op::negate ? graph.apply(op, first, second) : graph.apply(op, first);
    const auto bounds = bounds_of(graph, root, box);
    if (!bounds) continue;
    ++bounded;
    nodes.push_back(root);
    for (int sample = 0; sample < 20; ++sample) {
      const auto draw = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
      };
      const double value =
          evaluate(graph, root, std::array{draw(0, 2), draw(-1, 0.5), draw(0.5, 3)});
      CHECK_FALSE(value < bounds->low - 1e-12 * std::abs(value));
      CHECK_FALSE(value > bounds->high + 1e-12 * std::abs(value));
    }
  }
  CHECK(bounded > 20);
}

TEST_CASE("a quotient whose denominator may vanish has no bounds, even times zero") {
  Graph graph;
  const NodeId quotient = graph.divide(graph.symbol(0), graph.symbol(1));
  CHECK_FALSE(bounds_of(graph, quotient, std::array<Bounds, 2>{{{0, 0}, {0, 1}}}));
  CHECK(bounds_of(graph, quotient, std::array<Bounds, 2>{{{0, 0}, {1, INFINITY}}})
            .value_or(Bounds{1, 1})
            .high == 0);
}

}  // namespace
}  // namespace furca::expr
