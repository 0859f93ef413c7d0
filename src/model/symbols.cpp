#include "model/symbols.hpp"

#include <algorithm>
#include <cmath>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

/// Those that use the initial value of `variable` keep their values, which must not follow the
/// parameter that it becomes.
void fix_formulas_of(Definition& model, std::size_t variable) {
  const auto fix = [&](NodeId& formula, std::string& text) {
    if (formula == expr::no_node) return;
    const auto used = expr::symbols_in(model.graph, formula);
    if (!std::binary_search(used.begin(), used.end(), static_cast<std::ptrdiff_t>(variable)))
      return;
    formula = expr::no_node;
    text.clear();
  };
  for (Variable& other : model.variables) fix(other.initial_formula, other.initial_text);
  for (Parameter& parameter : model.parameters) fix(parameter.formula, parameter.text);
}

std::vector<NodeId*> expressions_of(Definition& model) {
  std::vector<NodeId*> all;
  for (Variable& variable : model.variables)
    all.insert(all.end(), {&variable.rate, &variable.initial_formula});
  for (Parameter& parameter : model.parameters) all.push_back(&parameter.formula);
  for (Observable& observable : model.observables) all.push_back(&observable.value);
  for (NodeId& probe : model.probes) all.push_back(&probe);
  for (Event& event : model.events) {
    all.insert(all.end(), {&event.condition, &event.priority, &event.delay});
    for (Assignment& assignment : event.assignments)
      all.insert(all.end(), {&assignment.target, &assignment.value});
  }
  for (Jump& jump : model.jumps) {
    all.insert(all.end(), {&jump.threshold, &jump.condition, &jump.priority});
    for (NodeId& image : jump.images) all.push_back(&image);
  }
  std::erase_if(all, [](const NodeId* node) { return *node == expr::no_node; });
  return all;
}

}  // namespace

std::vector<NodeId> event_expressions(const Definition& model) {
  std::vector<NodeId> all;
  for (const Event& event : model.events) {
    all.push_back(event.condition);
    for (const NodeId node : {event.priority, event.delay}) {
      if (node != expr::no_node) all.push_back(node);
    }
    for (const Assignment& assignment : event.assignments) all.push_back(assignment.value);
  }
  return all;
}

std::set<std::size_t> event_targets(const Definition& model) {
  std::set<std::size_t> targets;
  for (const Event& event : model.events) {
    for (const Assignment& assignment : event.assignments)
      targets.insert(static_cast<std::size_t>(model.graph[assignment.target].value));
  }
  return targets;
}

void rewrite_expressions(
    Definition& model, const std::function<std::vector<NodeId>(std::span<const NodeId>)>& change) {
  const std::vector<NodeId*> places = expressions_of(model);
  std::vector<NodeId> roots;
  roots.reserve(places.size());
  for (const NodeId* place : places) roots.push_back(*place);
  roots = change(roots);
  for (std::size_t k = 0; k < places.size(); ++k) *places[k] = roots[k];
}

void replace_symbols(Definition& model, std::span<const NodeId> replacements) {
  rewrite_expressions(model, [&](std::span<const NodeId> roots) {
    return expr::substitute(model.graph, roots, model.graph, replacements);
  });
  model.vocabulary.reset();
}

void retransform(Definition& model, Variation& variation, ParameterTransform transform) {
  if (transform.is_linear()) return;
  const std::ptrdiff_t symbol = std::ssize(model.variables) + variation.parameter;
  std::vector<NodeId> symbols(static_cast<std::size_t>(symbol), expr::no_node);
  symbols.push_back(transform.formula(model.graph, model.graph.symbol(symbol)));
  replace_symbols(model, symbols);
  variation.range = {transform.mark(variation.range.low), transform.mark(variation.range.high)};
  for (double& report : variation.reports) report = transform.mark(report);
  double& value = model.parameters[static_cast<std::size_t>(variation.parameter)].value;
  value = transform.mark(value);
  // The model's own value may have no coordinate.
  if (!std::isfinite(value)) value = variation.range.low;
  variation.transform = std::move(transform);
}

void append_variables(Definition& model, std::span<const Variable> added,
                      std::span<const std::size_t> replaced) {
  const auto count = std::ssize(model.variables);
  std::vector<NodeId> symbols(model.variables.size(), expr::no_node);
  for (std::ptrdiff_t k = 0; k <= std::ssize(model.parameters); ++k)  // the last is time
    symbols.push_back(model.graph.symbol(count + std::ssize(added) + k));
  std::ptrdiff_t next = count;
  for (const std::size_t symbol : replaced) symbols[symbol] = model.graph.symbol(next++);
  model.variables.insert(model.variables.end(), added.begin(), added.end());
  replace_symbols(model, symbols);
}

void freeze_variable(Definition& model, std::size_t variable, double value) {
  const std::string name = model.variables[variable].name;
  if (model.variables.size() == 1)
    throw InputError("cannot freeze " + expr::quote(name) + ": no variable would be left");
  fix_formulas_of(model, variable);
  const auto frozen = static_cast<std::ptrdiff_t>(variable);
  const auto last = std::ssize(model.variables) + std::ssize(model.parameters) - 1;
  std::vector<NodeId> symbols(variable, expr::no_node);
  for (std::ptrdiff_t k = frozen; k <= last; ++k)
    symbols.push_back(model.graph.symbol(k == frozen ? last : k - 1));
  model.variables.erase(model.variables.begin() + frozen);
  model.parameters.push_back({name, value});
  replace_symbols(model, symbols);
}

}  // namespace furca::model
