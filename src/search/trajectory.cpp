#include "search/trajectory.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "cycles/signature.hpp"
#include "flow/delay_ensemble.hpp"
#include "flow/dormand_prince.hpp"
#include "flow/rosenbrock.hpp"
#include "linalg/pack.hpp"
#include "linalg/pseudorandom.hpp"
#include "search/parallel.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

// A revolution is compared with the cycles whose periods are within this share of its own.
constexpr double period_detuning = 0.03;
// An exponent's error comes from its spread over so many equal times.
constexpr int exponent_blocks = 8;
// Two skips of a drift with this cosine go the same way.
constexpr double steady_heading = 0.5;
// What a trajectory that needs care gains in accuracy, and what one loses near a zero that it may
// cross.
constexpr double careful_gain = 1e3;
// A component that changes this much faster than time has passed is about to be infinite.
constexpr double racing_pace = 1e7;
// Operations: for watching a step, and in a unit of work.
constexpr double watching_cost = 400;
constexpr double unit_cost = 3000;

std::vector<Index> all_unless_given(std::vector<Index> watched, Index n) {
  if (!watched.empty()) return watched;
  watched.resize(n);
  std::iota(watched.begin(), watched.end(), 0);
  return watched;
}

/// With the axes of the echoes after them.
model::Chart part_of(const model::System& system, const model::Chart& chart,
                     const std::vector<Index>& components) {
  model::Chart part;
  for (const Index i : components) part.push_back(chart[i]);
  for (const model::Lag& lag : system.lags())
    part.insert(part.end(), flow::Memory::echoes_per_lag, chart[lag.component]);
  return part;
}

flow::Accuracy accuracy_in(const model::ScaledSystem& scaled, const model::Chart& chart,
                           double tolerance, double floor) {
  const Index n = scaled.dimension();
  flow::Accuracy accuracy{tolerance, Vector::Constant(n, floor), Vector::Constant(n, -infinity)};
  // The region is known to be invariant only within the domain, which trajectories may leave.
  bool is_lasting = true;
  for (Index i = 0; i < n; ++i) {
    const auto [low, high] = scaled.system().variable(i).domain;
    is_lasting = is_lasting && high == infinity && (low == 0 || low == -infinity);
  }
  for (Index i = 0; i < n; ++i) {
    if (!scaled.system().is_nonnegative(i)) {
      accuracy.floors[i] *= careful_gain;
    } else if (is_lasting && !chart[i].logarithmic && !scaled.system().variable(i).profile) {
      accuracy.lower_bounds[i] = 0;
    }
  }
  for (const auto& subspace : scaled.system().signed_subspaces()) {
    if (std::ranges::none_of(subspace, [&](Index i) { return chart[i].logarithmic; }))
      accuracy.subspaces.push_back(subspace);
  }
  return accuracy;
}

}  // namespace

Trajectory::Trajectory(const model::ScaledSystem& scaled, const model::Chart& chart,
                       const Vector& start, double value, std::vector<Index> watched)
    : scaled_(&scaled),
      facts_(systems::facts_of(scaled)),
      chart_(chart),
      watched_(all_unless_given(std::move(watched), scaled.dimension())),
      recurrence_(part_of(scaled.system(), chart, watched_)),
      history_(chart),
      unitless_(watched_.size()),
      point_(std::ssize(watched_) +
             flow::Memory::echoes_per_lag * std::ssize(scaled.system().lags())),
      point_rates_(point_.size()),
      earlier_point_(point_.size()),
      earlier_rates_(point_.size()) {
  parameter = value;
  low_ = high_ = coordinates = coordinates_of(chart, start);
}

void Trajectory::record(const Vector& at, const Vector& rates) {
  for (Index i = 0; i < at.size(); ++i) {
    low_[i] = std::min(low_[i], at[i]);
    high_[i] = std::max(high_[i], at[i]);
  }
  if (facts_.has_memory) {
    point_.tail(memory.echoes.size()) = memory.echoes;
    point_rates_.tail(memory.echoes.size()) = memory.echo_rates;
  }
  for (Index k = 0; k < unitless_.size(); ++k) {
    point_[k] = at[watched_[k]];
    point_rates_[k] = rates[watched_[k]];
  }
  if (!is_measuring()) return;
  history_.add(time, at.data(), rates.data());
  growths_.push_back(log_growth);
}

// Along the flow a perturbation neither grows nor decays, and would hide one that decays.
void Trajectory::turn_shadow_across(const Vector& rates) {
  double product = 0;
  double speed = 0;
  for (Index i = 0; i < rates.size(); ++i) {
    product += shadow[i] * rates[i];
    speed += square(rates[i]);
  }
  const double along = product / speed;
  const double rest = std::sqrt(1 - along * product);
  if (!(rest > search_tolerance)) return;
  for (Index i = 0; i < rates.size(); ++i) shadow[i] = (shadow[i] - along * rates[i]) * (1 / rest);
  log_growth += std::log(rest);
}

// Rounding can put a trajectory exactly into an invariant subspace, where it would stay for ever
// while its neighbour leaves. So it is moved by a part of its own error to where perturbations
// grow.
void Trajectory::yield_to_growth() {
  least_growth_ = std::min(least_growth_, log_growth);
  if (log_growth < least_growth_ + 1) return;
  least_growth_ = log_growth;
  for (Index i = 0; i < coordinates.size(); ++i) {
    const double size = chart_[i].logarithmic ? 1 : std::min(1.0, std::abs(coordinates[i]));
    coordinates[i] += search_tolerance / careful_gain * size * shadow[i];
  }
}

bool Trajectory::on_step(const Vector& rates) {
  if (is_measuring() && facts_.follows_rates) {
    if (!facts_.has_memory) turn_shadow_across(rates);
    yield_to_growth();
  }
  record(coordinates, rates);
  if (point_.size() > 1 || facts_.has_unborn_cycles)
    outcome_ = take(recurrence_.add(time, point_, point_rates_));
  return goes_on();
}

bool Trajectory::on_jump(const Vector& before, const Vector& rates_before, const Vector& rates) {
  record(before, rates_before);
  point_.swap(earlier_point_);
  point_rates_.swap(earlier_rates_);
  record(coordinates, rates);
  // What keeps setting off events is not at rest, however little they move it.
  if (facts_.has_thresholds) stillness_ = {};
  outcome_ = take(recurrence_.add_jump(time, earlier_point_, earlier_rates_, point_, point_rates_));
  return goes_on();
}

bool Trajectory::goes_on() {
  // Logarithms are costly to undo, so the state is not looked at after every step.
  if (++steps_ % 3 == 0 && outcome_ == Outcome::open) {
    outcome_ = watch_state();
    if (outcome_ == Outcome::open && is_known && is_known()) return false;
  }
  // The next trajectory can have the memory, which costs less than fresh pages do.
  const bool may_be_news =
      outcome_ == Outcome::revolution || (outcome_ == Outcome::trapped && trap().branch == nullptr);
  if (outcome_ != Outcome::open && !may_be_news) recurrence_.release();
  return outcome_ == Outcome::open;
}

bool Trajectory::is_racing() const {
  // A step that is lost in the rounding of the time leaves no rates to go by.
  return step < epsilon * time ||
         (step < time / racing_pace && point_rates_.lpNorm<Eigen::Infinity>() * time > racing_pace);
}

Outcome Trajectory::watch_state() {
  bool is_invaded = false;  // a component that is too small to count is growing
  bool is_dying = false;
  for (Index k = 0; k < unitless_.size(); ++k) {
    const model::Axis& axis = chart_[watched_[k]];
    unitless_[k] = axis.logarithmic ? std::copysign(std::exp(point_[k]), axis.scale) : point_[k];
    if (!axis.logarithmic || point_[k] > flow::extinct_logarithm / 2) continue;
    is_dying =
        is_dying || (point_[k] < flow::extinct_logarithm && -point_rates_[k] * time > racing_pace);
    is_invaded = is_invaded || point_rates_[k] * time > search_tolerance;
  }
  if (!(unitless_.lpNorm<Eigen::Infinity>() < bound)) return Outcome::escape;
  if (!std::isfinite(time)) return Outcome::breakdown;
  if (is_dying && is_racing()) return Outcome::extinction;
  const bool is_at_rest = stillness_.add(time, unitless_) && !is_invaded;
  for (trap_ = 0; traps != nullptr && trap_ < traps->size(); ++trap_) {
    if (trap().encloses(*scaled_, unitless_) ||
        (is_at_rest && trap().is_within(*scaled_, unitless_, search_tolerance)))
      return Outcome::trapped;
  }
  return is_at_rest ? Outcome::rest : Outcome::open;
}

void Trajectory::skip_drift() {
  // A jump would spoil an exponent that is positive, and the history of a torus.
  if (is_measuring() &&
      (is_stretching() || goes_round() || !(nearly_closes() || recurrence_.converges())))
    return;
  // Nor may it cross a zero that the trajectory cannot.
  for (Index k = 0; k < point_.size(); ++k) {
    const Index i = watched_[k];
    if (scaled_->system().keeps_side(i) && !chart_[i].logarithmic &&
        recurrence_.limit()[k] * coordinates[i] < 0)
      return;
  }
  const Vector heading = (recurrence_.limit() - point_).normalized();
  if (!nearly_closes()) ++drift_turns_;
  if (has_skipped() && heading.dot(drift_heading_) < steady_heading) ++drift_turns_;
  drift_heading_ = heading;
  for (Index k = 0; k < point_.size(); ++k) coordinates[watched_[k]] = recurrence_.limit()[k];
  forget_history();
}

void Trajectory::forget_history() {
  recurrence_.restart();
  last_revolution_.reset();
  history_.resize(0);
  growths_.clear();
  log_growth = 0;
}

std::optional<Outcome> Trajectory::compare_with_traps() {
  const auto has_its_period = [this](const Trap& candidate) {
    return candidate.is_cycle() &&
           std::abs(recurrence_.period() / candidate.signature.period() - 1) < period_detuning;
  };
  if (traps == nullptr || std::ranges::none_of(*traps, has_its_period)) return std::nullopt;
  const auto earlier = std::exchange(
      last_revolution_,
      cycles::signature_of(*scaled_, Vector::Constant(1, parameter), revolution(), 0));
  const continuation::Signature& now = last_revolution_.value();
  std::optional<Outcome> outcome;
  for (trap_ = 0; trap_ < traps->size(); ++trap_) {
    if (!has_its_period(trap())) continue;
    if (trap().draws_in(now, earlier ? &*earlier : nullptr)) return Outcome::trapped;
    // As long as it closes in on a trap, there is no need to solve it.
    if (!earlier || trap().distance(now) < trap().distance(*earlier) - period_detuning)
      outcome = Outcome::open;
  }
  return outcome;
}

Outcome Trajectory::take(flow::Recurrence::News news) {
  using News = flow::Recurrence::News;
  if (news == News::drifts && may_skip && !facts_.has_memory) skip_drift();
  if (news == News::none || news == News::drifts) return Outcome::open;
  return compare_with_traps().value_or(
      news == News::repeats && !is_revolution_unstable() ? Outcome::revolution : Outcome::open);
}

bool Trajectory::is_revolution_unstable() const {
  const auto& times = history_.times();
  const auto start = std::ranges::lower_bound(times, time - recurrence_.period());
  return start != times.begin() && start != times.end() &&
         log_growth - growths_[start - times.begin()] > 3 * period_detuning;
}

void Trajectory::jump_to(const Vector& state) {
  coordinates = coordinates_of(chart_, state);
  step = 0;
  events = {};
  outcome_ = Outcome::open;
  stillness_ = {};
  forget_history();
}

void Trajectory::wake() {
  outcome_ = Outcome::open;
  stillness_ = {};
}

void Trajectory::resume() {
  assert(outcome_ == Outcome::revolution);
  outcome_ = Outcome::open;
  ++false_returns_;
  recurrence_.be_stricter();
  if (!is_measuring() && systems::mode_count(*scaled_) > 1) start_measuring();
}

bool Trajectory::is_stretching() const {
  // What it did earlier may have been a transient. Where it jumps, shear makes them grow too, but
  // only in proportion to time.
  return !growths_.empty() &&
         growths_.back() - growths_[growths_.size() / 2] > std::log(growths_.size()) / 3;
}

void Trajectory::start_measuring() {
  Pseudorandom random;
  shadow = Vector::NullaryExpr(coordinates.size(), [&] { return random.off_zero(); }).normalized();
}

flow::SampledOrbit Trajectory::revolution() const {
  if (facts_.has_memory) return recurrence_.revolution().head(unitless_.size());
  return is_backward ? recurrence_.revolution().reversed() : recurrence_.revolution();
}

std::pair<Vector, Vector> Trajectory::range() const {
  const Vector first = state_at(chart_, low_);
  const Vector second = state_at(chart_, high_);
  return {first.cwiseMin(second), first.cwiseMax(second)};
}

Exponent Trajectory::exponent() const {
  // The first part is left for the neighbour to turn into the most unstable direction.
  const Index block = history_.size() / (exponent_blocks + 1);
  if (block == 0) return {};
  const Index first = history_.size() - 1 - exponent_blocks * block;
  const auto& times = history_.times();
  Exponent result{growths_.back() - growths_[first]};
  const double duration = times.back() - times[first];
  result.value = result.growth / duration;
  double squares = 0;
  for (Index k = first; k + block < history_.size(); k += block)
    squares +=
        square(growths_[k + block] - growths_[k] - result.value * (times[k + block] - times[k]));
  result.swing = std::sqrt(squares * exponent_blocks / (exponent_blocks - 1));
  result.error = result.swing / duration;
  return result;
}

double step_work(const model::Field& field, bool is_stiff) {
  if (systems::facts_of(field.system()).has_memory)
    return (flow::cost_with_delays(field) + watching_cost) / unit_cost;
  return ((is_stiff ? flow::Rosenbrock::cost(field) : flow::DormandPrince::cost(field)) +
          watching_cost) /
         unit_cost;
}

double integrate(const model::ScaledSystem& scaled, const std::vector<Trajectory*>& trajectories,
                 double tolerance, double floor, int threads,
                 const std::function<bool()>& proceed) {
  // An ensemble has one chart.
  std::vector<std::vector<flow::Member*>> groups;
  std::vector<const Trajectory*> leaders;
  const std::array works{step_work(scaled.fields->plain(), false),
                         step_work(scaled.fields->plain(), true)};
  const auto work_of = [&](const Trajectory& one, int tries) {
    return works.at(one.is_stiff ? 1 : 0) * (one.is_measuring() ? 2 : 1) * tries;
  };
  std::vector<int> earlier_tries;
  double most_work = 0;
  for (Trajectory* trajectory : trajectories) {
    const auto leader = std::find_if(leaders.begin(), leaders.end(), [&](const Trajectory* other) {
      return other->chart() == trajectory->chart();
    });
    const auto number = static_cast<std::size_t>(leader - leaders.begin());
    if (leader == leaders.end()) leaders.push_back(trajectory);
    groups.resize(leaders.size());
    groups[number].push_back(trajectory);
    trajectory->accuracy_gain = trajectory->needs_care() ? careful_gain : 1;
    earlier_tries.push_back(trajectory->tries);
    most_work += work_of(*trajectory, trajectory->most_tries - trajectory->tries);
  }
  // Starting a thread takes about as long.
  if (most_work < unit_cost) threads = 1;

  // The longest go first, each to the thread that has the least, so that all lanes end together.
  const auto length_of = [](const flow::Member* one) {
    return (one->most_tries - one->tries) * (one->shadow.size() > 0 ? 2.0 : 1.0);
  };
  std::vector<std::pair<const Trajectory*, std::vector<flow::Member*>>> jobs;
  for (std::size_t number = 0; number < groups.size(); ++number) {
    std::vector<flow::Member*>& group = groups[number];
    std::ranges::stable_sort(group, std::greater(), length_of);
    const std::size_t shadows = std::ranges::count_if(
        group, [](const flow::Member* member) { return member->shadow.size() > 0; });
    const std::size_t width = systems::facts_of(scaled).is_discrete ? 1 : lanes;
    const std::size_t packs = std::min(group.size(), (group.size() + shadows + width - 1) / width);
    std::vector<double> loads(std::min(packs, thread_count(threads)));
    const std::size_t first = jobs.size();
    jobs.resize(first + loads.size(), {leaders[number], {}});
    for (flow::Member* member : group) {
      const auto least = std::ranges::min_element(loads);
      *least += length_of(member);
      jobs[first + (least - loads.begin())].second.push_back(member);
    }
  }
  const auto run_job = [&](std::size_t k) {
    const auto& [leader, members] = jobs[k];
    const model::Chart& chart = leader->chart();
    systems::kind_of(scaled).advance(scaled, chart, accuracy_in(scaled, chart, tolerance, floor),
                                     members, proceed);
  };
  for_each_in_parallel(jobs.size(), threads, run_job, proceed);
  double work = 0;
  for (std::size_t k = 0; k < trajectories.size(); ++k)
    work += work_of(*trajectories[k], trajectories[k]->tries - earlier_tries[k]);
  return work;
}

}  // namespace furca::search
