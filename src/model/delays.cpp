#include "model/delays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "model/parameters.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

std::vector<NodeId> roots_with_past(const Definition& model) {
  std::vector<NodeId> roots = event_expressions(model);
  for (const Variable& variable : model.variables)
    roots.insert(roots.end(), {variable.rate, variable.initial_formula});
  for (const Observable& observable : model.observables) roots.push_back(observable.value);
  for (const Parameter& parameter : model.parameters) roots.push_back(parameter.formula);
  roots.insert(roots.end(), model.probes.begin(), model.probes.end());
  std::erase(roots, expr::no_node);
  return roots;
}

std::vector<std::vector<double>> parameters_to_try(const Definition& model, Tried tried) {
  if (tried == Tried::at_own_values) return {own_parameters(model)};
  constexpr int parts = 16;
  std::vector<double> shares;
  for (int part = 0; part <= parts; ++part) shares.push_back(1.0 * part / parts);
  return parameters_across(model, shares);
}

void require_constant(const Definition& model, NodeId delay, Tried tried) {
  const auto count = std::ssize(model.variables);
  std::string names;
  const auto symbols = expr::symbols_in(model.graph, delay);
  for (const std::ptrdiff_t symbol : symbols) {
    if (symbol >= count && symbol < count + std::ssize(model.parameters)) continue;
    model.refuse(
        fmt::format("a delay depends on {}, but only constant delays are supported",
                    expr::quote(symbol < count ? model.variables[symbol].name : model.time_name)));
  }
  for (std::vector<double>& values : parameters_to_try(model, tried)) {
    values.insert(values.begin(), model.variables.size(), 0.0);
    const double value = expr::evaluate(model.graph, delay, values);
    if (value >= 0 && std::isfinite(value)) continue;
    for (const std::ptrdiff_t symbol : symbols)
      names += fmt::format("{} {} = {:g}", names.empty() ? " at" : ",",
                           model.parameters[symbol - count].name, values[symbol]);
    model.refuse(fmt::format(
        "a delay is {:g}{}, but must be finite and not negative, since the future is not known",
        value, names));
  }
}

}  // namespace

bool has_delays(const expr::Graph& graph, std::span<const NodeId> roots) {
  return std::ranges::any_of(graph.reachable(roots),
                             [&](NodeId id) { return graph[id].op == expr::Op::delayed; });
}

bool has_delays(const Definition& model) {
  for (NodeId id = 0; id < model.graph.size(); ++id) {
    if (model.graph[id].op == expr::Op::delayed)
      return has_delays(model.graph, roots_with_past(model));
  }
  return false;
}

std::vector<NodeId> lowered(expr::Graph& graph, std::span<const NodeId> roots, std::ptrdiff_t count,
                            NodeId time) {
  using enum expr::Op;
  return expr::rewrite(graph, roots, graph, [&](const expr::Node& outer) {
    if (outer.op != delayed) return expr::no_node;
    const NodeId delay = outer.operands[1];
    return expr::rewrite(
        graph, std::span(outer.operands).first(1), graph, [&](const expr::Node& node) {
          if (node.op == delayed) {
            const expr::Node once = graph[node.operands[0]];
            if (once.op != delayed) return expr::no_node;
            return graph.apply(delayed, once.operands[0],
                               graph.add(once.operands[1], node.operands[1]));
          }
          if (node.op != symbol) return expr::no_node;
          const NodeId own = graph.symbol(static_cast<std::ptrdiff_t>(node.value));
          if (own == time) return graph.subtract(time, delay);
          return node.value < static_cast<double>(count) ? graph.apply(delayed, own, delay) : own;
        })[0];
  });
}

std::vector<NodeId> without_delays(expr::Graph& graph, std::span<const NodeId> roots) {
  return expr::rewrite(graph, roots, graph, [](const expr::Node& node) {
    return node.op == expr::Op::delayed ? node.operands[0] : expr::no_node;
  });
}

std::vector<Lag> lags_in(const expr::Graph& graph, std::span<const NodeId> roots) {
  std::vector<Lag> lags;
  for (const NodeId id : graph.reachable(roots)) {
    if (const expr::Node node = graph[id]; node.op == expr::Op::delayed)
      lags.push_back(
          {static_cast<std::ptrdiff_t>(graph[node.operands[0]].value), node.operands[1]});
  }
  return lags;
}

std::vector<NodeId> with_lags(expr::Graph& graph, std::span<const NodeId> roots,
                              std::span<const Lag> lags, std::ptrdiff_t first,
                              std::ptrdiff_t room) {
  return expr::propagate(
      graph, roots, expr::no_node,
      [&](NodeId id, const expr::Node& node, const expr::Operands& operands) {
        if (node.op == expr::Op::constant) return id;
        if (node.op == expr::Op::symbol) {
          const auto number = static_cast<std::ptrdiff_t>(node.value);
          return graph.symbol(number < first ? number : number + room);
        }
        if (node.op != expr::Op::delayed) return graph.make(node.op, operands, node.value);
        const Lag lag{static_cast<std::ptrdiff_t>(graph[node.operands[0]].value), node.operands[1]};
        return graph.symbol(first + (std::ranges::find(lags, lag) - lags.begin()));
      });
}

std::vector<Lag> unfold(Definition& model) {
  const auto count = std::ssize(model.variables);
  // These have their values already, or are another's business.
  for (Variable& variable : model.variables) variable.initial_formula = expr::no_node;
  for (Parameter& parameter : model.parameters) parameter.formula = expr::no_node;
  std::vector<Lag> lags;
  rewrite_expressions(model, [&](std::span<const NodeId> written) {
    std::vector<NodeId> roots = lowered(model.graph, written, count,
                                        model.graph.symbol(count + std::ssize(model.parameters)));
    lags = lags_in(model.graph, roots);
    roots = with_lags(model.graph, roots, lags, count, std::ssize(lags));
    for (Lag& lag : lags)
      lag.delay = with_lags(model.graph, {&lag.delay, 1}, {}, count, std::ssize(lags))[0];
    return roots;
  });
  for (const Lag& lag : lags) {
    Variable copy = model.variables[lag.component];
    copy.rate = model.graph.constant(0);
    model.variables.push_back(std::move(copy));
  }
  model.vocabulary.reset();
  return lags;
}

void remove_delays(Definition& model) {
  rewrite_expressions(
      model, [&](std::span<const NodeId> roots) { return without_delays(model.graph, roots); });
}

void require_plain_delays(const Definition& model, Tried tried) {
  if (!has_delays(model)) return;
  if (model.is_map)
    model.refuse("a map has no delays; keep an earlier value in a variable of its own");
  if (model.space) model.refuse("a model with space cannot have delays");
  for (const Variable& variable : model.variables) {
    if (!variable.is_algebraic || !has_delays(model.graph, {&variable.rate, 1})) continue;
    model.refuse(
        fmt::format("the algebraic equation of {} has a delay, as a neutral "
                    "equation does, which is not supported",
                    expr::quote(variable.name)));
  }
  for (const NodeId id : model.graph.reachable(roots_with_past(model))) {
    if (model.graph[id].op == expr::Op::delayed)
      require_constant(model, model.graph[id].operands[1], tried);
  }
}

void require_analysable_delays(const Definition& model) {
  if (!has_delays(model)) return;
  if (!model.events.empty()) {
    throw InputError(
        model.place_of_events +
        ": a model with both delays and events can only be simulated; add --ignore-events");
  }
  if (has_delays(model.graph, model.probes)) model.refuse("a measure cannot have a delay");
}

void require_no_delays(const Definition& model, std::string_view job) {
  if (has_delays(model))
    model.refuse(
        fmt::format("a model with delays has no {}, since its state is a whole history", job));
}

}  // namespace furca::model
