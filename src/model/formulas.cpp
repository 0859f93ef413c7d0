#include "model/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "model/delays.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

using expr::no_node;
using expr::NodeId;

/// For each symbol but time, its formula or no_node.
std::vector<NodeId> formulas_of(const Definition& model) {
  std::vector<NodeId> formulas;
  formulas.reserve(model.variables.size() + model.parameters.size());
  for (const Variable& variable : model.variables) formulas.push_back(variable.initial_formula);
  for (const Parameter& parameter : model.parameters) formulas.push_back(parameter.formula);
  return formulas;
}

/// Writes formulas out down to the symbols that have none.
class FormulaExpansion {
 public:
  enum class Parameters : bool { as_numbers, as_symbols };

  FormulaExpansion(Definition& model, Parameters parameters)
      : model_(model),
        parameters_(parameters),
        formulas_(formulas_of(model)),
        targets_(event_targets(model)),
        has_past_(has_delays(model)) {}

  /// For each symbol but time, its formula written out, or no_node. Empty if it meets a circle.
  std::vector<NodeId> run() {
    std::vector<NodeId> results = in_time();
    std::vector<NodeId> symbols(formulas_.size(), no_node);
    symbols.push_back(model_.graph.constant(0));
    for (NodeId& result : results) {
      if (has_past_ && result != no_node)
        result = expr::substitute(model_.graph, {&result, 1}, model_.graph, symbols)[0];
    }
    return results;
  }

  /// The same, but with delays time is kept: the formulas are then a history.
  std::vector<NodeId> in_time() {
    std::vector<NodeId> results = formulas_;
    for (NodeId& result : results) {
      if (result == no_node) continue;
      if (!expand(result)) return {};
      result = images_[result];
      if (has_past_)
        result =
            lowered(model_.graph, {&result, 1}, 0, model_.graph.symbol(std::ssize(formulas_)))[0];
    }
    return results;
  }

  [[nodiscard]] std::optional<std::size_t> circular_symbol() const { return circular_symbol_; }

 private:
  static constexpr NodeId on_path = -2;

  [[nodiscard]] expr::Operands parts_of(const expr::Node& node) const {
    if (node.op != expr::Op::symbol) return node.operands;
    const auto number = static_cast<std::size_t>(node.value);
    return {number < formulas_.size() ? formulas_[number] : no_node, no_node, no_node};
  }

  NodeId leaf(NodeId id, const expr::Node& node) {
    if (node.op == expr::Op::constant) return id;
    const auto number = static_cast<std::size_t>(node.value);
    const std::size_t variables = model_.variables.size();
    if (number < variables)
      return model_.graph.constant(model_.variables[number].initial.value_or(NAN));
    if (number >= formulas_.size()) return has_past_ ? id : model_.graph.constant(0);
    if (parameters_ == Parameters::as_symbols && !targets_.contains(number)) return id;
    return model_.graph.constant(model_.parameters[number - variables].value);
  }

  /// With a stack of its own, since chains may be as long as the file.
  bool expand(NodeId root) {
    if (images_.empty()) images_.assign(model_.graph.size(), no_node);
    std::vector<NodeId> path{root};
    while (!path.empty()) {
      const NodeId id = path.back();
      const expr::Node node = model_.graph[id];
      expr::Operands parts = parts_of(node);
      const auto open = std::find_if(parts.begin(), parts.end(), [this](NodeId part) {
        return part != no_node && images_[part] < 0;
      });
      if (open != parts.end()) {
        images_[id] = on_path;
        if (images_[*open] == on_path) return note_circle(path);
        path.push_back(*open);
        continue;
      }
      for (NodeId& part : parts) part = part == no_node ? no_node : images_[part];
      if (parts[0] == no_node) {
        images_[id] = leaf(id, node);
      } else {
        images_[id] =
            node.op == expr::Op::symbol ? parts[0] : model_.graph.make(node.op, parts, node.value);
      }
      path.pop_back();
    }
    return true;
  }

  /// The graph has no circle by itself, so the last symbol on the path is in it.
  bool note_circle(const std::vector<NodeId>& path) {
    for (const NodeId id : path) {
      const expr::Node node = model_.graph[id];
      if (node.op == expr::Op::symbol) circular_symbol_ = static_cast<std::size_t>(node.value);
    }
    return false;
  }

  Definition& model_;
  Parameters parameters_;
  std::vector<NodeId> formulas_;
  std::set<std::size_t> targets_;  // of events; a formula sees only their first values
  bool has_past_;
  std::vector<NodeId> images_;  // by node
  std::optional<std::size_t> circular_symbol_;
};

}  // namespace

std::optional<std::size_t> evaluate_formulas(Definition& model) {
  FormulaExpansion expansion(model, FormulaExpansion::Parameters::as_numbers);
  const std::vector<NodeId> results = expansion.run();
  const std::size_t variables = model.variables.size();
  for (std::size_t k = 0; k < results.size(); ++k) {
    if (results[k] == no_node) continue;
    const double value = model.graph[results[k]].value;
    if (k < variables) {
      model.variables[k].initial = value;
    } else {
      model.parameters[k - variables].value = value;
    }
  }
  return expansion.circular_symbol();
}

void expand_formulas(Definition& model) {
  std::vector<NodeId> results =
      FormulaExpansion(model, FormulaExpansion::Parameters::as_symbols).run();
  if (std::count(results.begin(), results.end(), no_node) == std::ssize(results)) return;
  auto result = results.begin();
  for (Variable& variable : model.variables)
    variable.initial_formula = std::exchange(*result++, no_node);
  for (Parameter& parameter : model.parameters) parameter.formula = *result++;
  for (const std::size_t target : event_targets(model)) results[target] = no_node;
  replace_symbols(model, results);
}

History history_of(Definition model) {
  std::vector<NodeId> roots =
      FormulaExpansion(model, FormulaExpansion::Parameters::as_numbers).in_time();
  auto graph = std::make_shared<expr::Graph>();
  std::vector<NodeId> symbols(roots.size(), no_node);
  symbols.push_back(graph->symbol(0));
  roots.resize(model.variables.size());
  for (std::size_t i = 0; i < roots.size(); ++i) {
    if (roots[i] == no_node)
      roots[i] = model.graph.constant(model.variables[i].initial.value_or(0));
  }
  roots = expr::substitute(model.graph, roots, *graph, symbols);
  return [graph, roots](std::ptrdiff_t i, double time) {
    if (i >= std::ssize(roots)) return 0.0;
    const auto constant = graph->constant_value(roots[i]);
    return constant ? *constant : expr::evaluate(*graph, roots[i], {&time, 1});
  };
}

void give_parameters_their_past(Definition& model) {
  const std::vector<NodeId> past =
      FormulaExpansion(model, FormulaExpansion::Parameters::as_numbers).in_time();
  expr::Graph& graph = model.graph;
  const NodeId has_begun = graph.apply(expr::Op::at_least_zero, graph.symbol(std::ssize(past)));
  std::vector<NodeId> symbols(past.size(), no_node);
  for (std::ptrdiff_t k = std::ssize(model.variables); k < std::ssize(past); ++k) {
    if (past[k] != no_node && !graph.constant_value(past[k]))
      symbols[k] = graph.select(has_begun, graph.symbol(k), past[k]);
  }
  replace_symbols(model, symbols);
}

void require_values(const Definition& model) {
  const auto is_undefined = [](const Parameter& parameter) { return std::isnan(parameter.value); };
  if (std::any_of(model.parameters.begin(), model.parameters.end(), is_undefined)) {
    std::vector<NodeId> roots = event_expressions(model);
    for (const Variable& variable : model.variables) {
      roots.push_back(variable.rate);
      if (variable.initial_formula != no_node) roots.push_back(variable.initial_formula);
    }
    for (const NodeId id : model.graph.reachable(roots)) {
      if (model.graph[id].op != expr::Op::symbol) continue;
      const auto k =
          static_cast<std::ptrdiff_t>(model.graph[id].value) - std::ssize(model.variables);
      if (k < 0 || k >= std::ssize(model.parameters) || !is_undefined(model.parameters[k]))
        continue;
      const std::string& name = model.parameters[k].name;
      model.refuse(fmt::format("the parameter {} has no value; add --set {}=VALUE",
                               expr::quote(name), name));
    }
  }
  for (const Variable& variable : model.variables) {
    if (std::isfinite(variable.initial.value_or(0))) continue;
    model.refuse(fmt::format("the initial value of {} is not a finite number; add --set {}=VALUE",
                             expr::quote(variable.name), variable.name));
  }
}

}  // namespace furca::model
