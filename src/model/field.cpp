#include "model/field.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "expr/builtins.hpp"
#include "expr/cancel.hpp"
#include "expr/comparisons.hpp"
#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"

namespace furca::model {

using expr::NodeId;

namespace {

/// (c exp(u))^p as c^p exp(p u), which has a value after exp(u) itself has underflowed.
std::vector<NodeId> with_exponentials(expr::Graph& graph, const std::vector<NodeId>& roots) {
  using expr::Op;
  return expr::rewrite(graph, roots, graph, [&](const expr::Node& node) {
    if (node.op != Op::power && node.op != Op::sqrt) return expr::no_node;
    const NodeId exponent = node.op == Op::sqrt ? graph.constant(0.5) : node.operands[1];
    NodeId factor = graph.constant(1);
    NodeId rest = node.operands[0];
    if (const expr::Node base = graph[rest]; base.op == Op::multiply) {
      const bool is_first = graph[base.operands[0]].op == Op::constant;
      factor = base.operands[is_first ? 0 : 1];
      rest = base.operands[is_first ? 1 : 0];
    }
    if (graph[rest].op != Op::exp || graph.constant_value(factor).value_or(0) <= 0)
      return expr::no_node;
    const NodeId growth = graph.apply(Op::exp, graph.multiply(exponent, graph[rest].operands[0]));
    return graph.multiply(graph.power(factor, exponent), growth);
  });
}

}  // namespace

Field::Field(const System& system, Chart chart) : system_(&system), chart_(std::move(chart)) {
  expr::Graph graph = system.graph();
  std::vector<NodeId> rates = system.rates();
  std::vector<NodeId> states;
  for (Index i = 0; i < dimension(); ++i) {
    const Axis& axis = chart_[i];
    const NodeId symbol = graph.symbol(i);
    const NodeId unscaled = axis.logarithmic ? graph.apply(expr::Op::exp, symbol) : symbol;
    states.push_back(graph.multiply(graph.constant(axis.scale), unscaled));
    if (axis.logarithmic) {
      // An exact quotient stays right after the variable itself has underflowed.
      const auto exact = expr::exact_quotient(graph, rates[i], symbol);
      rates[i] = exact ? *exact : graph.divide(rates[i], symbol);
    } else {
      rates[i] = graph.multiply(graph.constant(1 / axis.scale), rates[i]);
    }
  }
  rates = expr::substitute(graph, rates, graph, states);
  if (std::any_of(chart_.begin(), chart_.end(), [](const Axis& axis) { return axis.logarithmic; }))
    rates = with_exponentials(graph, rates);
  const auto surfaces = expr::substitute(graph, system.surfaces(), graph, states);
  quantity_formulas_ = expr::substitute(graph, system.quantities(), graph, states);

  rates_ = {graph, system.symbol_count(), rates};
  quantities_ = {graph, system.symbol_count(), quantity_formulas_};
  compile_linearisation(graph, rates);
  compile_surfaces(graph, surfaces, rates);
  if (!surfaces.empty()) post_lookouts(graph, states);
  if (system.unfolded() != nullptr) compile_delays(graph);
  graph_ = std::move(graph);
  formulas_ = std::move(rates);
}

void Field::compile_delays(expr::Graph& graph) {
  Chart chart = chart_;
  std::vector<NodeId> outputs;
  for (const Lag& lag : system_->lags()) {
    chart.push_back(chart_[lag.component]);
    outputs.push_back(lag.delay);
  }
  for (Index k = 0; k < parameter_count(); ++k) {
    for (const Lag& lag : system_->lags())
      outputs.push_back(expr::derivative(graph, lag.delay, dimension() + k));
  }
  delays_ = {graph, system_->symbol_count(), outputs};
  unfolded_ = std::make_shared<const Field>(*system_->unfolded(), std::move(chart));
}

Matrix Field::delays_at(const VectorView& parameters) const {
  expr::Evaluator<double> evaluator(delays_);
  std::copy(parameters.begin(), parameters.end(), evaluator.input(dimension()));
  evaluator.run();
  Matrix delays(system_->lags().size(), 1 + parameter_count());
  for (Index k = 0; k < delays.size(); ++k) delays(k) = *evaluator.output(k);
  return delays;
}

void Field::compile_linearisation(expr::Graph& graph, const std::vector<NodeId>& rates) {
  std::vector<NodeId> outputs = rates;
  for (Index k = 0; k < parameter_count(); ++k) {
    std::vector<NodeId> direction(dimension() + k, expr::no_node);
    direction.push_back(graph.constant(1));
    const auto by_parameter = expr::directional_derivative(graph, rates, direction);
    outputs.insert(outputs.end(), by_parameter.begin(), by_parameter.end());
  }
  for (Index row = 0; row < dimension(); ++row) {
    for (const Index column : expr::symbols_in(graph, rates[row])) {
      if (column >= dimension()) break;
      const NodeId entry = expr::derivative(graph, rates[row], column);
      if (graph.is_constant(entry, 0)) continue;
      sparsity_.entries.push_back({row, column});
      outputs.push_back(entry);
      bandwidth_ = std::max(bandwidth_, std::abs(row - column));
    }
  }
  sparsity_.size = dimension();
  mirror_images_ = sparsity_.transposed();
  linearisation_ = {graph, system_->symbol_count(), outputs};
}

void Field::compile_surfaces(expr::Graph& graph, const std::vector<NodeId>& surfaces,
                             const std::vector<NodeId>& rates) {
  std::vector<NodeId> outputs = surfaces;
  const auto along_flow = expr::directional_derivative(graph, surfaces, rates);
  outputs.insert(outputs.end(), along_flow.begin(), along_flow.end());
  surfaces_ = {graph, system_->symbol_count(), outputs};

  outputs.clear();
  for (const NodeId surface : surfaces) {
    const Index width = dimension() + parameter_count();
    outputs.insert(outputs.end(), width, graph.constant(0));
    for (const Index symbol : expr::symbols_in(graph, surface)) {
      if (symbol < width)
        outputs[outputs.size() - width + symbol] = expr::derivative(graph, surface, symbol);
    }
  }
  surface_gradients_ = {graph, system_->symbol_count(), outputs};
}

void Field::post_lookouts(expr::Graph& graph, const std::vector<NodeId>& states) {
  const auto lookout_for = [&](const std::vector<NodeId>& roots) {
    return expr::Lookout(graph, expr::substitute(graph, roots, graph, states));
  };
  std::vector<NodeId> watched;
  const std::vector<bool> is_affine = expr::are_affine(graph, system_->surfaces(), dimension());
  for (std::size_t k = 0; k < is_affine.size(); ++k) {
    if (!is_affine[k]) watched.push_back(expr::plain_wave(graph, system_->surfaces()[k]));
  }
  surface_lookout_ = lookout_for(watched);

  watched = expr::jumps_in(graph, system_->natural_rates());
  for (NodeId& comparison : watched) comparison = graph[comparison].operands[0];
  if (std::ranges::count(expr::are_affine(graph, watched, dimension()), false) > 0)
    pulse_lookout_ = lookout_for(watched);
}

const Field& Fields::in(const Chart& chart) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::find_if(compiled_.begin(), compiled_.end(),
                                  [&](const Field& field) { return field.chart() == chart; });
  return found != compiled_.end() ? *found : compiled_.emplace_back(*system_, chart);
}

}  // namespace furca::model
