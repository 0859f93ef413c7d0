#include "search/judge.hpp"

#include "cycles/revolutions.hpp"
#include "cycles/signature.hpp"
#include "equilibria/root_finder.hpp"
#include "flow/delay_ensemble.hpp"
#include "flow/images.hpp"
#include "search/irregular.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

model::FieldEvaluator evaluator_at(const model::ScaledSystem& scaled, double parameter,
                                   const Vector& state) {
  model::FieldEvaluator evaluator(scaled.fields->plain());
  evaluator.set_parameters(Vector::Constant(1, parameter));
  evaluator.choose_modes(state);
  return evaluator;
}

/// Each rate as a share of the size of its terms; none where the field has no Jacobian.
Vector imbalances(const model::ScaledSystem& scaled, double parameter, const Vector& state) {
  model::FieldEvaluator evaluator = evaluator_at(scaled, parameter, state);
  Vector terms = Vector::Zero(state.size());
  if (!evaluator.linearise(state)) return terms;
  const Vector sizes = state.cwiseAbs() + search_blur * scaled.scales;
  const double* entry = evaluator.entries().data();
  for (const auto& [row, column] : evaluator.field().pattern())
    terms[row] += std::abs(*entry++) * sizes[column];
  return (evaluator.rate().array() == 0).select(0, evaluator.rate().cwiseQuotient(terms));
}

/// Whether the terms of each rate cancel. After a very fast transient, a trajectory only seems to
/// rest.
bool is_balanced(const model::ScaledSystem& scaled, double parameter, const Vector& state) {
  return (imbalances(scaled, parameter, state).array().abs() <= search_blur).all();
}

/// Steps are kept from passing a bound of 0 by their error. Whether it is the flow itself that
/// would take `state` across one.
bool is_held_back(const model::ScaledSystem& scaled, double parameter, const Vector& state) {
  for (Index i = 0; i < state.size() && systems::facts_of(scaled).follows_rates; ++i) {
    if (state[i] == 0 && scaled.system().variable(i).domain.low == 0 &&
        !scaled.system().has_invariant_axis(i) &&
        imbalances(scaled, parameter, state)[i] < -search_blur)
      return true;
  }
  return false;
}

/// Whether the fastest component is faster still twice as far out. Behind a pole it is not, and
/// behind the edge of a root it has no rate.
bool blows_up(const model::ScaledSystem& scaled, double parameter, Vector state) {
  model::FieldEvaluator evaluator = evaluator_at(scaled, parameter, state);
  evaluator.evaluate(state);
  Index i = 0;
  evaluator.rate().cwiseQuotient(scaled.scales).cwiseAbs().maxCoeff(&i);
  const double rate = evaluator.rate()[i];
  state[i] += std::copysign(std::abs(state[i]) + scaled.scales[i], rate);
  evaluator.evaluate(state);
  return std::isinf(evaluator.rate()[i]) || evaluator.rate()[i] / rate > 1;
}

/// Whether `revolution` comes closer to an invariant subspace than a mesh resolves, and leaves it
/// again.
bool skims_subspace(const model::ScaledSystem& scaled, const flow::SampledOrbit& revolution) {
  const flow::SampledOrbit unitless = revolution.in(scaled.chart());
  return std::ranges::any_of(scaled.system().signed_subspaces(), [&](const auto& subspace) {
    const Vector distances = unitless.points()(subspace, Eigen::all).colwise().norm();
    return distances.minCoeff() < square(search_tolerance) && distances.maxCoeff() > search_blur;
  });
}

double distance_between(const model::ScaledSystem& scaled, const Vector& state,
                        const Vector& other) {
  return (scaled.copy_near(other, state) - state)
      .cwiseQuotient(scaled.sizes_at(state))
      .lpNorm<Eigen::Infinity>();
}

/// Null if none is as near as the search can tell.
const Trap* nearest_equilibrium(const model::ScaledSystem& scaled, const Vector& state,
                                std::initializer_list<const std::vector<Trap>*> lists) {
  const Trap* nearest = nullptr;
  double least = search_blur;
  for (const auto* list : lists) {
    for (const Trap& trap : *list) {
      if (trap.is_cycle()) continue;
      const double distance = trap.slides_in == nullptr
                                  ? distance_between(scaled, state, trap.state)
                                  : trap.offset_of(scaled, state.cwiseQuotient(scaled.scales))
                                        .lpNorm<Eigen::Infinity>();
      if (distance < least) std::tie(least, nearest) = std::pair{distance, &trap};
    }
  }
  return nearest;
}

/// Whether all of `branch` lies to one side of `value`, and comes closest at a period doubling.
bool is_before_birth(const Branch& branch, double value) {
  const auto [low, high] = std::ranges::minmax_element(branch.solutions, {}, &Solution::parameter);
  if (value >= low->parameter && value <= high->parameter) return false;
  const auto nearest = value < low->parameter ? low : high;
  return (nearest == branch.solutions.begin() &&
          branch.first_end.point == PointType::period_doubling) ||
         (nearest + 1 == branch.solutions.end() &&
          branch.last_end.point == PointType::period_doubling);
}

/// Whether a runner spends much of its time at saddles, between long excursions. On a heteroclinic
/// cycle that attracts, only the method's error lets it leave them, and that looks like chaos.
/// Without a symmetry such a cycle lasts only in invariant planes, where logarithms have no such
/// error.
bool dwells_at_saddles(const model::ScaledSystem& scaled, const Runner& runner) {
  const flow::SampledOrbit& history = runner.trajectory->history();
  if (scaled.symmetry == nullptr || history.size() < 2 ||
      std::ranges::any_of(history.chart(), &model::Axis::logarithmic))
    return false;
  const double near = std::sqrt(search_tolerance);
  const flow::SampledOrbit unitless = history.in(scaled.chart());
  const auto later = unitless.points().rightCols(unitless.size() / 2);
  if ((later.rowwise().maxCoeff() - later.rowwise().minCoeff()).maxCoeff() < std::sqrt(near))
    return false;
  const auto looks = static_cast<int>(std::sqrt(history.size()));
  const Range times{history.times()[history.size() / 2], history.times().back()};
  int stays = 0;
  for (int k = 0; k < looks; ++k) {
    const Vector state = unitless.at(std::lerp(times.low, times.high, 1.0 * k / looks));
    const auto is_near = [&](const Trap& saddle) {
      return saddle.offset_of(scaled, state).lpNorm<Eigen::Infinity>() < near;
    };
    stays += std::ranges::any_of(runner.sample->other_equilibria, is_near) ? 1 : 0;
  }
  return 3 * stays > looks;
}

/// Of what `trajectory` has settled on.
void find_images(const model::ScaledSystem& scaled, const Trajectory& trajectory,
                 const flow::SampledOrbit* solved, ObservedAttractor& observed) {
  if (observed.irregular)
    observed.irregular_images = images_of(scaled, trajectory, *observed.irregular);
  if (!observed.cycle || scaled.symmetry == nullptr) return;
  // The trajectory may still be on its way, or have gone round twice.
  const flow::SampledOrbit revolution = solved != nullptr ? *solved : trajectory.revolution();
  std::vector<continuation::Signature> all;
  for (const model::Symmetry& symmetry : scaled.symmetry->elements()) {
    auto image = cycles::signature_of(scaled, Vector::Constant(1, trajectory.parameter),
                                      flow::image_of(scaled, symmetry, revolution), 0);
    const auto is_it = [&](const continuation::Signature& other) {
      return are_neighbours(image, other) &&
             (solved == nullptr || image.offset_from(other).norm() < search_blur * image.spread());
    };
    if (std::ranges::none_of(all, is_it)) all.push_back(std::move(image));
  }
  observed.cycle_images.assign(all.begin() + 1, all.end());
}

}  // namespace

Runner::Runner(const Search& search, ParameterSample& at, const Vector& from, Role why,
               flow::History::Before before)
    : sample(&at), role(why), start(from), past(std::move(before)) {
  restart(search, from, past);
}

void Runner::nudge(const Search& search, int number) {
  restart(search, nudged(search.scaled, trajectory->state(), number),
          flow::past_of(*trajectory, trajectory->chart()));
}

void Runner::restart(const Search& search, const Vector& state, flow::History::Before before) {
  const int tries = trajectory ? trajectory->tries : 0;
  restarts += trajectory ? 1 : 0;
  has_proposed = false;
  trajectory = std::make_unique<Trajectory>(
      search.scaled, systems::kind_of(search.scaled).chart_from(search.scaled, state), state,
      sample->parameter);
  const bool is_backward = trajectory->is_backward = role == Role::backward;
  trajectory->traps = is_backward ? &sample->backward_traps : &sample->traps;
  // Backwards in time nearly all trajectories escape, and are given up sooner.
  trajectory->bound = is_backward ? std::sqrt(std::sqrt(escape_size)) : escape_size;
  trajectory->memory.before = std::move(before);
  trajectory->tries = tries;
  trajectory->may_skip = role != Role::carried && role != Role::endurance;
}

Judge::Decision Judge::end_on(Runner& runner, const Trap& trap) {
  if (runner.role == Role::backward) return Decision::settled;
  if (trap.branch == nullptr) {
    return end_on(
        runner,
        {.attractor = {AttractorKind::cycle}, .start = trap.state, .cycle = trap.signature});
  }
  if (!trap.is_sure) {
    // What starts in an invariant subspace may end on it, stable or not.
    if (!trap.is_cycle() && runner.role != Role::drawn && runner.restarts == 0) {
      runner.restart(search_, nudged(scaled_, trap.state, 1));
      return Decision::goes_on;
    }
    // Just before a branch is born, a slow approach to its parent looks like it.
    if (is_before_birth(trap.branch->branch, runner.sample->parameter)) return Decision::settled;
    return end_on(runner, {store::attractor_of(*trap.branch), runner.start});
  }
  if (runner.role == Role::drawn && (runner.has_proposed || finds_.contains(trap.branch)))
    ++finds_[trap.branch];
  return Decision::settled;
}

Judge::Decision Judge::end_on(Runner& runner, ObservedAttractor observed,
                              const flow::SampledOrbit* solved) {
  if (runner.role == Role::backward) return Decision::settled;
  ParameterSample& sample = *runner.sample;
  ObservedAttractor* own = sample.like(scaled_.system(), observed);
  if (own == nullptr) {
    own = &sample.observations.emplace_back(std::move(observed));
    own->past = flow::past_of(*runner.trajectory, runner.trajectory->chart());
    if (own->past) own->start = runner.trajectory->state();
    find_images(scaled_, *runner.trajectory, solved, *own);
  } else if (runner.role == Role::endurance) {
    own->irregular = std::move(observed.irregular);
    if (own->irregular) find_images(scaled_, *runner.trajectory, solved, *own);
  }
  own->hits += runner.role == Role::drawn ? 1 : 0;
  own->has_endured = own->has_endured || runner.role == Role::endurance;
  if (!is_runaway(scaled_, runner.trajectory->state()))
    search_.box.include(runner.trajectory->state());
  return Decision::settled;
}

Judge::Decision Judge::escape(Runner& runner) {
  runner.sample->has_escape = runner.sample->has_escape || runner.role != Role::backward;
  return Decision::settled;
}

Judge::Decision Judge::break_down(Runner& runner) {
  const Trajectory& trajectory = *runner.trajectory;
  // It may also have run into a pole, or to where a root or a logarithm has no value.
  if (scaled_.clearance(trajectory.state()) < -search_blur || !trajectory.coordinates.allFinite() ||
      is_runaway(scaled_, trajectory.state()) ||
      (trajectory.is_racing() && blows_up(scaled_, trajectory.parameter, trajectory.state())))
    return escape(runner);
  // A start at which the equations have no value shows nothing.
  if (!trajectory.is_backward && (trajectory.steps() > 0 || runner.role == Role::initial))
    runner.sample->has_breakdown = true;
  return Decision::settled;
}

Judge::Decision Judge::judge_rest(Runner& runner) {
  ParameterSample& sample = *runner.sample;
  const Vector state = runner.trajectory->state();
  if (runner.role == Role::backward || scaled_.clearance(state) < -search_blur)
    return escape(runner);

  if (systems::facts_of(scaled_).follows_rates && !is_runaway(scaled_, state) &&
      !is_balanced(scaled_, sample.parameter, state)) {
    runner.trajectory->wake();
    return Decision::goes_on;
  }

  Vector guess(state.size() + 1);
  guess << sample.parameter, state;
  equilibria::RootFinder finder(scaled_);
  auto root = finder.damped(guess);
  // A limit beside a jump of the field is no equilibrium, as a second look from there shows.
  if (root && !systems::facts_of(scaled_).is_smooth) {
    auto found = root->tail(state.size());
    found = (found.array().abs() < epsilon * scaled_.scales.array()).select(0, found);
    root = finder.damped(Vector(*root));
  }
  work_ += continuation::error_margin * 4 * step_work(scaled_.fields->plain(), true);
  const Trap* nearest = nearest_equilibrium(scaled_, state, {&sample.traps});
  if (nearest != nullptr && nearest->slides_in != nullptr && nearest->is_sure)
    return end_on(runner, *nearest);
  if (root && distance_between(scaled_, state, root->tail(state.size())) > search_blur)
    root.reset();
  // Newton's method is singular on a pattern that slides, but its seed may do better.
  if (!root && scaled_.symmetry != nullptr && scaled_.symmetry->rotates()) root = guess;
  if (root && !std::exchange(runner.has_proposed, true)) {
    search_.propose_equilibrium(*root);
    return Decision::waits;
  }

  // If its branch could be followed, it is now the nearest.
  nearest = nearest_equilibrium(scaled_, state, {&sample.traps, &sample.other_equilibria});
  const auto is_it = [&](const Trap& trap) { return &trap == nearest; };
  if (std::ranges::any_of(sample.traps, is_it)) return end_on(runner, *nearest);
  if (nearest != nullptr) {
    // It is unstable, and was reached within an invariant subspace, or by the method's own damping.
    if (runner.restarts > 0) return Decision::settled;
    runner.restart(search_, nudged(scaled_, state, 1));
    return Decision::goes_on;
  }
  if (is_runaway(scaled_, state)) return escape(runner);
  if (scaled_.is_outside(state)) return Decision::settled;
  has_loose_rest_ = has_loose_rest_ || runner.role == Role::initial;
  // The regimes name no state of rest without a branch beside one that has one.
  if (std::ranges::any_of(sample.traps,
                          [](const Trap& trap) { return trap.is_sure && !trap.is_cycle(); }))
    return Decision::settled;
  return end_on(runner, {{AttractorKind::equilibrium}, runner.start});
}

Judge::Decision Judge::judge_solved(Runner& runner, const flow::SampledOrbit& revolution,
                                    const SolvedCycle& cycle) {
  ParameterSample& sample = *runner.sample;
  const bool is_backward = runner.role == Role::backward;
  auto& traps = is_backward ? sample.backward_traps : sample.traps;
  const auto is_on_its_branch = [&](const Trap& trap) {
    return trap.branch == cycle.branch && trap.is_sure;
  };
  Trap trap{cycle.signature, cycle.branch, std::ranges::any_of(traps, is_on_its_branch),
            revolution.state(0)};
  if (cycle.branch != nullptr) return end_on(runner, traps.emplace_back(std::move(trap)));

  const bool is_asked = std::ranges::count(search_.asked, sample.parameter) > 0;
  const bool is_followed = search_.options.cycles;
  const bool is_narrow = is_followed && cycles::turns_of(revolution) > plain_turns && !is_asked;
  if (is_followed && !is_narrow && !runner.has_proposed) {
    runner.has_proposed = has_proposed_cycle_ = true;
    search_.propose_cycle(revolution, sample.parameter,
                          is_backward ? Stability::unstable : Stability::stable,
                          is_asked ? Window::asked : Window::plain);
    return Decision::waits;
  }
  if (trap.is_cycle()) traps.push_back(trap);
  return end_on(runner,
                {.attractor = {AttractorKind::cycle},
                 .start = trap.state,
                 .cycle = cycle.signature,
                 .revolution = is_narrow ? revolution : flow::SampledOrbit(),
                 .is_narrow = is_narrow},
                cycle.orbit.get());
}

Judge::Decision Judge::judge_unsolved(Runner& runner, const flow::SampledOrbit& revolution,
                                      const std::optional<SolvedCycle>& cycle) {
  Trajectory& trajectory = *runner.trajectory;
  const bool is_decided = cycle && cycle->stability != Stability::undecided;
  // Once it has been nudged out of any invariant subspace, it only shadows a cycle that repels.
  const int most = is_decided && runner.restarts > 0 ? most_false_returns * most_false_returns
                                                     : most_false_returns;
  if (trajectory.false_returns() < most || trajectory.is_stretching()) {
    trajectory.resume();
    return Decision::goes_on;
  }
  // It is periodic. A nudge shows whether it attracts, or has neighbours that are periodic too.
  const Trap now{cycles::signature_of(
      scaled_, Vector::Constant(1, trajectory.parameter),
      cycles::single_revolution(scaled_, revolution, search_blur).value_or(revolution), 0)};
  const auto earlier = std::exchange(runner.earlier_revolution, now.signature);
  if (!earlier || is_decided || !now.draws_in(*earlier, nullptr)) {
    if (earlier && !is_decided && are_neighbours(now.signature, *earlier))
      return end_on(runner, {{AttractorKind::neutral}, trajectory.state()});
    if (runner.restarts > most_false_returns) {
      runner.sample->has_lingerer = runner.sample->has_lingerer || !trajectory.is_backward;
      return Decision::settled;
    }
    runner.nudge(search_, 1 + 2 * runner.restarts);
    return Decision::goes_on;
  }
  if (cycle && cycle->stability == Stability::undecided)
    return judge_solved(runner, revolution, *cycle);
  // What draws in nothing to speak of may be the method's own ringing.
  if (const systems::Facts facts = systems::facts_of(scaled_);
      facts.follows_rates && !facts.has_memory && scaled_.dimension() > 1 &&
      trajectory.log_growth > -1) {
    runner.sample->has_crawler = true;
    return Decision::settled;
  }
  return end_on(runner, {.attractor = {AttractorKind::cycle},
                         .start = trajectory.state(),
                         .cycle = now.signature,
                         .is_unsolved = true});
}

Judge::Decision Judge::judge_return(Runner& runner) {
  const Trajectory& trajectory = *runner.trajectory;
  const flow::SampledOrbit revolution = trajectory.revolution();
  if (leaves_domain(scaled_, revolution)) return escape(runner);
  if (keeps_volumes(scaled_, trajectory.parameter, revolution))
    return end_on(runner, {{AttractorKind::neutral}, trajectory.state()});

  // Its branch may have been followed since it stopped.
  const auto signature =
      cycles::signature_of(scaled_, Vector::Constant(1, trajectory.parameter), revolution, 0);
  for (const Trap& trap : *trajectory.traps) {
    if (trap.is_cycle() && trap.draws_in(signature, nullptr)) return end_on(runner, trap);
  }
  // A mesh would make a stable cycle of it in any case, so the flow must show that it is one.
  if (trajectory.false_returns() < most_false_returns && skims_subspace(scaled_, revolution)) {
    runner.trajectory->resume();
    return Decision::goes_on;
  }
  if (has_proposed_cycle_) return Decision::waits;

  const auto cycle = search_.solve_cycle(revolution, trajectory.parameter, work_);
  const Stability expected = trajectory.is_backward ? Stability::unstable : Stability::stable;
  return cycle && cycle->stability == expected ? judge_solved(runner, revolution, *cycle)
                                               : judge_unsolved(runner, revolution, cycle);
}

Judge::Decision Judge::judge_open(Runner& runner) {
  const Trajectory& trajectory = *runner.trajectory;
  const flow::SampledOrbit& history = trajectory.history();
  // From further beyond the domain than it is wide, it is not waited for.
  if (scaled_.clearance(trajectory.state()) < -2 ||
      is_held_back(scaled_, trajectory.parameter, trajectory.state()))
    return escape(runner);
  // The method's own error keeps a weakly damped equilibrium ringing.
  const auto [low, high] = trajectory.range();
  for (const Trap& trap : *trajectory.traps) {
    if (trap.is_sure && trap.is_within(scaled_, low.cwiseQuotient(scaled_.scales), search_blur) &&
        trap.is_within(scaled_, high.cwiseQuotient(scaled_.scales), search_blur))
      return end_on(runner, trap);
  }
  if (history.size() == 0) return Decision::goes_on;
  const bool has_stalled = history.size() > 2 && history.times()[history.size() / 2] >=
                                                     (1 - accumulated_rounding) * trajectory.time;
  if (has_stalled || chatters(scaled_, trajectory)) return break_down(runner);
  if (is_runaway(scaled_, trajectory.state()) && recedes(scaled_, trajectory))
    return escape(runner);
  if (keeps_volumes(scaled_, trajectory.parameter, history) && lingers(scaled_, trajectory))
    return end_on(runner, {{AttractorKind::neutral}, trajectory.state()});

  const Evidence evidence = runner.role == Role::endurance   ? Evidence::enduring
                            : runner.sample->has_irregular() ? Evidence::scant
                            : trajectory.traps->empty()      ? Evidence::usual
                                                             : Evidence::beside;
  auto irregular = irregular_attractor(scaled_, trajectory, evidence);
  // What spirals outwards ever more slowly fills a steady box for a while.
  if (!irregular || (irregular->kind == AttractorKind::torus && is_leaving(runner)))
    return Decision::goes_on;
  if (dwells_at_saddles(scaled_, runner)) {
    runner.sample->has_dweller = true;
    return Decision::settled;
  }
  if (is_confined(scaled_, trajectory, runner.restarts > 0 || runner.role == Role::endurance)) {
    if (runner.restarts == 0) runner.nudge(search_, 1);
    return Decision::goes_on;
  }
  if (leaves_domain(scaled_, history.between(history.times()[history.size() / 2], trajectory.time)))
    return escape(runner);
  return end_on(runner, {{irregular->kind}, trajectory.state(), std::move(irregular)});
}

Judge::Decision Judge::judge(Runner& runner) {
  ParameterSample& sample = *runner.sample;
  const Trajectory& trajectory = *runner.trajectory;
  // Learning may move the traps.
  if (trajectory.outcome() == Outcome::trapped) return end_on(runner, trajectory.trap());
  sample.learn(search_);
  switch (trajectory.outcome()) {
    case Outcome::rest: return judge_rest(runner);
    case Outcome::revolution: return judge_return(runner);
    case Outcome::breakdown: return break_down(runner);
    case Outcome::extinction:
      if (trajectory.is_backward) return Decision::settled;
      runner.restart(
          search_,
          (trajectory.coordinates.array() < flow::extinct_logarithm).select(0, trajectory.state()));
      return Decision::goes_on;
    case Outcome::pile_up: sample.has_pile_up = true; return Decision::settled;
    case Outcome::escape:
      // A skip may have left a basin. Long implicit steps damp what grows from next to nothing, and
      // would have turned it back.
      if (!(trajectory.is_stiff || trajectory.has_skipped()) || !sample.traps.empty() ||
          runner.role == Role::backward)
        return escape(runner);
      runner.restart(search_, runner.start, runner.past);
      runner.trajectory->stays_explicit = true;
      runner.trajectory->may_skip = false;
      return Decision::goes_on;
    default: return judge_open(runner);
  }
}

bool Judge::settles_for_less(Runner& runner) {
  if (runner.trajectory->history().size() == 0 ||
      leaves_domain(scaled_, runner.trajectory->history()))
    return false;
  auto irregular = irregular_attractor(scaled_, *runner.trajectory, Evidence::scant);
  if (!irregular || irregular->kind != AttractorKind::chaos ||
      is_confined(scaled_, *runner.trajectory, true) || dwells_at_saddles(scaled_, runner))
    return false;
  end_on(runner, {{AttractorKind::chaos}, runner.trajectory->state(), std::move(irregular)});
  return true;
}

bool Judge::is_leaving(const Runner& runner) const {
  const Trajectory& trajectory = *runner.trajectory;
  const bool is_out = search_.box.excess(trajectory.state()) > 1;
  // It may have left late, after a long transient.
  return ((trajectory.stays_explicit || is_out) && recedes(scaled_, trajectory)) ||
         (is_out && recedes(scaled_, trajectory, 4));
}

bool Judge::give_up(Runner& runner) {
  if (runner.role == Role::backward) return false;
  ParameterSample& sample = *runner.sample;
  const Vector state = runner.trajectory->state();
  if (is_leaving(runner)) {
    escape(runner);
    return true;
  }
  if (scaled_.system().has_pole_between((1 - search_blur) * state, (1 + search_blur) * state,
                                        sample.parameter)) {
    sample.has_breakdown = true;
  } else if (!oscillates(scaled_, *runner.trajectory) ||
             is_barely_damped(scaled_, *runner.trajectory) ||
             (runner.trajectory->nearly_closes() && !runner.trajectory->goes_round() &&
              runner.role != Role::endurance)) {
    (runner.role == Role::initial ? sample.has_drifter : sample.has_crawler) = true;
  } else if (dwells_at_saddles(scaled_, runner)) {
    sample.has_dweller = true;
  } else {
    (lingers(scaled_, *runner.trajectory) ? sample.has_lingerer : sample.has_drifter) = true;
  }
  return false;
}

}  // namespace furca::search
