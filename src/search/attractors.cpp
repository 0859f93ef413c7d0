#include "search/attractors.hpp"

#include <numbers>

#include "linalg/pseudorandom.hpp"
#include "search/conclusions.hpp"
#include "search/crisis.hpp"
#include "search/irregular.hpp"
#include "search/scales.hpp"
#include "search/values.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

// In steps: a trajectory's first round, after which each is half as long as all before it; and the
// most that one gets, at the usual effort.
constexpr int first_round = 400;
constexpr double most_steps = 2e5;
// So many trajectories run side by side, once as many have ended. Half as many of the first values
// also get directed starts.
constexpr int crowd = 64;
constexpr int first_crowd = 4;

}  // namespace

AttractorSearch::AttractorSearch(Search& search, double allowance)
    : search_(search),
      scaled_(search.scaled),
      judge_(search),
      allowance_(allowance),
      resolution_(Census::bound(search.options.effort) * scaled_.width() / 2),
      wanted_(census_.wanted_starts(search.options.effort)) {
  for (const double value : search.asked) direct_starts(sample_at(value), 0);
}

ParameterSample& AttractorSearch::sample_at(double value) {
  work_ += lookup_work * static_cast<double>(search_.store.branches().size());
  return samples_.try_emplace(value, ParameterSample{value}).first->second;
}

void AttractorSearch::launch(ParameterSample& sample, const Vector& start, Role role,
                             flow::History::Before past) {
  ++sample.running;
  launches_.emplace_back(&sample, start, role, std::move(past));
}

void AttractorSearch::direct_starts(ParameterSample& sample, int number) {
  sample.learn(search_);
  directed_values_.insert(sample.parameter);
  const Vector initial = initial_state(scaled_, sample.parameter);
  launch(sample, initial, Role::initial,
         [initial, &system = scaled_.system()](Index i, double time) {
           return initial[i] + system.initial_change(i, time);
         });
  // The first two of them by turns, from a sequence that does not keep step with the values'.
  const int turn = number + number / 3;
  const auto& unstable = sample.other_equilibria;
  for (std::size_t k = 0; k < std::min<std::size_t>(unstable.size(), 2); ++k) {
    const Trap& equilibrium = unstable[(turn + k) % unstable.size()];
    launch(sample, nudged(scaled_, equilibrium.state, turn), Role::directed);
  }
  if (!systems::facts_of(scaled_).cycles_enclose || !search_.options.cycles) return;
  // Backwards, an unstable cycle draws in what starts within it or, by turns, outside.
  if (turn % 2 == 1) return launch(sample, search_.box.inner_sample(number), Role::backward);
  for (const Trap& trap : sample.traps)
    launch(sample, nudged(scaled_, trap.state, 1), Role::backward);
}

flow::History::Before AttractorSearch::swinging_past(const Vector& start, double parameter,
                                                     int number) const {
  constexpr double most_swings = 5;
  // The values of the parameter follow the bits of `number`, so those must not decide.
  Pseudorandom random(number + crowd);
  if (!systems::facts_of(scaled_).has_memory || random.next() < 1.0 / 3) return {};
  const double sense = random.next() < 0.5 ? 1 : -1;
  const double delay =
      scaled_.fields->plain().delays_at(Vector::Constant(1, parameter)).col(0).maxCoeff();
  const double pace = std::numbers::pi * most_swings * square(random.next()) / delay;
  if (!std::isfinite(pace)) return {};
  const Vector other = search_.box.reachable_sample(number + crowd, parameter);
  // Angles have gone round together, either way.
  Vector speeds = Vector::Zero(start.size());
  for (const Index i : scaled_.system().angles())
    speeds[i] = sense * pace / std::numbers::pi * scaled_.scales[i];
  return [=](Index i, double time) {
    return speeds[i] != 0 ? start[i] + speeds[i] * time
                          : std::lerp(start[i], other[i], square(std::sin(pace * time)));
  };
}

void AttractorSearch::draw() {
  ParameterSample& sample = sample_at(nth_value(scaled_.ranges[0], drawn_));
  if (drawn_ < crowd * search_.options.effort / 2) direct_starts(sample, drawn_);
  const Vector start = search_.box.reachable_sample(drawn_, sample.parameter);
  launch(sample, start, Role::drawn, swinging_past(start, sample.parameter, drawn_++));
}

// What takes over from a solution that loses its stability is often close to it.
void AttractorSearch::look_beyond_stretches() {
  for (const store::StableEnd& end : store::ends_of_stability(scaled_, search_.store)) {
    // The chaos beyond a cascade may last hardly longer than its last few cycles.
    const double way =
        std::min(std::max(4 * end.length, store::narrowest_gap * scaled_.width()), resolution_);
    const double value = end.value + end.side * way * model::off_half;
    const auto [low, high] = scaled_.ranges[0];
    if (value <= low || value >= high || std::ranges::count(seen_ends_, end.value) > 0) continue;
    seen_ends_.push_back(end.value);
    const auto near = samples_.lower_bound(value - way / 4);
    const bool is_near = near != samples_.end() && near->first < value + way / 4;
    launch(is_near ? near->second : sample_at(value), nudged(scaled_, end.state),
           way < resolution_ ? Role::carried : Role::directed);
  }
}

// A stretch without a sample takes after its neighbours. That is no guess where they have seen
// nothing but their branches, and it has one too.
void AttractorSearch::fill_gaps() {
  for (const Regime& piece : store::pieces_of_range(scaled_, search_.store)) {
    const auto above = samples_.upper_bound(piece.from);
    if (piece.to - piece.from < store::narrowest_gap * scaled_.width() ||
        (above != samples_.end() && above->first < piece.to))
      continue;
    const bool is_amid_observations = above != samples_.end() && above != samples_.begin() &&
                                      !above->second.observations.empty() &&
                                      !std::prev(above)->second.observations.empty();
    if (!piece.attractors.empty() && !is_amid_observations) continue;
    ParameterSample& sample = sample_at(std::lerp(piece.from, piece.to, model::off_half));
    if (piece.attractors.empty()) direct_starts(sample, drawn_);
  }
}

// A cycle between two homoclinic orbits has no other end, and may last too briefly for a start to
// be drawn there. But the one way out of its saddle leads to it. So wherever what attracts has
// changed, those ways are tried, of one of each set of images.
void AttractorSearch::leave_saddles() {
  if (!systems::facts_of(scaled_).has_room_for_chaos) return;
  for (const Regime& piece : store::pieces_of_range(scaled_, search_.store)) {
    const auto directed = directed_values_.upper_bound(piece.from);
    if (piece.to - piece.from < 2 * resolution_ ||
        (directed != directed_values_.end() && *directed < piece.to))
      continue;
    ParameterSample& sample = sample_at(std::lerp(piece.from, piece.to, model::off_half));
    directed_values_.insert(sample.parameter);
    sample.learn(search_);
    for (const Trap& saddle : sample.other_equilibria) {
      if (!saddle.has_one_way_out || saddle.branch->branch.copy_of) continue;
      const Vector start = nudged(scaled_, saddle.state);
      for (const Vector& side : {start, Vector(2 * saddle.state - start)}) {
        if (scaled_.holds(side) && !scaled_.is_outside(side)) launch(sample, side, Role::directed);
      }
    }
  }
}

void AttractorSearch::reconcile(ParameterSample& sample) {
  sample.learn(search_);
  sample.observations.remove_if([&](const ObservedAttractor& observed) {
    if (!observed.cycle) return false;
    const auto shows_it = [&](const Trap& trap) {
      return trap.branch != nullptr && trap.is_cycle() && trap.is_sure &&
             (trap.draws_in(*observed.cycle, nullptr) || trap.branch->holds(*observed.cycle));
    };
    if (std::ranges::none_of(sample.traps, shows_it)) return false;
    for (Trap& trap : sample.traps) {
      if (trap.branch == nullptr && trap.draws_in(*observed.cycle, nullptr))
        trap.branch = std::ranges::find_if(sample.traps, shows_it)->branch, trap.is_sure = true;
    }
    return true;
  });
}

// An intricate cycle gets its branch once it is seen to last. Those that last less long, or that
// the effort has left wide gaps round, get theirs at the end.
bool AttractorSearch::follow(ParameterSamples::iterator here, ObservedAttractor& observed,
                             bool is_last_chance) {
  if (!observed.is_narrow || observed.revolution.size() == 0) return false;
  std::vector<ObservedAttractor*> run{&observed};
  auto next = std::next(here);
  for (; next != samples_.end(); ++next) {
    ObservedAttractor* same = next->second.like(scaled_.system(), *run.back());
    if (same == nullptr) break;
    run.push_back(same);
  }
  const double span = (std::prev(next)->first - here->first) / resolution_;
  const double room =
      ((next != samples_.end() ? next->first : scaled_.ranges[0].high) -
       (here != samples_.begin() ? std::prev(here)->first : scaled_.ranges[0].low)) /
      resolution_;
  const bool lasts = span > 3 || (is_last_chance && !search_.is_aside && room > 5);
  if (!lasts && !(is_last_chance && span > 1.5)) return false;
  // Where nothing else attracts, it would leave a hole in the diagram.
  const bool is_alone =
      !here->second.has_stable_branch() && !is_amid_irregular(samples_, here->second);
  search_.propose_cycle(observed.revolution, here->first, Stability::stable,
                        lasts || is_alone ? Window::lasting : Window::narrow);
  // Neighbours that are alike may yet be other cycles. The branch will tell, if it comes in time.
  if (lasts) run.resize(1);
  for (ObservedAttractor* one : run) one->revolution = {};
  observed.is_narrow = !lasts;
  return true;
}

bool AttractorSearch::follow_observations(bool is_last_chance) {
  for (auto& [value, sample] : samples_) {
    if (!sample.observations.empty() && sample.running == 0) reconcile(sample);
  }
  bool has_proposed = false;
  for (auto here = samples_.begin(); here != samples_.end(); ++here) {
    for (ObservedAttractor& observed : here->second.observations) {
      if (!follow(here, observed, is_last_chance)) continue;
      if (!is_last_chance) return true;
      has_proposed = true;
    }
  }
  return has_proposed;
}

void AttractorSearch::test_endurance(ParameterSample& sample, ObservedAttractor& observed) {
  ++sample.running;
  runners_.emplace_back(search_, sample, observed.start, Role::endurance, observed.past).tested =
      &observed;
  runners_.back().trajectory->start_measuring();
}

bool AttractorSearch::carry(ParameterSample& sample, ObservedAttractor& observed, std::size_t side,
                            Aim aim) {
  // At a value that was asked for, the exponent is read.
  if (observed.irregular && !observed.has_endured &&
      std::ranges::count(search_.asked, sample.parameter) > 0) {
    test_endurance(sample, observed);
    return true;
  }
  if (observed.cycle && search_.is_starved()) return false;
  const Gap gap = gap_beside(scaled_, samples_, sample, observed, side);
  const Role role = observed.irregular ? Role::carried : Role::directed;
  const auto is_busy = [](const ParameterSample* one) {
    return one != nullptr && one->running > 0;
  };
  if (is_busy(gap.end) || std::ranges::any_of(gap.untried, is_busy)) return false;
  if (!gap.untried.empty()) {
    const auto is_alike = [&](const ParameterSample* one) {
      return one->traps.size() == sample.traps.size() &&
             std::ranges::count(search_.asked, one->parameter) == 0;
    };
    if (aim < Aim::gaps && gap.end != nullptr && !gap.is_lost &&
        std::ranges::all_of(gap.untried, is_alike))
      return false;
    ParameterSample& middle = *gap.untried[gap.untried.size() / 2];
    observed.carried_to.at(side) = middle.parameter;
    launch(middle, observed.start, role, observed.past);
    return true;
  }
  if (!gap.is_lost || aim == Aim::extent) return false;
  const ParameterSample* const next = gap.end;

  if (may_be_transient(sample, observed, *next)) {
    test_endurance(sample, observed);
    return true;
  }
  // The ends of a cycle are for its branch to give. Without one they are in doubt anyway.
  if (observed.cycle && !observed.is_narrow && search_.options.cycles) return false;
  // Between a narrow window and its chaos there is nothing to tell.
  const auto is_narrow = [](const ObservedAttractor& one) { return one.is_narrow; };
  if (aim == Aim::doubts || std::abs(next->parameter - sample.parameter) <= resolution_ ||
      (observed.irregular && std::ranges::any_of(next->observations, is_narrow)))
    return false;
  ParameterSample& middle = sample_at((sample.parameter + next->parameter) / 2);
  observed.carried_to.at(side) = middle.parameter;
  launch(middle, observed.start, role, observed.past);
  return true;
}

void AttractorSearch::carry_all(Aim aim, Range within) {
  for (auto& [value, sample] : samples_) {
    if (value < within.low || value > within.high) continue;
    if (!sample.observations.empty()) sample.learn(search_);
    for (ObservedAttractor& observed : sample.observations) {
      for (const std::size_t side : {0, 1}) {
        if (sample.running == 0) carry(sample, observed, side, aim);
      }
    }
  }
}

Census AttractorSearch::census() {
  Census census = census_;
  for (const auto& [branch, hits] : judge_.finds()) census.seen_once += hits == 1 ? 1 : 0;
  const model::System& system = scaled_.system();
  const auto beyond = [&](const ParameterSample& sample, const ObservedAttractor& observed,
                          std::size_t side) {
    const Gap gap = gap_beside(scaled_, samples_, sample, observed, side);
    return gap.is_lost ? nullptr : gap.end;
  };
  for (const auto& [value, sample] : samples_) {
    for (const ObservedAttractor& first : sample.observations) {
      if (first.is_narrow || beyond(sample, first, 0) != nullptr) continue;
      int hits = first.hits;
      // What attracts alone needs no luck to be found, and windows only cut it up.
      const bool is_alone = !sample.has_stable_branch() && !sample.has_escape;
      const ObservedAttractor* same = &first;
      for (ParameterSample* next = beyond(sample, first, 1); next != nullptr && hits < 2;
           next = beyond(*next, *same, 1)) {
        same = next->like(system, *same);
        hits += same->hits;
      }
      census.seen_once += hits == 1 && !is_alone ? 1 : 0;
    }
  }
  return census;
}

bool AttractorSearch::pursue_doubts() {
  if (search_.is_aside || work_ > overtime * allowance_) return false;
  if (!std::exchange(is_overtime_, true) || runners_.empty()) {
    ParameterSamples trial = samples_;
    work_ += continuation::error_margin * static_cast<double>(trial.size());
    if (runners_.empty()) fill_gaps();
    bool has_doubt = !launches_.empty() && runners_.empty();
    for (const OpenQuestion& question : conclusions_of(search_, trial).open) {
      if (question.is_slight || question.reason != OpenQuestion::Reason::loose_end) continue;
      has_doubt = true;
      carry_all(Aim::doubts, question.origins);
    }
    if (!has_doubt) return is_overtime_ = false;
  }
  return start_launches();
}

std::size_t AttractorSearch::room() const {
  return static_cast<std::size_t>(std::min<int>(crowd, first_crowd + retired_));
}

bool AttractorSearch::start_launches() {
  for (; !launches_.empty() && runners_.size() < room(); launches_.pop_front()) {
    const auto& [sample, start, role, past] = launches_.front();
    runners_.emplace_back(search_, *sample, start, role, past);
    ++search_.record.simulations;
  }
  return !runners_.empty();
}

bool AttractorSearch::replenish() {
  // Most of the work is kept for following up what the starts show.
  const bool may_draw = work_ < 0.4 * allowance_;
  while (may_draw && drawn_ < wanted_ && runners_.size() + launches_.size() < room()) draw();
  if (launches_.empty() && (drawn_ >= wanted_ || !may_draw)) {
    if (runners_.empty()) {
      look_beyond_stretches();
      leave_saddles();
      fill_gaps();
    }
    carry_all(Aim::extent);
    if (launches_.empty() && std::ranges::count(runners_, Role::carried, &Runner::role) == 0)
      carry_all(Aim::ends);
    if (launches_.empty() && runners_.empty() && may_draw &&
        census().wanted_starts(search_.options.effort) <= drawn_)
      carry_all(Aim::gaps);
  }
  if (start_launches()) return true;
  wanted_ = census().wanted_starts(search_.options.effort);
  return may_draw && drawn_ < wanted_ && replenish();
}

// Gives chaos its best chance to end on a known attractor.
void AttractorSearch::expose(Runner& runner) {
  Trajectory& trajectory = *runner.trajectory;
  if (runner.role != Role::endurance || runner.exposures == 3 || runner.sample->traps.empty() ||
      !systems::facts_of(scaled_).follows_rates || systems::facts_of(scaled_).has_memory ||
      !trajectory.is_stretching() || trajectory.exponent().growth < -std::log(epsilon))
    return;
  ++runner.exposures;
  const auto state = most_exposed_state(scaled_, trajectory, [this](const auto& scouts) {
    work_ += integrate(scaled_, scouts, search_tolerance, search_floor, 1,
                       [this] { return search_.proceed("simulating"); });
  });
  if (state) trajectory.jump_to(*state);
}

void AttractorSearch::run_round() {
  // Those that have had the least come first, so that long runs cannot starve the many short ones.
  std::vector<int> tries;
  for (const Runner& runner : runners_) tries.push_back(runner.trajectory->tries);
  std::ranges::sort(tries);
  const int most =
      std::max(first_round, 2 * tries[std::min<std::size_t>(first_crowd, tries.size()) - 1]);
  std::vector<Trajectory*> open;
  for (Runner& runner : runners_) {
    Trajectory& trajectory = *runner.trajectory;
    runner.has_paused = trajectory.outcome() == Outcome::open && trajectory.tries > most;
    if (trajectory.outcome() != Outcome::open || runner.has_paused) continue;
    runner.sample->learn(search_);
    if (trajectory.tries > 0) runner.sample->arm(search_);
    if (trajectory.tries > (systems::facts_of(scaled_).has_room_for_chaos ? 1 : 4) * first_round &&
        !trajectory.is_measuring())
      trajectory.start_measuring();
    expose(runner);
    trajectory.forget_range();
    trajectory.most_tries = trajectory.tries + std::max(first_round, trajectory.tries / 2);
    open.push_back(&trajectory);
  }
  work_ += integrate(scaled_, open, search_tolerance, search_floor, search_.options.threads,
                     [this] { return search_.proceed("simulating"); });
}

void AttractorSearch::retire(Runner& runner, bool is_settled) {
  ParameterSample& sample = *runner.sample;
  --sample.running;
  ++retired_;
  const bool is_resolved = is_settled || judge_.give_up(runner);
  if (is_settled) longest_tries_ = std::max(longest_tries_, runner.trajectory->tries);
  if (runner.role == Role::drawn) {
    ++census_.starts;
    census_.unresolved += is_resolved || sample.has_irregular() ? 0 : 1;
    // One slow start must not be all that is known of a value.
    if (!is_resolved && sample.running == 0 && !sample.has_evidence())
      launch(sample, initial_state(scaled_, sample.parameter), Role::directed);
  }
  if (runner.tested == nullptr || runner.tested->has_endured) return;
  // One that ran out of steps has lasted, unless it is closing in on something.
  const Trajectory& trajectory = *runner.trajectory;
  const bool is_chaos = runner.tested->attractor.kind == AttractorKind::chaos;
  if (!is_resolved && oscillates(scaled_, trajectory) &&
      (is_chaos ? trajectory.is_stretching() || !trajectory.nearly_closes()
                : !trajectory.is_stretching() && !sample.has_stable_branch())) {
    runner.tested->has_endured = true;
    return;
  }
  // It was a transient, so its neighbours are lost here, and are tested in their turn.
  sample.observations.remove_if(
      [&](const ObservedAttractor& one) { return &one == runner.tested; });
  sample.has_transient = !sample.has_irregular();
}

bool AttractorSearch::deserves_more(const Runner& runner) const {
  const Trajectory& trajectory = *runner.trajectory;
  if (runner.role == Role::backward) return trajectory.tries < 2 * first_round;
  if (runner.role == Role::drawn && trajectory.tries > first_crowd * first_round &&
      search_.box.excess(trajectory.state()) > first_crowd && judge_.is_leaving(runner))
    return false;
  const double work = trajectory.tries * step_work(scaled_.fields->plain(), trajectory.is_stiff);
  const double share = runner.role == Role::initial ? 1 : 0.25;
  const double most = share * most_steps * std::max(1.0, search_.options.effort);
  return work < share * allowance_ / first_crowd && trajectory.tries < most &&
         (2 * trajectory.steps() < most / first_crowd ||
          (trajectory.is_measuring() && trajectory.history().size() < 4 * first_round) ||
          (oscillates(scaled_, trajectory) && !judge_.is_leaving(runner)));
}

bool AttractorSearch::judge_runners() {
  bool waits = false;
  judge_.begin_turn();
  // Those that are trapped come first, while the traps are still as they saw them.
  for (const bool is_trapped : {true, false}) {
    runners_.remove_if([&](Runner& runner) {
      if (runner.has_paused || (runner.trajectory->outcome() == Outcome::trapped) != is_trapped)
        return false;
      const Judge::Decision decision = judge_.judge(runner);
      waits = waits || decision == Judge::Decision::waits;
      const bool is_settled = decision == Judge::Decision::settled;
      if (!is_settled && (decision == Judge::Decision::waits || deserves_more(runner)))
        return false;
      retire(runner, is_settled || judge_.settles_for_less(runner));
      return true;
    });
  }
  work_ += judge_.take_work();
  return waits;
}

double AttractorSearch::advance(double work) {
  const double earlier = work_;
  is_idle_ = false;
  while (work_ - earlier < work && search_.proceed("simulating")) {
    if (follow_observations(/*is_last_chance=*/false)) break;
    if (!(work_ > allowance_ ? pursue_doubts() : replenish())) {
      is_idle_ = !follow_observations(/*is_last_chance=*/true);
      break;
    }
    run_round();
    if (judge_runners()) break;
  }
  return work_ - earlier;
}

void AttractorSearch::close() {
  // One that has had no more steps than others needed is as if it had not been started.
  for (Runner& runner : runners_) {
    if (runner.trajectory->tries > longest_tries_) retire(runner, false);
  }
  runners_.clear();
  for (auto& [value, sample] : samples_) {
    reconcile(sample);
    search_.record.parameter_values.push_back(value);
  }
}

}  // namespace furca::search
