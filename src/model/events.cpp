#include "model/events.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <vector>

#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "model/clock.hpp"
#include "model/periods.hpp"
#include "model/shift.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

bool has_only_stimuli(const Definition& model) {
  std::vector<expr::NodeId> conditions;
  conditions.reserve(model.events.size());
  for (const Event& event : model.events) conditions.push_back(event.condition);
  const std::vector<expr::NodeId> nodes = model.graph.reachable(conditions);
  return std::none_of(nodes.begin(), nodes.end(), [&](expr::NodeId id) {
    const expr::Node node = model.graph[id];
    return node.op == expr::Op::symbol && node.value < static_cast<double>(model.variables.size());
  });
}

/// An expression that is positive where `condition` holds, and passes through 0 where that changes.
std::optional<expr::NodeId> threshold_of(expr::Graph& graph, expr::NodeId condition) {
  const expr::Node node = graph[condition];
  const auto [a, b, c] = node.operands;
  const auto joined = [&](expr::NodeId first, expr::NodeId second,
                          bool needs_both) -> std::optional<expr::NodeId> {
    const auto one = threshold_of(graph, first);
    const auto other = threshold_of(graph, second);
    if (!one || !other) return std::nullopt;
    return needs_both ? graph.min(*one, *other) : graph.max(*one, *other);
  };
  const auto opposite = [&](expr::NodeId inner) -> std::optional<expr::NodeId> {
    const auto threshold = threshold_of(graph, inner);
    return threshold ? std::optional(graph.negate(*threshold)) : std::nullopt;
  };
  using enum expr::Op;
  switch (node.op) {
    case constant: return graph.constant(node.value != 0 ? 1 : -1);
    case above_zero:
    case at_least_zero: return a;
    case is_zero: return opposite(a);
    case subtract: return graph.is_constant(a, 1) ? opposite(b) : std::nullopt;
    case multiply: return joined(a, b, true);
    case select: break;
    default: return std::nullopt;
  }
  if (graph.is_constant(b, 1) && graph.is_constant(c, 0)) return threshold_of(graph, a);
  if (graph.is_constant(b, 0) && graph.is_constant(c, 1)) return opposite(a);
  if (graph.is_constant(c, 0)) return joined(a, b, true);
  return graph.is_constant(b, 1) ? joined(a, c, false) : std::nullopt;
}

std::optional<std::string> obstacle_in(Definition& model, const Event& event) {
  if (!threshold_of(model.graph, event.condition)) {
    return "the condition " + expr::quote(event.text) + " is not made of comparisons with < or >";
  }
  for (const Assignment& assignment : event.assignments) {
    for (const auto* varied : {&model.continuation, &model.second}) {
      if (*varied && model.name_of(**varied) == assignment.name)
        return "an event sets " + expr::quote(assignment.name) + ", which is to be varied";
    }
  }
  return std::nullopt;
}

/// A variable that is reset on reaching a fixed level never lies beyond it, if it starts short of
/// it.
void bound_at_threshold(Definition& model, const Jump& jump) {
  const ShiftProbe probe(model);
  const auto count = std::ssize(model.variables);
  const auto used = expr::symbols_in(model.graph, jump.threshold);
  if (used.empty() || used[0] >= count) return;
  Variable& variable = model.variables[used[0]];
  const auto threshold_at = [&](expr::NodeId value) {
    std::vector<expr::NodeId> symbols(used[0], expr::no_node);
    symbols.push_back(value);
    return expr::substitute(model.graph, {&jump.threshold, 1}, model.graph, symbols)[0];
  };
  const auto slope = probe.fixed_value(expr::derivative(model.graph, jump.threshold, used[0]));
  const auto offset = probe.fixed_value(threshold_at(model.graph.constant(0)));
  if (!slope || !offset || *slope == 0) return;
  const double level = -*offset / *slope;
  const auto is_short = [&](double value) { return (value - level) * *slope < 0; };
  const auto sources = expr::symbols_in(model.graph, jump.images[used[0]]);
  if ((!sources.empty() && sources[0] < count) ||
      !is_short(probe.general_value(jump.images[used[0]])) ||
      !is_short(variable.initial.value_or(0)))
    return;
  Range& domain = variable.domain;
  if (level > domain.low && level < domain.high) (*slope > 0 ? domain.high : domain.low) = level;
}

/// The highest priority first. Those without a fixed one come last, in the model's order.
std::vector<Event> events_in_turn(Definition& model) {
  const ShiftProbe probe(model);
  std::vector<Event> events = model.events;
  std::ranges::stable_sort(events, std::ranges::greater{}, [&](const Event& event) {
    if (event.priority == expr::no_node) return -infinity;
    return std::fmax(probe.fixed_value(event.priority).value_or(-infinity), -infinity);
  });
  return events;
}

}  // namespace

std::optional<std::string> obstacle_to_analysis(Definition& model) {
  if (is_driven(model) && !forcing_period(model)) {
    if (is_forced(model) && (model.events.empty() || !has_only_stimuli(model)))
      return complaint_about_time(model);
    return model.place_of_events +
           (has_only_stimuli(model) ? ": the model uses events only as a stimulus at a set time"
                                    : ": the model has a stimulus at a set time") +
           ", which `furca simulate` follows; add --ignore-events to analyse the model without "
           "it, and --set for any value that it would give";
  }
  for (const Event& event : model.events) {
    if (const auto obstacle = obstacle_in(model, event)) {
      return model.place_of_events + ": " + *obstacle +
             ", so the model can be simulated, but not analysed; add --ignore-events to analyse "
             "its equations alone";
    }
  }
  return std::nullopt;
}

void derive_jumps(Definition& model) {
  expr::Graph& graph = model.graph;
  std::vector<expr::NodeId> unchanged;
  for (std::ptrdiff_t i = 0; i < std::ssize(model.variables); ++i)
    unchanged.push_back(graph.symbol(i));
  if (model.is_map) {
    std::vector<expr::NodeId>& images = model.jumps.emplace_back().images;
    for (Variable& variable : model.variables) {
      images.push_back(variable.rate);
      variable.rate = graph.subtract(variable.rate, unchanged[images.size() - 1]);
    }
  }
  for (const Event& event : events_in_turn(model)) {
    const expr::NodeId threshold = threshold_of(graph, event.condition).value();
    auto jump = std::ranges::find(model.jumps, threshold, &Jump::threshold);
    if (jump == model.jumps.end()) jump = model.jumps.insert(jump, {threshold, unchanged});
    const std::vector<expr::NodeId> known = event.manner.has_late_values ? jump->images : unchanged;
    for (const Assignment& assignment : event.assignments) {
      jump->images[static_cast<std::size_t>(graph[assignment.target].value)] =
          expr::substitute(graph, {&assignment.value, 1}, graph, known)[0];
    }
  }
  for (std::size_t k = 0; k < model.jumps.size() && !model.is_map; ++k)
    bound_at_threshold(model, model.jumps[k]);
}

void make_targets_variables(Definition& model) {
  const std::size_t count = model.variables.size();
  const std::set<std::size_t> targets = event_targets(model);
  const std::vector<std::size_t> replaced(targets.lower_bound(count), targets.end());
  if (replaced.empty()) return;
  std::vector<Variable> added;
  added.reserve(replaced.size());
  for (const std::size_t symbol : replaced) {
    const Parameter& parameter = model.parameters[symbol - count];
    added.push_back({.name = parameter.name,
                     .text = "0",
                     .rate = model.graph.constant(0),
                     .initial = parameter.value,
                     .initial_formula = parameter.formula});
  }
  append_variables(model, added, replaced);
}

}  // namespace furca::model
