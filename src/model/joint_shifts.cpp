#include "model/joint_shifts.hpp"

#include <algorithm>

#include "expr/derivative.hpp"
#include "expr/program.hpp"
#include "expr/rewrite.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/evaluator.hpp"
#include "model/parameters.hpp"
#include "model/symbols.hpp"

namespace furca::model {

std::vector<Conservation> joint_shifts_of(const Definition& model) {
  using expr::NodeId;
  if (model.is_map || !model.events.empty()) return {};
  const Index n = std::ssize(model.variables);
  Pseudorandom random;
  expr::Graph graph;
  std::vector<NodeId> rates;
  for (const Variable& variable : model.variables) rates.push_back(variable.rate);
  rates = expr::rewrite(model.graph, rates, graph, [&](const expr::Node& node) {
    const bool is_wave = node.op >= expr::Op::sin && node.op <= expr::Op::tan;
    return is_wave ? graph.constant(random.between(0.5, 1)) : expr::no_node;
  });
  NodeId mixture = graph.constant(0);
  // After the variables, the parameters and time come the weights of the mixture.
  const Index weights = n + std::ssize(model.parameters) + 1;
  for (Index i = 0; i < n; ++i)
    mixture = graph.add(mixture, graph.multiply(graph.symbol(weights + i), rates[i]));
  std::vector<NodeId> slopes;
  for (Index i = 0; i < n; ++i) {
    const auto [low, high] = model.variables[i].domain;
    const bool may_shift = std::isinf(low) && std::isinf(high) && model.variables[i].period == 0;
    slopes.push_back(may_shift ? expr::derivative(graph, mixture, i) : graph.constant(0));
  }

  const expr::Program program(graph, weights + n, slopes);
  expr::Evaluator<double> evaluator(program);
  int seed = 0;
  const auto sample = [&](Vector& values, Vector& errors) {
    for (Index k = 0; k < weights + n; ++k) *evaluator.input(k) = random.between(0.5, 1);
    std::ranges::copy(general_parameters(model, random), evaluator.input(n));
    evaluator.run();
    for (Index i = 0; i < n; ++i) values[i] = *evaluator.output(i);
    evaluator.run_perturbed(rounding_share, ++seed);
    for (Index i = 0; i < n; ++i) errors[i] = std::abs(*evaluator.output(i) - values[i]);
  };
  std::vector<Conservation> shifts =
      find_conservations(sample, Vector::LinSpaced(n, static_cast<double>(n), 1));
  std::erase_if(shifts,
                [](const Conservation& one) { return (one.weights.array() != 0).count() < 2; });
  return shifts;
}

void carry(Definition& model, const Conservation& shift) {
  using expr::NodeId;
  expr::Graph& graph = model.graph;
  const auto lead_over = [&](NodeId own, NodeId carrier, double factor) {
    return graph.subtract(own, graph.multiply(graph.constant(factor), carrier));
  };
  const auto& [angle, factors] = shift;
  std::vector<NodeId> symbols(model.variables.size(), expr::no_node);
  for (Index i = 0; i < factors.size(); ++i) {
    if (i != angle && factors[i] != 0)
      symbols[i] = lead_over(graph.symbol(i), graph.symbol(angle), -factors[i]);
  }
  replace_symbols(model, symbols);
  const auto initial_of = [&](const Variable& variable) {
    return variable.initial_formula != expr::no_node ? variable.initial_formula
                                                     : graph.constant(variable.initial.value_or(0));
  };
  const Variable& carrier = model.variables[angle];
  for (Index i = 0; i < factors.size(); ++i) {
    if (symbols[i] == expr::no_node) continue;
    Variable& variable = model.variables[i];
    variable.carrier = {static_cast<std::size_t>(angle), factors[i]};
    variable.rate = lead_over(variable.rate, carrier.rate, factors[i]);
    if (!variable.initial) continue;
    variable.initial_formula = lead_over(initial_of(variable), initial_of(carrier), factors[i]);
    variable.initial = *variable.initial - factors[i] * carrier.initial.value_or(0);
  }
}

}  // namespace furca::model
