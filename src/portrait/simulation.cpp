#include "portrait/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "expr/comparisons.hpp"
#include "expr/spelling.hpp"
#include "furca/errors.hpp"
#include "model/algebraic.hpp"
#include "model/clock.hpp"
#include "model/delays.hpp"
#include "model/events.hpp"
#include "model/formulas.hpp"
#include "model/symbols.hpp"
#include "model/values.hpp"
#include "portrait/delay_trajectory.hpp"
#include "portrait/event_queue.hpp"
#include "portrait/trajectory.hpp"

namespace furca::portrait {
namespace {

using Status = Trajectory::Status;

constexpr double fewest_forced_steps = 2000;

/// Without a step: the integrator alone may cross a smooth stretch in too few to draw it.
constexpr int fewest_rows = 500;

void require_initial_values(const model::Definition& definition) {
  for (const model::Variable& variable : definition.variables) {
    if (variable.initial) continue;
    throw InputError(fmt::format(
        "{}:1:1: {} has no initial value; give one under 'initial', or add --set {}=VALUE",
        definition.source, expr::quote(variable.name), variable.name));
  }
}

/// Well below the initial values, so that errors stay relative while a variable shrinks. One that
/// starts at zero has no size yet, and borrows the smallest.
Vector error_scales(const Vector& state) {
  double smallest = 1;
  for (const double value : state) {
    if (value != 0) smallest = std::min(smallest, std::max(std::abs(value), 1e-12));
  }
  return state.unaryExpr([&](double value) {
    return std::ldexp(1.0, std::ilogb(std::max(std::abs(value), smallest)) - 8);
  });
}

/// `count` steps, such that three steps of 0.1 are 0.3 and not 0.30000000000000004.
double grid_time(std::int64_t count, double step) {
  constexpr int most_decimals = 15;
  double power = 1;
  for (int decimals = 0; decimals <= most_decimals; ++decimals, power *= 10) {
    const double whole = std::round(step * power);
    if (whole / power == step) return static_cast<double>(count) * whole / power;
  }
  return static_cast<double>(count) * step;
}

std::string cause_of(Status status, const std::string& name, std::string_view failure) {
  switch (status) {
    case Status::extinct: return name + " reaches zero in finite time";
    case Status::blown_up: return name + " blows up in finite time";
    case Status::overflown: return name + " has grown beyond 1e300";
    case Status::sliding:
      return "the field points at a switching surface from both sides, and does not define the "
             "motion along it";
    default:
      return failure.empty() ? "the equations have no finite value beyond this point"
                             : std::string(failure);
  }
}

/// The variables that a comparison depends on.
std::vector<Index> compared_variables(const model::Definition& definition) {
  std::vector<expr::NodeId> roots = model::event_expressions(definition);
  for (const model::Variable& variable : definition.variables) roots.push_back(variable.rate);
  for (const model::Observable& observable : definition.observables)
    roots.push_back(observable.value);
  const expr::Graph& graph = definition.graph;
  roots = graph.reachable(roots);
  std::erase_if(roots, [&](expr::NodeId id) { return !expr::is_comparison(graph[id].op); });
  std::vector<Index> compared;
  for (const expr::NodeId id : graph.reachable(roots)) {
    const auto number = static_cast<Index>(graph[id].value);
    if (graph[id].op == expr::Op::symbol && number < std::ssize(definition.variables))
      compared.push_back(number);
  }
  return compared;
}

model::Definition with_clock(model::Definition definition, std::optional<Past>& past) {
  if (model::has_delays(definition)) past = unfold_for_simulation(definition);
  model::add_clock(definition);
  return definition;
}

class Simulation {
 public:
  Simulation(const model::Definition& definition, const Timing& timing, const RowSink& sink)
      : timing_(timing),
        sink_(sink),
        duration_(std::abs(timing.end)),
        // Nothing in a state at rest tells the integrator that a pulse or an event is coming.
        longest_step_(model::is_forced(definition) || !definition.events.empty()
                          ? duration_ / fewest_forced_steps
                          : infinity),
        clock_(std::ssize(definition.variables)),
        model_(with_clock(definition, past_)),
        // Totals are found by sampling, to which a variable that waits for its stimulus looks
        // constant.
        system_(model_, {}),
        fields_(system_),
        evaluator_(fields_.plain()) {
    if (!model_.events.empty()) events_.emplace(model_, Clock{clock_, duration_});
  }

  std::optional<EarlyEnd> run(std::vector<std::string>& warnings) {
    Vector start(system_.dimension());
    for (Index i = 0; i < start.size(); ++i) start[i] = system_.variable(i).initial.value_or(0);
    if (past_) start = DelayTrajectory(fields_, *past_, start, start).state();
    if (events_) {
      events_->start(start);
      if (const auto cause = events_->fire(0, start))
        throw InputError(model_.place_of_events + ": at the start, " + *cause);
    }
    const double sense = timing_.end < 0 ? -1 : 1;
    evaluator_.choose_modes_ahead(start, sense);
    if (!evaluator_.evaluate(start) && !evaluator_.take_limits(start, sense)) {
      throw InputError(model_.source +
                       ":1:1: the equations have no finite value at the initial values; change "
                       "'initial', or use --set");
    }
    add_row(0, start);
    auto end = past_ ? follow(DelayTrajectory(fields_, *past_, start, error_scales(start)))
                     : follow(Trajectory(fields_, start,
                                         {.scales = error_scales(start),
                                          .is_backward = timing_.end < 0,
                                          .compared = compared_variables(model_)}));
    if (events_)
      warnings.insert(warnings.end(), events_->warnings().begin(), events_->warnings().end());
    return end;
  }

 private:
  std::optional<EarlyEnd> follow(auto&& trajectory) {
    const Triggers::StateAt state_at = [&](double time) {
      return on_time(time, trajectory.state_at_time(time));
    };
    while (true) {
      const double stop = std::min(duration_, trajectory.time() + longest_step_);
      Status status = trajectory.step(stop);
      if (status == Status::finished && stop < duration_) status = Status::running;
      const double reached = trajectory.time();
      const auto event_time =
          events_ ? events_->next_time(trajectory.step_start(), reached, state_at) : std::nullopt;
      // A row at the very time of an event shows what comes after it.
      add_even_rows(event_time ? std::nextafter(*event_time, -infinity) : reached, state_at);
      if (events_ && event_time) {
        const Vector before = state_at(*event_time);
        Vector after = before;
        const auto cause = events_->fire(*event_time, after);
        if (!timing_.step || cause) add_row(*event_time, before);
        if (cause) return early_end(*event_time, *cause, false);
        if (!timing_.step) add_row(*event_time, after);
        trajectory.jump(*event_time, after);
        continue;
      }
      const bool is_due = !timing_.step || status != Status::running;
      if (is_due && reached > last_row_) add_row(reached, on_time(reached, trajectory.state()));
      if (status == Status::finished) return std::nullopt;
      if (status == Status::running) continue;
      return early_end(reached, cause_for(status, trajectory),
                       status == Status::blown_up || status == Status::overflown);
    }
  }

  [[nodiscard]] std::string cause_for(Status status, const auto& trajectory) const {
    return cause_of(status, system_.variable(trajectory.culprit()).name, trajectory.failure()) +
           (system_.relaxation()
                ? "; this is how it ends at an impasse, where the algebraic equations are singular"
                : "");
  }

  [[nodiscard]] double signed_time(double time) const {
    return timing_.end < 0 && time > 0 ? -time : time;
  }

  /// The integrated clock is off by rounding, which would decide a comparison with a row's time.
  [[nodiscard]] Vector on_time(double time, Vector state) const {
    if (clock_ < state.size()) state[clock_] = signed_time(time);
    return state;
  }

  [[nodiscard]] EarlyEnd early_end(double time, std::string_view cause, bool has_run_away) const {
    return {fmt::format("the simulation ends at t = {:.8g}: {}", signed_time(time), cause),
            has_run_away};
  }

  void add_row(double time, const Vector& state) {
    Values values = evaluator_.quantities(state);
    values.erase(values.begin() + clock_, values.begin() + state.size());
    sink_(signed_time(time), values);
    last_row_ = time;
  }

  /// Up to `reached`, but for the row at the end.
  void add_even_rows(double reached, const Triggers::StateAt& state_at) {
    const double step = timing_.step.value_or(duration_ / fewest_rows);
    for (;; ++next_even_row_) {
      const double time = grid_time(next_even_row_, step);
      if (time > reached || time >= duration_ - 1e-9 * std::min(step, duration_)) return;
      if (time > last_row_) add_row(time, state_at(time));
    }
  }

  const Timing& timing_;
  const RowSink& sink_;
  double duration_;
  double longest_step_;
  Index clock_;  // the place of time in the state, if it has one
  std::optional<Past> past_;
  model::Definition model_;
  model::System system_;
  model::Fields fields_;
  model::FieldEvaluator evaluator_;
  std::optional<EventQueue> events_;
  std::int64_t next_even_row_ = 1;
  double last_row_ = 0;
};

}  // namespace

model::Definition ready_to_simulate(model::Definition definition, const Options& options) {
  model::adapt(definition, options);
  model::require_plain_delays(definition, model::Tried::at_own_values);
  model::resolve_algebraic(definition, model::AlgebraicUse::trajectory);
  model::require_values(definition);
  model::make_targets_variables(definition);
  return definition;
}

std::vector<std::string> value_names(const model::Definition& definition) {
  std::vector<std::string> names;
  names.reserve(definition.variables.size() + definition.observables.size());
  for (const auto& variable : definition.variables) names.push_back(variable.name);
  for (const auto& observable : definition.observables) names.push_back(observable.name);
  return names;
}

std::optional<EarlyEnd> simulate(const model::Definition& definition, const Timing& timing,
                                 const RowSink& sink, std::vector<std::string>& warnings) {
  require_initial_values(definition);
  // Once more, since a delay is not constant if events set a parameter in it, now a variable.
  model::require_plain_delays(definition, model::Tried::at_own_values);
  if (timing.end < 0 && model::has_delays(definition))
    throw InputError(definition.source + ":1:1: with delays, time cannot run backwards");
  if (definition.is_map) return iterate(definition, timing, sink);
  if (timing.end < 0 && !definition.events.empty()) {
    throw InputError(
        definition.place_of_events +
        ": events cannot be undone, so time cannot run backwards; add --ignore-events");
  }
  return Simulation(definition, timing, sink).run(warnings);
}

}  // namespace furca::portrait
