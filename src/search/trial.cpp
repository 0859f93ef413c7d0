#include "search/trial.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "cycles/signature.hpp"
#include "linalg/pack.hpp"
#include "linalg/pseudorandom.hpp"
#include "search/parallel.hpp"

namespace furca::search {
namespace {

// An equilibrium has captured a trajectory within this share of each component, plus the second of
// its scale.
constexpr double capture_share = 0.01;
constexpr double capture_distance = 1e-5;
constexpr double capture_turn = 1e-3;  // the same for an angle
// A lap that nearly closes is this accurate, for comparing it with a known cycle.
constexpr double lap_accuracy = 0.015;
constexpr double lap_detuning = 0.03;
// The state is looked at after every so many steps, since its logarithms are costly to undo.
constexpr int state_interval = 3;
// An exponent's error comes from its spread over so many equal times.
constexpr int exponent_blocks = 8;
// A component that can change sign is not resolved more finely than this share of its scale, unless
// the floor that is asked for is this much smaller still.
constexpr double signed_floor_factor = 1e3;
// The care for a trajectory that needs it.
constexpr double great_care = 1e3;
// A logarithm that falls, and takes steps, this much faster than time has passed is about to be
// infinite.
constexpr double sudden_death = 1e7;
// Steps that follow the flow stretch a perturbation only a little. One that grows by this power of
// e with each of so many steps is on a trajectory that chatters at a pole of the field.
constexpr double chatter_growth = 0.4;
constexpr Index chatter_steps = 200;
// Near a stable cycle, perturbations grow by less than this power of e.
constexpr double stretching_growth = 3;
// And from one lap to the same place on the next, by less than this.
constexpr double unstable_lap_growth = 0.5;
// Threads are worth starting for a round that may take this many operations.
constexpr double parallel_work = 4e5;
constexpr Index step_overhead = 100;

std::vector<Index> all_unless_given(std::vector<Index> watched, Index n) {
  if (!watched.empty()) return watched;
  watched.resize(n);
  std::iota(watched.begin(), watched.end(), 0);
  return watched;
}

model::Chart part_of(const model::Chart& chart, const std::vector<Index>& components) {
  model::Chart part;
  for (const Index i : components) part.push_back(chart[i]);
  return part;
}

flow::Accuracy accuracy_in(const model::Frame& frame, const model::Chart& chart, double tolerance,
                           double floor) {
  const Index n = frame.dimension();
  flow::Accuracy accuracy{tolerance, Vector::Constant(n, floor), Vector::Constant(n, -infinity)};
  // The region is known to be invariant only within the domain, which trajectories may leave.
  bool is_lasting = true;
  for (Index i = 0; i < n; ++i) {
    const auto [low, high] = frame.system().variable(i).domain;
    is_lasting = is_lasting && high == infinity && (low == 0 || low == -infinity);
  }
  for (Index i = 0; i < n; ++i) {
    if (!frame.system().is_nonnegative(i)) {
      accuracy.floors[i] *= signed_floor_factor;
    } else if (is_lasting && !chart[i].logarithmic) {
      accuracy.lower_bounds[i] = 0;
    }
  }
  return accuracy;
}

}  // namespace

bool Magnets::hold(const model::Frame& frame, const Vector& scaled) const {
  return std::any_of(equilibria.begin(), equilibria.end(), [&](const Vector& magnet) {
    for (Index i = 0; i < scaled.size(); ++i) {
      const double offset = scaled[i] - magnet[i];
      const bool is_near =
          frame.system().is_angle(i)
              ? std::abs(offset - std::round(offset)) < capture_turn
              : std::abs(offset) < capture_share * std::abs(magnet[i]) + capture_distance;
      if (!is_near) return false;
    }
    return true;
  });
}

bool Magnets::hold(const model::Frame& frame, double parameter, const flow::Trace& lap) const {
  const auto signature =
      cycles::signature_of(frame, Vector::Constant(1, parameter), lap, lap_accuracy);
  return std::any_of(cycles.begin(), cycles.end(), [&](const auto& cycle) {
    continuation::Signature own = signature;
    own.set_period(cycle.period());
    return std::abs(lap.duration() / cycle.period() - 1) < lap_detuning && is_same(own, cycle);
  });
}

Trial::Trial(const model::Frame& frame, const model::Chart& chart, const Vector& start,
             double value, std::vector<Index> watched)
    : frame_(&frame),
      chart_(chart),
      watched_(all_unless_given(std::move(watched), frame.dimension())),
      recurrence_(part_of(chart, watched_)),
      history_(chart),
      scaled_(watched_.size()),
      point_(watched_.size()),
      point_rates_(watched_.size()) {
  parameter = value;
  low_ = high_ = coordinates = coordinates_of(chart, start);
}

bool Trial::record(const Vector& at, const Vector& rates) {
  for (Index i = 0; i < at.size(); ++i) {
    low_[i] = std::min(low_[i], at[i]);
    high_[i] = std::max(high_[i], at[i]);
  }
  for (Index k = 0; k < point_.size(); ++k) {
    point_[k] = at[watched_[k]];
    point_rates_[k] = rates[watched_[k]];
  }
  if (!is_measuring()) return true;
  history_.add(time, at, rates);
  growths_.push_back(log_growth);
  return history_.size() != chatter_steps || log_growth <= chatter_growth * chatter_steps ||
         frame_->system().is_map();
}

bool Trial::on_step(const Vector& rates) {
  const bool may_lap =
      point_.size() > 1 || chart_[watched_[0]].is_angle || frame_->system().has_events();
  fate_ = !record(coordinates, rates) ? Fate::escape
          : may_lap                   ? take(recurrence_.add(time, point_, point_rates_))
                                      : Fate::open;
  return goes_on();
}

bool Trial::on_jump(const Vector& before, const Vector& rates_before, const Vector& rates) {
  record(before, rates_before);
  const Vector from = point_;
  const Vector from_rates = point_rates_;
  record(coordinates, rates);
  fate_ = take(recurrence_.add_jump(time, from, from_rates, point_, point_rates_));
  return goes_on();
}

bool Trial::goes_on() {
  if (++steps_ % state_interval == 0 && fate_ == Fate::open) fate_ = watch_state();
  // The next trajectory can have the memory, which costs less than fresh pages do.
  if (fate_ != Fate::open && fate_ != Fate::lap) recurrence_.release();
  return fate_ == Fate::open;
}

Fate Trial::watch_state() {
  is_invaded_ = false;
  bool is_dying = false;
  for (Index k = 0; k < scaled_.size(); ++k) {
    const model::Axis& axis = chart_[watched_[k]];
    scaled_[k] = axis.logarithmic ? std::copysign(std::exp(point_[k]), axis.scale) : point_[k];
    is_dying = is_dying || (axis.logarithmic && point_[k] < flow::extinct_logarithm &&
                            -point_rates_[k] * time > sudden_death);
    is_invaded_ = is_invaded_ || (axis.logarithmic && point_[k] < flow::extinct_logarithm / 2 &&
                                  point_rates_[k] * time > capture_share);
  }
  if (!(scaled_.lpNorm<Eigen::Infinity>() < bound) || !std::isfinite(time)) return Fate::escape;
  if (is_dying && step < time / sudden_death) return Fate::extinction;
  if (magnets != nullptr && magnets->hold(*frame_, scaled_)) return Fate::captured;
  return stillness_.add(time, scaled_) && !is_invaded_ ? Fate::rest : Fate::open;
}

Fate Trial::take(flow::Recurrence::News news) {
  using News = flow::Recurrence::News;
  if (news == News::none) return Fate::open;
  if (news == News::drifts) {
    // A jump would spoil an exponent that is positive, and the history that goes with it.
    if (is_measuring() && (!recurrence_.converges() || exponent().growth > exponent_blocks))
      return Fate::open;
    // Nor may it cross a zero that the trajectory cannot.
    for (Index k = 0; k < point_.size(); ++k) {
      const Index i = watched_[k];
      if (frame_->system().keeps_side(i) && !chart_[i].logarithmic &&
          recurrence_.limit()[k] * coordinates[i] < 0)
        return Fate::open;
    }
    for (Index k = 0; k < point_.size(); ++k) coordinates[watched_[k]] = recurrence_.limit()[k];
    recurrence_.restart();
    return Fate::open;
  }
  const auto has_its_period = [this](const auto& cycle) {
    return std::abs(recurrence_.period() / cycle.period() - 1) < lap_detuning;
  };
  if (magnets != nullptr &&
      std::any_of(magnets->cycles.begin(), magnets->cycles.end(), has_its_period) &&
      magnets->hold(*frame_, parameter, lap()))
    return Fate::captured;
  return news == News::repeats && !is_lap_unstable() ? Fate::lap : Fate::open;
}

bool Trial::is_lap_unstable() const {
  const auto& times = history_.times();
  const auto start = std::ranges::lower_bound(times, time - recurrence_.period());
  return start != times.begin() && start != times.end() &&
         log_growth - growths_[start - times.begin()] > unstable_lap_growth;
}

void Trial::jump_to(const Vector& state) {
  coordinates = coordinates_of(chart_, state);
  step = 0;
  events = {};
  recurrence_.restart();
  history_.resize(0);
  growths_.clear();
  log_growth = 0;
}

void Trial::resume() {
  assert(fate_ == Fate::lap);
  fate_ = Fate::open;
  ++false_laps_;
  recurrence_.be_stricter();
  if (!is_measuring() && frame_->system().may_be_irregular()) start_measuring();
}

bool Trial::is_stretching() const {
  return exponent().growth > stretching_growth;
}

void Trial::start_measuring() {
  Pseudorandom random;
  shadow = Vector::NullaryExpr(coordinates.size(), [&] { return random.off_zero(); }).normalized();
}

flow::Trace Trial::lap() const {
  return is_backward ? recurrence_.lap().reversed() : recurrence_.lap();
}

std::pair<Vector, Vector> Trial::range() const {
  const Vector first = state_at(chart_, low_);
  const Vector second = state_at(chart_, high_);
  return {first.cwiseMin(second), first.cwiseMax(second)};
}

Exponent Trial::exponent() const {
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
  result.error = std::sqrt(squares * exponent_blocks / (exponent_blocks - 1)) / duration;
  return result;
}

double run_trials(const model::Frame& frame, const std::vector<Trial*>& trials, double tolerance,
                  double floor, int threads, const std::function<bool()>& proceed) {
  // An ensemble has one chart.
  std::vector<std::vector<flow::Member*>> groups;
  std::vector<const Trial*> leaders;
  double tries = 0;
  double most_steps = 0;
  for (Trial* trial : trials) {
    const auto leader = std::find_if(leaders.begin(), leaders.end(), [&](const Trial* other) {
      return other->chart() == trial->chart();
    });
    const auto number = static_cast<std::size_t>(leader - leaders.begin());
    if (leader == leaders.end()) leaders.push_back(trial);
    groups.resize(leaders.size());
    groups[number].push_back(trial);
    trial->care = trial->needs_care() ? great_care : 1;
    tries -= trial->tries;
    most_steps += trial->most_tries - trial->tries;
  }
  if (most_steps *
          static_cast<double>(frame.fields->plain().linearisation().size() + step_overhead) <
      parallel_work)
    threads = 1;
  std::vector<std::pair<const Trial*, std::span<flow::Member* const>>> jobs;
  for (std::size_t number = 0; number < groups.size(); ++number) {
    const std::span<flow::Member* const> group = groups[number];
    const std::size_t shadows = std::ranges::count_if(
        group, [](const flow::Member* member) { return member->shadow.size() > 0; });
    const std::size_t packs = (group.size() + shadows + lanes - 1) / lanes;
    const std::size_t parts = std::min(packs, thread_count(threads));
    for (std::size_t part = 0; part < parts; ++part) {
      const std::size_t first = group.size() * part / parts;
      jobs.emplace_back(leaders[number],
                        group.subspan(first, group.size() * (part + 1) / parts - first));
    }
  }
  const auto integrate = [&](std::size_t k) {
    const auto& [leader, members] = jobs[k];
    const model::Chart& chart = leader->chart();
    model::JumpProbe jumps(frame.fields->jumps(), frame.scales);
    flow::integrate_ensemble(frame.fields->in(chart), accuracy_in(frame, chart, tolerance, floor),
                             members, proceed, jumps.count() > 0 ? &jumps : nullptr);
  };
  for_each_in_parallel(jobs.size(), threads, integrate, proceed);
  for (const Trial* trial : trials) tries += trial->tries;
  return tries;
}

}  // namespace furca::search
