#include "portrait/delay_trajectory.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "expr/rewrite.hpp"
#include "flow/ensemble.hpp"
#include "model/clock.hpp"
#include "model/formulas.hpp"

namespace furca::portrait {
namespace {

constexpr Index simulation_stages = 5;
constexpr double delay_tolerance = 1e-10;
// Of the sums of delays, so many are stepped onto. The control of the error finds any others.
constexpr std::size_t most_kinks = 200;
constexpr double overflowing = 1e300;

}  // namespace

Past unfold_for_simulation(model::Definition& model) {
  Past past{.before = [history = model::history_of(model), clock = std::ssize(model.variables)](
                          Index i, double time) { return i == clock ? time : history(i, time); }};
  model::give_parameters_their_past(model);
  model.use_of_time = model.use_of_time.value_or(model.source);
  model::add_clock(model);

  const std::vector<model::Lag> lags = model::unfold(model);
  std::vector<double> symbols(model.variables.size());
  for (const model::Parameter& parameter : model.parameters) symbols.push_back(parameter.value);
  past.delays.resize(std::ssize(lags));
  for (const model::Lag& lag : lags) {
    past.delays[std::ssize(past.components)] = expr::evaluate(model.graph, lag.delay, symbols);
    past.components.push_back(lag.component);
  }
  return past;
}

DelayTrajectory::DelayTrajectory(const model::Fields& fields, const Past& past, const Vector& start,
                                 const Vector& scales)
    : past_(&past),
      history_(linalg::Tableau::radau(simulation_stages), start.size() - past.delays.size(),
               past.before),
      stepper_(fields.plain(), past.components, history_.tableau()),
      scales_(scales.head(start.size() - past.delays.size())),
      present_(start.head(scales_.size())),
      step_start_state_(present_) {
  stepper_.prepare(Vector(), past.delays, Vector::Constant(scales_.size(), -infinity));
  // What cannot change its sign keeps its digits, however close to zero it comes.
  for (Index i = 0; i < scales_.size(); ++i) {
    if (fields.system().has_invariant_axis(i) && start[i] != 0) scales_[i] = 1 / overflowing;
  }
  expect_kinks();
}

void DelayTrajectory::expect_kinks() {
  std::set<double> level{time()};
  for (Index order = 0; order < simulation_stages &&
                        (order == 0 || level.size() * past_->delays.size() < most_kinks);
       ++order) {
    for (const double earlier : std::exchange(level, {})) {
      for (const double delay : past_->delays) level.insert(earlier + delay);
    }
    kinks_.insert(level.begin(), level.end());
  }
}

Vector DelayTrajectory::with_lags(const Vector& present, double time) const {
  Vector state(present.size() + past_->delays.size());
  state.head(present.size()) = present;
  for (Index k = 0; k < past_->delays.size(); ++k) {
    const Index i = past_->components[k];
    const double earlier = time * (1 + flow::time_blur) - past_->delays[k];
    state[present.size() + k] = earlier >= time ? present[i] : history_.at(i, earlier);
  }
  return state;
}

Vector DelayTrajectory::state_at_time(double time) const {
  if (time <= step_start_) return with_lags(step_start_state_, step_start_);
  if (time >= this->time()) return state();
  return with_lags(
      Vector::NullaryExpr(present_.size(), [&](Index i) { return history_.at(i, time); }), time);
}

void DelayTrajectory::jump(double time, const Vector& state) {
  history_.break_at(step_start_ = time);
  step_start_state_ = present_ = state.head(present_.size());
  expect_kinks();
}

Trajectory::Status DelayTrajectory::step(double end) {
  step_start_ = time();
  step_start_state_ = present_;
  if (step_start_ >= end) return Trajectory::Status::finished;
  if (past_->delays.size() > 0) history_.forget_before(step_start_ - past_->delays.maxCoeff());
  kinks_.erase(kinks_.begin(), kinks_.upper_bound(step_start_ * (1 + flow::time_blur)));
  const double stop = kinks_.empty() ? end : std::min(end, *kinks_.begin());
  const Vector allowed = delay_tolerance * present_.cwiseAbs().cwiseMax(scales_);
  if (length_ == 0) length_ = std::sqrt(delay_tolerance) * (stop - step_start_);
  for (int refusals = 0; refusals < flow::most_refusals && step_start_ + length_ > step_start_;
       ++refusals) {
    const double length = std::min(length_, stop - step_start_);
    const double error = stepper_.attempt(history_, present_, length, allowed);
    if (!(error <= 1) || length == length_) length_ = stepper_.next_length(error);
    // Nothing is gained by a step that the time cannot resolve, as at a jump of the rates.
    if (!(error <= 1) && !(std::isfinite(error) &&
                           length < flow::time_blur * step_start_ / std::sqrt(std::sqrt(epsilon)) &&
                           error * delay_tolerance < std::sqrt(epsilon)))
      continue;
    Vector rates;
    stepper_.accept(history_, present_, rates);
    if (length == stop - step_start_ || time() > stop) history_.break_at(stop);
    if (present_.cwiseAbs().maxCoeff(&culprit_) > overflowing) return Trajectory::Status::overflown;
    return time() >= end ? Trajectory::Status::finished : Trajectory::Status::running;
  }
  const double growth =
      present_.cwiseQuotient(scales_.cwiseMax(epsilon)).cwiseAbs().maxCoeff(&culprit_);
  return growth * delay_tolerance > 1 && std::abs(present_[culprit_]) * delay_tolerance >
                                             std::abs(past_->before(culprit_, 0))
             ? Trajectory::Status::blown_up
             : Trajectory::Status::undefined;
}

}  // namespace furca::portrait
