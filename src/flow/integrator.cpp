#include "flow/integrator.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace furca::flow {
namespace {

// The relative tolerance is this much below the absolute one, which should decide; and that of the
// sensitivities, which only steer, this much above it. Each stays clear of rounding.
constexpr double tolerance_ratio = 10;
constexpr double least_relative_tolerance = 4 * epsilon;
constexpr double least_sensitivity_tolerance = 1e-12;
// CVODES cannot step across less than this share of the time.
constexpr double time_rounding = 8 * epsilon;
// It sizes its first step by a horizon, here this many of the fastest time scales.
constexpr double horizon_in_time_scales = 10;
constexpr int most_idle_steps = 100;  // a few are usual just after a restart

// Stiffness is judged by the step times the fastest rate, which costs a Jacobian, so not each time.
constexpr int stiffness_interval = 16;
// Fixed-point iteration keeps that product below about 1; accuracy alone keeps it far lower.
constexpr double stability_bound = 0.45;
// At a tight tolerance it stays smaller, but the solution bends far more slowly than that rate.
constexpr double tight_stability_bound = 0.02;
constexpr double slow_bending = 0.01;
// A very fast mode magnifies the state's error into bending. Then a step that moves the state by
// less than this share of itself tells the same.
constexpr double creeping_move = 1e-7;
// After this many steps, less evidence makes the stiff method worth a try.
constexpr int long_run = 2000;
constexpr double long_run_bound = 0.002;
// In the fastest time scales: the other method would take more steps for this than a stiff one
// does.
constexpr double surely_stiff = 100;

// A smaller relative change of the field at a surface comes from the error of the crossing's place.
constexpr double least_jump = 1e-5;
// Stands for a zero with a sign. CVODES multiplies two of them, which must not underflow.
constexpr double signed_zero = 1e-150;
// A step ends after so many pieces, so that a limit on the steps is one on the work.
constexpr int most_pieces_in_step = 2000;

}  // namespace

Integrator::Integrator(const model::Field& field, Settings settings)
    : settings_(std::move(settings)),
      direction_(settings_.is_backward ? -1 : 1),
      evaluator_(field),
      lookout_(field.surface_lookout()) {
  set_accuracy(settings_.tolerance, settings_.sizes);
}

void Integrator::set_accuracy(double tolerance, const Vector& sizes) {
  assert(tolerance > 0);
  const Index n = evaluator_.field().dimension();
  const Vector absolute = tolerance * (sizes.size() > 0 ? sizes : Vector::Ones(n));
  // A small orbit far from the origin needs its own size resolved, not that of its coordinates.
  const double relative = std::max(least_relative_tolerance,
                                   std::min(tolerance, absolute.minCoeff()) / tolerance_ratio);
  tolerances_ = {relative, absolute,
                 std::max(tolerance_ratio * tolerance, least_sensitivity_tolerance)};
}

Cvodes& Integrator::solver() {
  auto& solver = solvers_.at(is_stiff_ ? 1 : 0);
  if (!solver) {
    const Index roots = 2 * evaluator_.modes().size();
    Equations& equations = *this;
    solver.emplace(equations, Cvodes::Shape{state_.values.size(), state_.sensitivities.cols(),
                                            roots, is_stiff_, evaluator_.field().bandwidth(),
                                            !settings_.starts_beside_pole});
  }
  return *solver;
}

void Integrator::start(const VectorView& coordinates, const VectorView& parameters) {
  assert(coordinates.size() == evaluator_.field().dimension());
  const Index n = coordinates.size();
  const Index varied = settings_.parameter_sizes.size();
  evaluator_.set_parameters(parameters);
  evaluator_.choose_modes_ahead(coordinates, direction_);
  levels_.setZero(evaluator_.modes().size());
  release();
  state_.time = state_.integral = 0;
  state_.values = coordinates;
  state_.sensitivities.setIdentity(n, varied > 0 ? n + varied : 0);
  is_stiff_ = false;
  steps_ = idle_steps_ = stiff_signs_ = 0;
  is_at_corner_ = is_cut_short_ = has_jumped_ = false;
  needs_restart_ = true;
  linearised_at_.setConstant(n, not_a_number);
  const double rate = evaluator_.linearise(coordinates) ? evaluator_.fastest_rate() : 0;
  first_decay_ = direction_ * evaluator_.divergence() < 0 ? rate : 0;
  const double speed = std::max(rate, evaluator_.rate().lpNorm<Eigen::Infinity>());
  horizon_ = std::isnormal(speed) ? horizon_in_time_scales / speed : 1;
}

void Integrator::expect(double duration) {
  is_stiff_ = duration * first_decay_ > surely_stiff;
}

void Integrator::hold(Index surface, double mode) {
  is_held_[surface] = true;
  if (evaluator_.modes()[surface] == mode) return;
  if (!needs_restart_) solver().read_sensitivities(state_);
  evaluator_.set_mode(surface, mode);
  linearised_at_[0] = not_a_number;
  needs_restart_ = true;
}

void Integrator::restart() {
  // A surface counts only when it is left from the side that its mode names. The second half of
  // the roots, where a surface is closest, exposes two crossings within one step.
  const Vector& modes = evaluator_.modes();
  root_directions_.resize(2 * modes.size());
  for (Index k = 0; k < modes.size(); ++k) {
    root_directions_[k] = modes[k] > 0 ? -1 : 1;
    root_directions_[modes.size() + k] = -root_directions_[k];
  }
  solver().restart(state_, tolerances_, root_directions_);
  start_ = state_.values;
  needs_restart_ = false;
}

Integrator::Status Integrator::step(double end) {
  needs_restart_ = std::exchange(is_cut_short_, false) || needs_restart_;
  if (std::exchange(is_at_corner_, false) && !cross_surfaces()) return Status::sliding;
  if (end - state_.time <= time_rounding * state_.time) {
    if (!needs_restart_) solver().read_sensitivities(state_);
    return Status::finished;
  }
  if (stiff_signs_ >= 2 && !is_stiff_) {
    if (!needs_restart_) solver().read_sensitivities(state_);
    is_stiff_ = needs_restart_ = true;
  }
  if (needs_restart_) restart();

  const double before = state_.time;
  const Cvodes::Step step = solver().step(end, horizon_, state_);
  is_at_root_ = step == Cvodes::Step::found_root;
  if (step != Cvodes::Step::failed && find_missed_crossing(before)) return Status::running;
  switch (step) {
    case Cvodes::Step::failed: failure_ = solver().failure(); return Status::failed;
    case Cvodes::Step::reached_end: return Status::finished;
    case Cvodes::Step::taken:
      watch_stiffness(state_.time - before);
      if (state_.time > before || ++idle_steps_ < most_idle_steps) return Status::running;
      failure_ = "the steps have become too short to advance the time";
      return Status::failed;
    case Cvodes::Step::found_root: break;
  }
  const auto found = solver().roots_found();
  depths(state_.values);
  crossed_.clear();
  for (Index k = 0; k < evaluator_.modes().size(); ++k) {
    if (found[k] != 0 && depths_[k] <= 0) crossed_.push_back(k);
  }
  stop_at_corner();
  return Status::running;
}

// A root is found a rounding error beyond its surface. An event on the same surface would fire
// there, though the state may go no further.
void Integrator::stop_at_corner() {
  is_at_corner_ = !crossed_.empty();
  has_landed_ = false;
  if (!is_at_corner_ || state_.sensitivities.cols() > 0) return;
  Vector& at = state_.values;
  const Index surface = crossed_.front();
  const Vector gradient = evaluator_.surface_gradients(at).row(surface).head(at.size());
  const Vector landed = at - evaluator_.surfaces(at)[surface] / gradient.squaredNorm() * gradient;
  has_landed_ = ((landed - at).array().abs() <=
                 tolerances_.absolute.array() + settings_.tolerance * at.array().abs())
                    .all() &&
                evaluator_.surfaces(landed)[surface] == 0;
  if (has_landed_) at = landed;
}

const Vector& Integrator::depths(const VectorView& at) {
  const Vector& surfaces = evaluator_.surfaces(at);
  const Index count = evaluator_.modes().size();
  depths_.resize(count);
  for (Index k = 0; k < count; ++k) {
    // The rate shows a departure long before the value's rounding lets it.
    depths_[k] = evaluator_.is_on_border(k)
                     ? -std::abs(surfaces[k] - levels_[k]) - std::abs(surfaces[count + k])
                     : evaluator_.depth(k, surfaces[k]);
    // A comparison takes NaN for a negative number.
    if (std::isnan(surfaces[k])) depths_[k] = evaluator_.modes()[k] > 0 ? -1 : 1;
    if (is_held_[k]) depths_[k] = 1;
  }
  return depths_;
}

bool Integrator::find_missed_crossing(double before) {
  if (lookout_.is_empty() || !(state_.time > before)) return false;
  const Index n = state_.values.size();
  Vector point(n);
  Vector symbols(evaluator_.field().system().symbol_count());
  symbols << state_.values, evaluator_.parameters(), evaluator_.modes();
  const auto path = [&](double time) {
    interpolate(time, point);
    symbols.head(n) = point;
    return symbols.data();
  };
  const auto are_beyond = [&](double time) {
    interpolate(time, point);
    return Eigen::ArrayX<bool>(depths(point).array() < 0);
  };
  double stop = state_.time;
  int pieces = 0;
  const auto visit = [&](double from, double to) {
    if (to == state_.time) return true;
    stop = to;
    if (!are_beyond(to).any()) return ++pieces < most_pieces_in_step;
    // Just after a crossing, rounding may put the state on the wrong side.
    const Eigen::ArrayX<bool> were_inside = !are_beyond(from);
    const auto has_crossed = [&](double time) { return (are_beyond(time) && were_inside).any(); };
    if (!has_crossed(to)) return ++pieces < most_pieces_in_step;
    stop = expr::first_time(from, to, has_crossed);
    const Eigen::ArrayX<bool> is_crossed = are_beyond(stop) && were_inside;
    for (Index k = 0; k < is_crossed.size(); ++k) {
      if (is_crossed[k]) crossed_.push_back(k);
    }
    return false;
  };
  crossed_.clear();
  if (lookout_.walk(before, state_.time, path, visit)) return false;
  interpolate(stop, point);
  state_.values = point;
  state_.time = stop;
  solver().read_sensitivities(state_);
  stop_at_corner();
  is_cut_short_ = true;
  return true;
}

void Integrator::watch_stiffness(double step) {
  if (is_stiff_ || ++steps_ % stiffness_interval != 0 || !evaluate(state_.values.data(), true))
    return;
  const double rate = evaluator_.fastest_rate();
  evaluate(state_.values.data(), false);
  rates_.resize(state_.values.size());
  sensitivity(state_.values.data(), 0, evaluator_.rate().data(), rates_.data());
  const bool is_slow = step * rate > (steps_ > long_run ? long_run_bound : tight_stability_bound) &&
                       (rates_.norm() < slow_bending * rate * evaluator_.rate().norm() ||
                        step * evaluator_.rate().norm() < creeping_move * state_.values.norm());
  const bool is_held_back =
      (step * rate > stability_bound || is_slow) && direction_ * evaluator_.divergence() < 0;
  stiff_signs_ = is_held_back ? stiff_signs_ + 1 : 0;
}

bool Integrator::cross_surfaces() {
  const Vector& at = state_.values;
  const Index n = at.size();
  const Index surface = crossed_.front();
  const Eigen::RowVectorXd gradient = evaluator_.surface_gradients(at).row(surface);
  const Vector before = rates();

  const Vector old_surfaces = evaluator_.surfaces(at);
  const bool was_at_rest = evaluator_.is_on_border(surface);
  for (const Index k : crossed_) {
    if (!evaluator_.is_on_border(k)) evaluator_.flip_mode(k);
  }
  follow_modes(old_surfaces);
  linearised_at_[0] = not_a_number;
  needs_restart_ = true;

  Vector after(n);
  departure_.resize(0);
  if (!rates(at.data(), after.data())) return true;  // the next step reports it
  if ((after - before).norm() <= least_jump * before.norm()) return true;
  has_jumped_ = true;
  departure_ = after;
  const double approach = gradient.head(n).dot(before);
  const double departure = gradient.head(n).dot(after);
  // Where a surface loses its value, it has no sides.
  if (was_at_rest || (!std::isfinite(approach) && state_.sensitivities.cols() == 0)) return true;
  if (!(departure / approach > 0)) return come_to_rest(surface);
  if (state_.sensitivities.cols() == 0) return true;

  // Neighbours cross earlier or later, and so spend that time in the other field.
  // That multiplies the sensitivities by the saltation matrix I + (f+ - f-) g' / (g' f-), where g
  // is the surface's gradient; its determinant is g' f+ / g' f-. (Di Bernardo, Budd, Champneys and
  // Kowalczyk, Piecewise-smooth Dynamical Systems, chapter 2.)
  Eigen::RowVectorXd lead = gradient.head(n) * state_.sensitivities;
  const Vector& sizes = settings_.parameter_sizes;
  lead.tail(sizes.size()) += gradient.tail(sizes.size()).cwiseProduct(sizes.transpose());
  state_.sensitivities += (after - before) / approach * lead;
  state_.integral += std::log(departure / approach);
  return true;
}

double Integrator::mode_after_change(Index surface, double old) {
  const double value = evaluator_.last_surfaces()[surface];
  if (value != old && !std::isnan(value)) {
    levels_[surface] = 0;
    return model::plain_mode(value, evaluator_.field().system().has_border(surface));
  }
  const double rate = direction_ * evaluator_.last_surfaces()[evaluator_.modes().size() + surface];
  const double lead = value != levels_[surface] ? value - levels_[surface] : rate;
  if (!evaluator_.is_on_border(surface) || lead == 0) return evaluator_.modes()[surface];
  return lead > 0 ? 1 : 0;
}

void Integrator::follow_modes(Vector old) {
  const Index count = evaluator_.modes().size();
  // Each change may bring another, and a surface changes twice at most: onto its border, and off
  // it.
  bool has_changed = true;
  for (Index changes = 0; changes <= 2 * count && has_changed; ++changes) {
    const Vector& surfaces = evaluator_.surfaces(state_.values);
    has_changed = false;
    for (Index k = 0; k < count && !has_changed; ++k) {
      const double mode = mode_after_change(k, std::exchange(old[k], surfaces[k]));
      has_changed = mode != evaluator_.modes()[k];
      evaluator_.set_mode(k, mode);
    }
  }
}

bool Integrator::come_to_rest(Index surface) {
  if (state_.sensitivities.cols() > 0) return false;
  Vector& at = state_.values;
  const Index count = evaluator_.modes().size();
  const Vector gradient = evaluator_.surface_gradients(at).row(surface).head(at.size());
  const Vector landed = at - evaluator_.surfaces(at)[surface] / gradient.squaredNorm() * gradient;
  const Vector old = evaluator_.surfaces(landed);
  evaluator_.set_mode(surface, model::on_border);
  if (evaluator_.surfaces(landed)[count + surface] != 0) return false;
  at = landed;
  levels_[surface] = old[surface];
  follow_modes(old);
  return true;
}

const Vector& Integrator::rates() {
  rates_.resize(state_.values.size());
  // In a stiff problem the field magnifies the state's error; the interpolant does not.
  if (is_stiff_ && !needs_restart_ && !is_at_corner_) {
    solver().interpolate(state_.time, 1, rates_);
  } else {
    rates(state_.values.data(), rates_.data());
  }
  return rates_;
}

void Integrator::interpolate(double time, Vector& coordinates) {
  if (needs_restart_ || time >= state_.time) {
    coordinates = state_.values;
  } else {
    solver().interpolate(time, 0, coordinates);
    if (is_at_corner_ && has_landed_ && depths(coordinates)[crossed_.front()] < 0)
      coordinates = state_.values;
  }
}

void Integrator::record(SampledOrbit& sampled) {
  sampled.add(state_.time, state_.values, rates());
}

void Integrator::record_departure(SampledOrbit& sampled) const {
  if (departure_.size() > 0)
    sampled.add(sampled.times().back(), Vector(sampled.points().rightCols(1)), departure_);
}

bool Integrator::evaluate(const double* state, bool with_derivatives) {
  const Eigen::Map<const Vector> at(state, state_.values.size());
  if (with_derivatives && at == linearised_at_) return true;
  const auto attempt = [&] {
    return with_derivatives ? evaluator_.linearise(at) : evaluator_.evaluate(at);
  };
  bool is_finite = attempt();
  if (!is_finite && evaluator_.modes().size() > 0) {
    // A piece may have no value past its edge, as in if(x > 0, sqrt(x), 0).
    const Vector modes = evaluator_.modes();
    evaluator_.choose_modes(at);
    is_finite = attempt();
    evaluator_.set_modes(modes);
  }
  if (!is_finite && state_.sensitivities.cols() == 0) {
    attempt();
    is_finite = evaluator_.take_limits(at, direction_);
  }
  if (with_derivatives) linearised_at_ = at;
  if (with_derivatives && !is_finite) linearised_at_[0] = not_a_number;
  return is_finite;
}

bool Integrator::rates(const double* state, double* rates) {
  const bool is_finite = evaluate(state, false);
  for (Index i = 0; i < state_.values.size(); ++i) rates[i] = direction_ * evaluator_.rate()[i];
  return is_finite;
}

bool Integrator::jacobian(const double* state, double* matrix, Index stride) {
  // Newton's method can do with a wrong entry, where the true one is infinite.
  evaluate(state, true);
  const double* entry = evaluator_.entries().data();
  // Nor may the rounding of its linear solver move what rests on a border.
  const bool holds_still = state_.sensitivities.cols() == 0 && evaluator_.is_on_any_border();
  for (const auto& [row, column] : evaluator_.field().pattern()) {
    const bool is_left_out =
        !std::isfinite(*entry) || (holds_still && row != column && evaluator_.rate()[column] == 0 &&
                                   state[column] == start_[column]);
    matrix[column * stride + row] = is_left_out ? 0 : direction_ * *entry;
    ++entry;
  }
  return true;
}

bool Integrator::sensitivity(const double* state, Index number, const double* value, double* rate) {
  if (!evaluate(state, true)) return false;
  const Index n = state_.values.size();
  const double size = number < n ? 0 : direction_ * settings_.parameter_sizes[number - n];
  for (Index i = 0; i < n; ++i)
    rate[i] = number < n ? 0 : size * evaluator_.by_parameters()(i, number - n);
  const double* entry = evaluator_.entries().data();
  for (const auto& [row, column] : evaluator_.field().pattern()) {
    rate[row] += direction_ * *entry++ * value[column];
  }
  return true;
}

bool Integrator::integrand(const double* state, double& value) {
  const bool is_finite = evaluate(state, true);
  value = direction_ * evaluator_.divergence();
  return is_finite;
}

void Integrator::roots(const double* state, double* values) {
  const Eigen::Map<const Vector> at(state, state_.values.size());
  depths(at);
  const Index count = evaluator_.modes().size();
  for (Index k = 0; k < count; ++k) {
    // A trajectory that starts on a surface is on the side that the mode names.
    const double side = evaluator_.modes()[k] > 0 ? 1 : -1;
    values[k] = side * (depths_[k] == 0 || std::isnan(depths_[k]) ? signed_zero : depths_[k]);
    const double rate =
        evaluator_.is_on_border(k) ? 0 : direction_ * evaluator_.last_surfaces()[count + k];
    values[count + k] = rate == 0 || std::isnan(rate) ? side * signed_zero : rate;
  }
}

}  // namespace furca::flow
