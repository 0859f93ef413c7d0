#include "portrait/event_queue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"

namespace furca::portrait {
namespace {

using expr::NodeId;

/// Events that go on setting each other off, this often for each of them, never let time pass.
/// Times count as one instant within `instant_share`, since a relay chatters a few roundings apart.
constexpr std::size_t most_firings_in_instant = 2000;
constexpr double instant_share = 1e-9;

/// A bounce this much shorter than the first is lower than the integrator's tolerance, which is
/// about its square; the ones after it would be missed.
constexpr double least_shrinkage = 1e-5;

bool is_due(double due, double time) {
  return !(due > time * (1 + accumulated_rounding));
}

}  // namespace

bool EventQueue::Rhythm::add(double time) {
  if (time == last_time_) return false;
  const double gap = time - std::exchange(last_time_, time);
  const double ratio = gap / std::exchange(last_gap_, gap);
  const double change = ratio / std::exchange(last_ratio_, ratio);
  const bool is_steady = ratio < 1 && change > 0.5 && change < 2;
  shrinkage_ = (is_steady ? shrinkage_ : 1) * (ratio < 1 ? ratio : 1);
  return is_steady && shrinkage_ < least_shrinkage;
}

EventQueue::Compiled EventQueue::compile(const model::Definition& model) {
  Compiled result{model.graph};
  expr::Graph& graph = result.graph;
  for (const model::Variable& variable : model.variables) result.rates.push_back(variable.rate);
  for (const model::Event& event : model.events) {
    result.conditions.push_back(event.condition);
    result.first_values.push_back(result.values.size());
    result.values.push_back(event.priority == expr::no_node ? graph.constant(-infinity)
                                                            : event.priority);
    result.values.push_back(event.delay == expr::no_node ? graph.constant(0) : event.delay);
    for (const model::Assignment& assignment : event.assignments)
      result.values.push_back(assignment.value);
  }
  std::vector<NodeId> symbols(model.variables.size(), expr::no_node);
  for (const model::Parameter& parameter : model.parameters)
    symbols.push_back(graph.constant(parameter.value));
  for (auto* roots : {&result.rates, &result.conditions, &result.values})
    *roots = expr::substitute(graph, *roots, graph, symbols);
  return result;
}

EventQueue::EventQueue(const model::Definition& model, Clock clock)
    : model_(&model),
      compiled_(compile(model)),
      triggers_(compiled_.graph, compiled_.rates, compiled_.conditions, clock),
      rhythms_(model.events.size()) {
  for (const model::Event& event : model.events) {
    truths_.push_back(!event.manner.fires_at_start);
    has_priorities_ = has_priorities_ || event.priority != expr::no_node;
  }
}

void EventQueue::start(const Vector& state, double time) {
  triggers_.look_at(state);
  queue_changes(state, time);
}

double EventQueue::value_of(std::size_t number, const Vector& state) const {
  const NodeId root = compiled_.values[number];
  if (const auto value = compiled_.graph.constant_value(root)) return *value;
  return expr::evaluate(compiled_.graph, root,
                        {state.data(), static_cast<std::size_t>(state.size())});
}

std::vector<double> EventQueue::values_of(std::size_t event, const Vector& state) const {
  std::vector<double> values(model_->events[event].assignments.size());
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = value_of(compiled_.first_values[event] + 2 + k, state);
  return values;
}

void EventQueue::queue_changes(const Vector& state, double time) {
  bool drops_one = false;
  for (const std::size_t k : triggers_.take_changes()) {
    const bool holds = triggers_.holds(k);
    if (holds && !truths_[k])
      queue_.push_back(
          {k, values_of(k, state), time + value_of(compiled_.first_values[k] + 1, state)});
    truths_[k] = holds;
    drops_one = drops_one || (!holds && !model_->events[k].manner.is_persistent);
  }
  if (!drops_one) return;
  std::erase_if(queue_, [this](const Queued& queued) {
    return !truths_[queued.event] && !model_->events[queued.event].manner.is_persistent;
  });
}

std::optional<double> EventQueue::next_time(double from, double to,
                                            const Triggers::StateAt& state_at) {
  // One that is due a few roundings after the end of a step is due at that end.
  const auto end = [&] { return std::clamp(first_due(), from, to); };
  while (const auto time = triggers_.advance(from, end(), state_at)) {
    queue_changes(state_at(*time), *time);
    if (is_due(first_due(), *time)) return time;
    from = *time;
  }
  return is_due(first_due(), to) ? std::optional(end()) : std::nullopt;
}

double EventQueue::first_due() const {
  double first = infinity;
  for (const Queued& queued : queue_)
    first = std::isnan(queued.due) ? -infinity : std::min(first, queued.due);
  return first;
}

/// Equal priorities are drawn by lot, the same in every run. Events without one keep their order.
EventQueue::Queued EventQueue::take_next(const Vector& state, double time) {
  const auto priority_of = [&](const Queued& queued) {
    return value_of(compiled_.first_values[queued.event], state);
  };
  auto chosen =
      std::ranges::find_if(queue_, [=](const Queued& one) { return is_due(one.due, time); });
  double ties = 1;
  double highest = priority_of(*chosen);
  for (auto other = std::next(chosen); has_priorities_ && other != queue_.end(); ++other) {
    if (!is_due(other->due, time)) continue;
    const double priority = priority_of(*other);
    if (priority > highest) {
      chosen = other;
      highest = priority;
      ties = 1;
    } else if (priority == highest && priority > -infinity) {
      if (random_.next() * ++ties < 1) chosen = other;
    }
  }
  Queued next = std::move(*chosen);
  queue_.erase(chosen);
  return next;
}

std::string EventQueue::title_of(std::size_t event) const {
  const model::Event& meant = model_->events[event];
  return meant.name.empty() ? "the event on " + expr::quote(meant.text)
                            : "the event " + expr::quote(meant.name);
}

std::optional<std::string> EventQueue::fire(double time, Vector& state) {
  if (time - instant_ > instant_share * time) {
    instant_ = time;
    firings_in_instant_ = 0;
  }
  while (is_due(first_due(), time)) {
    Queued next = take_next(state, time);
    if (!(next.due >= time * (1 - instant_share)))
      return title_of(next.event) + " has a delay that is negative, or no number";
    if (++firings_in_instant_ > most_firings_in_instant * truths_.size())
      return title_of(next.event) + " fires without end, and no time passes";
    if (rhythms_[next.event].add(time)) {
      // No rule says what follows the limit. Other simulators miss a firing there by rounding.
      rhythms_[next.event] = {};
      if (warnings_.empty()) {
        warnings_.push_back(fmt::format(
            "{} comes ever faster, and its times pile up at t = {:.5g}; what follows may be wrong, "
            "since it fires again only after its condition has been false",
            title_of(next.event), time));
      }
      continue;
    }
    const model::Event& event = model_->events[next.event];
    if (event.manner.has_late_values) next.values = values_of(next.event, state);
    std::size_t k = 0;
    for (const model::Assignment& assignment : event.assignments) {
      const double value = next.values[k];
      if (!std::isfinite(value))
        return title_of(next.event) + " has no finite value for " + assignment.name;
      state[static_cast<Index>(model_->graph[assignment.target].value)] = value;
      ++k;
    }
    start(state, time);
  }
  return std::nullopt;
}

}  // namespace furca::portrait
