#include "model/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

/// The rates, then the observables.
std::vector<NodeId> roots_of(const Definition& model) {
  std::vector<NodeId> roots;
  roots.reserve(model.variables.size() + model.observables.size());
  for (const Variable& variable : model.variables) roots.push_back(variable.rate);
  for (const Observable& observable : model.observables) roots.push_back(observable.value);
  return roots;
}

/// For each of the roots.
std::vector<bool> depend_on_time(const Definition& model) {
  const auto time = static_cast<double>(model.variables.size() + model.parameters.size());
  return expr::propagate(model.graph, roots_of(model), false,
                         [=](NodeId, const expr::Node& node, const std::array<bool, 3>& operands) {
                           if (node.op == expr::Op::symbol) return node.value == time;
                           return operands[0] || operands[1] || operands[2];
                         });
}

std::ptrdiff_t first_dependent(const Definition& model) {
  const std::vector<bool> depends = depend_on_time(model);
  return std::find(depends.begin(), depends.end(), true) - depends.begin();
}

}  // namespace

bool is_forced(const Definition& model) {
  return model.use_of_time && first_dependent(model) < std::ssize(model.variables);
}

std::string complaint_about_time(const Definition& model) {
  return model.use_of_time.value_or(model.source) +
         ": the model depends on the time 't', so it can be simulated, but analysed only with time "
         "frozen; add --set t=VALUE";
}

void forget_unused_time(Definition& model) {
  const auto roots = std::ssize(model.variables) + std::ssize(model.observables);
  if (model.use_of_time && first_dependent(model) == roots) model.use_of_time.reset();
}

void make_time_a_parameter(Definition& model) {
  model.parameters.push_back({std::string(time_name), 0});
  model.use_of_time.reset();
}

void make_time_a_variable(Definition& model) {
  const auto count = std::ssize(model.variables);
  std::vector<NodeId> symbols(model.variables.size(), expr::no_node);
  for (std::ptrdiff_t k = 1; k <= std::ssize(model.parameters); ++k)
    symbols.push_back(model.graph.symbol(count + k));
  symbols.push_back(model.graph.symbol(count));
  const auto roots = expr::substitute(model.graph, roots_of(model), model.graph, symbols);
  auto root = roots.begin();
  for (Variable& variable : model.variables) variable.rate = *root++;
  for (Observable& observable : model.observables) observable.value = *root++;
  model.variables.push_back(
      {.name = std::string(time_name), .text = "1", .rate = model.graph.constant(1), .initial = 0});
  model.use_of_time.reset();
}

void remove_time(Definition& model, std::vector<std::string>& warnings) {
  if (!model.use_of_time) return;
  if (is_forced(model)) throw InputError(complaint_about_time(model));
  const std::vector<bool> depends = depend_on_time(model);
  std::size_t root = model.variables.size();
  for (Observable& observable : std::exchange(model.observables, {})) {
    if (depends[root++]) {
      warnings.push_back(
          fmt::format("the observable {} is left out, since it depends on the time 't'; to keep "
                      "it, add --set t=VALUE",
                      expr::quote(observable.name)));
    } else {
      model.observables.push_back(std::move(observable));
    }
  }
  model.use_of_time.reset();
}

}  // namespace furca::model
