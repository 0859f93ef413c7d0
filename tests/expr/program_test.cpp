#include "expr/program.hpp"

#include <array>
#include <random>

#include "expr/operations.hpp"
#include "support/catch.hpp"

namespace furca::expr {
namespace {

TEST_CASE("a program that is sorted into runs computes each node of a random graph exactly") {
  constexpr std::array operations{Op::add,    Op::subtract, Op::multiply,
                                  Op::divide, Op::sin,      Op::tanh};
  constexpr std::array inputs{0.3, -1.7, 2.1};
  const int size = GENERATE(5, 60, 2000);
  std::mt19937 random(size);
  Graph graph;
  std::vector<NodeId> nodes{graph.symbol(0), graph.symbol(1), graph.symbol(2), graph.constant(0.7)};
  std::vector<NodeId> outputs;
  for (int k = 0; k < size; ++k) {
    const Op op = operations.at(random() % operations.size());
    const NodeId first = nodes[random() % nodes.size()];
    const NodeId second = nodes[random() % nodes.size()];
    nodes.push_back(op < Op::sin ? graph.apply(op, first, second) : graph.apply(op, first));
    if (k % 4 == 0) outputs.push_back(nodes.back());
  }
  std::vector<double> values;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    const auto operand = [&](int k) {
      return node.operands.at(k) == no_node ? 0 : values[node.operands.at(k)];
    };
    values.push_back(node.op == Op::symbol
                         ? inputs.at(static_cast<std::size_t>(node.value))
                         : compute(node.op, operand(0), operand(1), operand(2), node.value));
  }

  const Program program(graph, inputs.size(), outputs);
  Evaluator<double> evaluator(program);
  std::ranges::copy(inputs, evaluator.input(0));
  evaluator.run();
  for (std::ptrdiff_t k = 0; k < std::ssize(outputs); ++k) {
    const double exact = values[outputs[k]];
    CHECK(
        (*evaluator.output(k) == exact || (std::isnan(exact) && std::isnan(*evaluator.output(k)))));
  }
}

}  // namespace
}  // namespace furca::expr
