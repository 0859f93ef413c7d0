#include "model/events.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "model/clock.hpp"
#include "model/periods.hpp"
#include "model/shift.hpp"
#include "model/symbols.hpp"
#include "model/threshold.hpp"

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

std::optional<std::string> obstacle_in(const Definition& model, Thresholds& thresholds,
                                       const Event& event) {
  if (const Threshold threshold = thresholds.of(event.condition); threshold.value == expr::no_node)
    return "the condition " + expr::quote(event.text) + " " + std::string(threshold.obstacle);
  for (const Assignment& assignment : event.assignments) {
    for (const auto* varied : {&model.continuation, &model.second}) {
      if (*varied && model.name_of(**varied) == assignment.name)
        return "an event sets " + expr::quote(assignment.name) + ", which is to be varied";
    }
  }
  return std::nullopt;
}

/// A variable that is reset on reaching a fixed level never lies beyond it, if it starts short of
/// it. `together` are all the jumps at one threshold.
void bound_at_threshold(Definition& model, const std::vector<const Jump*>& together) {
  const Jump& jump = *together.front();
  const ShiftEvaluator evaluator(model);
  const auto count = std::ssize(model.variables);
  const auto used = expr::symbols_in(model.graph, jump.threshold);
  if (used.empty() || used[0] >= count) return;
  Variable& variable = model.variables[used[0]];
  const auto threshold_at = [&](expr::NodeId value) {
    std::vector<expr::NodeId> symbols(used[0], expr::no_node);
    symbols.push_back(value);
    return expr::substitute(model.graph, {&jump.threshold, 1}, model.graph, symbols)[0];
  };
  const auto slope = evaluator.fixed_value(expr::derivative(model.graph, jump.threshold, used[0]));
  const auto offset = evaluator.fixed_value(threshold_at(model.graph.constant(0)));
  if (!slope || !offset || *slope == 0) return;
  const double level = -*offset / *slope;
  const auto is_short = [&](double value) { return (value - level) * *slope < 0; };
  bool is_reset = false;
  for (const Jump* one : together) {
    const expr::NodeId image = one->images[used[0]];
    if (image == model.graph.symbol(used[0])) continue;
    const auto sources = expr::symbols_in(model.graph, image);
    if ((!sources.empty() && sources[0] < count) || !is_short(evaluator.general_value(image)))
      return;
    // An event is dropped only if another one has moved the variable.
    is_reset = true;
  }
  if (!is_reset || !is_short(variable.initial.value_or(0))) return;
  Range& domain = variable.domain;
  if (level > domain.low && level < domain.high) (*slope > 0 ? domain.high : domain.low) = level;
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
  Thresholds thresholds(model);
  for (const Event& event : model.events) {
    const bool waits = event.delay != expr::no_node && !model.graph.is_constant(event.delay, 0);
    if (const auto obstacle =
            waits ? "an event has a delay" : obstacle_in(model, thresholds, event)) {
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
      if (variable.period == 0) continue;
      // A point that comes back after whole turns is fixed too.
      const expr::NodeId period = graph.constant(variable.period);
      const expr::NodeId turns = graph.apply(
          expr::Op::floor, graph.add(graph.divide(variable.rate, period), graph.constant(0.5)));
      variable.rate = graph.subtract(variable.rate, graph.multiply(period, turns));
    }
  }
  Thresholds thresholds(model);
  for (const Event& event : model.events) {
    Jump& jump = model.jumps.emplace_back(
        Jump{thresholds.of(event.condition).value, unchanged, event.condition,
             event.priority == expr::no_node ? graph.constant(-infinity) : event.priority,
             event.manner});
    for (const Assignment& assignment : event.assignments)
      jump.images[static_cast<std::size_t>(graph[assignment.target].value)] = assignment.value;
  }
  if (model.is_map) return;
  std::map<expr::NodeId, std::vector<const Jump*>> by_threshold;
  for (const Jump& jump : model.jumps) by_threshold[jump.threshold].push_back(&jump);
  for (const auto& [threshold, together] : by_threshold) bound_at_threshold(model, together);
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
