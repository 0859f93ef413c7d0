#include <algorithm>
#include <deque>
#include <list>
#include <map>

#include "connections/separatrix.hpp"
#include "equilibria/root_finder.hpp"
#include "flow/dormand_prince.hpp"
#include "flow/rosenbrock.hpp"
#include "search/crisis.hpp"
#include "search/irregular.hpp"
#include "search/orbit_diagram.hpp"
#include "search/parallel.hpp"
#include "search/scales.hpp"
#include "search/search.hpp"
#include "search/station.hpp"
#include "search/values.hpp"

// All trajectories go on together, in rounds that each double their steps. After a round, what has
// settled starts a branch, which then captures the others early; what is new is carried to the
// neighbouring values; and only a few that are still open at each value go on.

namespace furca::search {
namespace {

constexpr double search_tolerance = 1e-4;
constexpr double search_floor = 3e-5;
// In scales. Backwards in time nearly all trajectories escape, and are given up sooner.
constexpr double escape_size = 1e9;
constexpr double backward_escape_size = 100;

// In steps: the first round; from where the exponent is measured; and the last round, backwards in
// time, where something is known to attract and perturbations do not grow, and otherwise.
constexpr int first_round = 400;
constexpr int measuring_round = 800;
constexpr int last_backward_round = 800;
constexpr int last_quiet_round = 3200;
constexpr int last_round = 51200;
constexpr double noticeable_growth = 10;
// Chaos beside stable equilibria goes on from its most exposed state so many times, each for so
// many steps at first.
constexpr int wanted_exposures = 2;
constexpr int exposed_round = 1000;
// So many trajectories go on at each value: after the first round, and once they are measured.
constexpr int open_after_first_round = 4;
constexpr int open_when_measured = 2;
// From this round on, or once perturbations grow, only one does.
constexpr int lonely_round = 3200;
// A lap that has repeated this often, ever more exactly, is a cycle even if it cannot be solved.
constexpr int most_false_laps = 4;

// Work is counted in the operations of a step, with this much more for watching it. The search may
// take the first amount. Above the second for one step, only some values get further starts.
constexpr double watching_cost = 400;
constexpr double search_work = 1.2e9;
constexpr double cheap_step = 2.2e3;
// One trajectory gets no further round once it has taken this much.
constexpr double trial_work = 6e7;
// Values are added in the gaps that nothing covers, so many times and so many at a time.
constexpr int gap_passes = 5;
constexpr std::size_t most_gap_values = 16;
// A state that differs from another by this share is that one, as far as a simulation can tell.
constexpr double unmoved_share = 1e-6;
// A scaled distance within which Newton's method must find a state of rest.
constexpr double rest_reach = 1e-3;
// And one beyond the domain, from which a trajectory is not waited for.
constexpr double far_outside = 2;

class AttractorSearch {
 public:
  explicit AttractorSearch(Search& search)
      : search_(search),
        frame_(search.frame),
        step_cost_(flow::Rosenbrock::cost(frame_.fields->plain()) + watching_cost),
        explicit_cost_(flow::DormandPrince::cost(frame_.fields->plain()) + watching_cost) {}

  Attractors run(const std::vector<Pilot>& pilots) {
    std::vector<double> values;
    for (const Pilot& pilot : pilots) {
      values.push_back(pilot.parameter);
      adopt(add_station(pilot.parameter), pilot);
    }
    result_.is_cut_down = step_cost_ > costly_step;
    // What is not at rest by now oscillates, and a large model's cycles were not asked for.
    if (!result_.is_cut_down || search_.options.cycles) search_widely(values);
    if (frame_.system().is_map()) add_orbit_diagram(search_, stations_, result_);

    for (Station& station : stations_) {
      station.learn(search_);
      search_.record.parameter_values.push_back(station.parameter);
      result_.sightings.push_back(station.sighting());
      result_.irregular.insert(result_.irregular.end(), station.irregular.begin(),
                               station.irregular.end());
      if (station.has_unsolved_cycle) result_.unsolved_cycles.push_back(station.parameter);
    }
    std::stable_sort(result_.irregular.begin(), result_.irregular.end(),
                     [](const auto& a, const auto& b) { return a.parameter < b.parameter; });
    return std::move(result_);
  }

 private:
  struct Runner {
    Runner(Station& at, const model::Frame& frame, const model::Chart& chart, const Vector& start)
        : station(&at), trial(frame, chart, start, at.parameter) {}

    Station* station;
    Trial trial;
    bool is_from_initial = false;
    int exposures = 0;  ///< how often it has gone on from its most exposed state
  };

  void search_widely(const std::vector<double>& values) {
    for (const double value : values_between_points(frame_, search_.atlas, values, most_gap_values))
      start_from_initial(add_station(value));
    const int stride = 1 + static_cast<int>(step_cost_ / cheap_step);
    for (std::size_t k = 0; k < stations_.size(); k += stride) start_elsewhere(stations_[k]);
    // What comes from a bifurcation beyond the range is met at its ends, if nowhere else.
    const auto [first, last] = std::ranges::minmax_element(stations_, {}, &Station::parameter);
    for (Station* end : {&*first, &*first, &*last, &*last}) {
      if (stride == 1) start_elsewhere(*end);
    }
    start_beside_lost_cycles();
    run_rounds();
    for (int pass = 0; pass < gap_passes && fill_gaps(); ++pass) run_rounds();
  }

  Station& add_station(double value) {
    stations_.push_back({value});
    stations_.back().learn(search_);
    return stations_.back();
  }

  /// Logarithms keep a trajectory on its side of an invariant axis, however close it comes.
  [[nodiscard]] model::Chart chart_for(const Vector& start) const {
    for (Index i = 0; i < start.size(); ++i) {
      if (frame_.system().is_map() || (frame_.system().has_invariant_axis(i) && !(start[i] > 0)))
        return frame_.chart();
    }
    return connections::chart_around(frame_, start);
  }

  Runner& launch(Station& station, const Launch& start) {
    Runner& runner = runners_.emplace_back(station, frame_, chart_for(start.state), start.state);
    runner.trial.is_backward = start.is_backward;
    runner.trial.magnets = start.is_backward ? &station.backwards : &station.forwards;
    runner.trial.bound = start.is_backward ? backward_escape_size : escape_size;
    runner.trial.most_tries = first_round;
    ++search_.record.simulations;
    return runner;
  }

  void adopt(Station& station, const Pilot& pilot) {
    const Vector state = frame_.system().state_of(pilot.last);
    const bool is_known_lap = pilot.fate == Fate::lap && state.size() == pilot.last.size() &&
                              state == pilot.last && pilot.lap.dimension() == state.size() &&
                              station.forwards.hold(frame_, pilot.parameter, pilot.lap);
    if (pilot.fate == Fate::open || (pilot.fate == Fate::lap && !is_known_lap)) {
      launch(station, {state}).is_from_initial = true;
      return;
    }
    ++search_.record.simulations;
    if (pilot.fate == Fate::rest) settle_rest(station, state, true);
    if (pilot.fate == Fate::pile_up) result_.pile_ups.push_back(pilot.parameter);
    station.has_escape = station.has_escape || pilot.fate == Fate::escape;
  }

  void start_from_initial(Station& station) {
    launch(station, {initial_state(frame_, station.parameter)}).is_from_initial = true;
  }

  void start_elsewhere(Station& station) {
    station.learn(search_);
    ++launch_number_;
    if (station.has_attractor() && !(search_.options.cycles && may_have_cycle(frame_, station)))
      return;
    for (const Launch& start : launches_at(search_, station, launch_number_))
      launch(station, start);
  }

  /// What takes over from a cycle that loses its stability is often close to it.
  void start_beside_lost_cycles() {
    for (const atlas::KnownPoint& known : search_.atlas.points()) {
      const auto& multipliers = known.point.solution.multipliers;
      if (known.point.type == PointType::report || multipliers.size() < 2 ||
          multipliers[0].log_modulus > search_tolerance)
        continue;
      for (Station* station : neighbours_of(stations_, known.point.solution.parameter)) {
        if (station == nullptr) continue;
        const auto holds_it = [&](const auto& cycle) {
          return std::abs(cycle.period() / known.signature.period() - 1) < 0.5;
        };
        const bool is_fixed_point =
            known.signature.kind() == continuation::Signature::Kind::equilibrium;
        if (is_fixed_point ? station->forwards.equilibria.empty()
                           : std::ranges::none_of(station->forwards.cycles, holds_it))
          launch(*station, {nudged(frame_, known.cycle.state(0))});
      }
    }
  }

  /// Returns the work.
  [[nodiscard]] double integrate(const std::vector<Trial*>& trials, int threads) const {
    return step_cost_ * run_trials(frame_, trials, search_tolerance, search_floor, threads,
                                   [this] { return search_.proceed("simulating"); });
  }

  /// Gives what looks like chaos its best chance to end on a known equilibrium.
  void expose_chaos() {
    std::vector<Runner*> chaotic;
    for (Runner& runner : runners_) {
      const Trial& trial = runner.trial;
      if (!trial.magnets->equilibria.empty() && frame_.system().jumps().empty() &&
          trial.exponent().growth >= noticeable_growth && runner.exposures < wanted_exposures)
        chaotic.push_back(&runner);
    }
    std::vector<double> works(chaotic.size());
    const auto expose = [&](std::size_t k) {
      Trial& trial = chaotic[k]->trial;
      const auto state = most_exposed_state(
          frame_, trial, [&](const auto& scouts) { works[k] += integrate(scouts, 1); });
      if (!state) return;
      trial.jump_to(*state);
      ++chaotic[k]->exposures;
      trial.most_tries = trial.tries + exposed_round;
    };
    for_each_in_parallel(chaotic.size(), search_.options.threads, expose,
                         [this] { return search_.proceed("simulating"); });
    for (const double work : works) work_ += work;
  }

  static Rivalry rivalry_of(const Runner& runner) {
    const Station& station = *runner.station;
    if (station.forwards.is_empty() && station.seen.empty()) return Rivalry::none;
    return runner.exposures == wanted_exposures && station.forwards.cycles.empty() &&
                   station.seen.empty()
               ? Rivalry::withstood
               : Rivalry::open;
  }

  void run_rounds() {
    while (!runners_.empty() && work_ < search_work && search_.proceed("simulating")) {
      std::vector<Trial*> trials;
      for (Runner& runner : runners_) {
        runner.station->learn(search_);
        trials.push_back(&runner.trial);
      }
      work_ += integrate(trials, search_.options.threads);
      std::erase_if(runners_, [this](Runner& runner) { return is_settled(runner); });
      std::map<const Station*, int> open;
      std::erase_if(runners_,
                    [&](Runner& runner) { return !goes_on(runner, open[runner.station]); });
      expose_chaos();
      carry();
      for (const auto& [station, state] : std::exchange(survivors_, {})) launch(*station, {state});
    }
    result_.is_cut_down = result_.is_cut_down || !runners_.empty();
    runners_.clear();
  }

  bool is_settled(Runner& runner) {
    Station& station = *runner.station;
    const Trial& trial = runner.trial;
    station.learn(search_);
    switch (trial.fate()) {
      case Fate::captured: return true;
      case Fate::escape: station.has_escape = station.has_escape || !trial.is_backward; return true;
      case Fate::rest:
        if (!trial.is_backward) settle_rest(station, trial.state(), runner.is_from_initial);
        return true;
      case Fate::lap: return settle_lap(station, runner.trial);
      case Fate::extinction: {
        const auto has_died = trial.coordinates.array() < flow::extinct_logarithm;
        if (!trial.is_backward)
          survivors_.emplace_back(&station, has_died.select(0, trial.state()));
        return true;
      }
      case Fate::pile_up: result_.pile_ups.push_back(station.parameter); return true;
      case Fate::open: break;
    }
    if (frame_.clearance(trial.state()) < -far_outside) {
      station.has_escape = station.has_escape || !trial.is_backward;
      return true;
    }
    return trial.is_measuring() && settle_irregular(station, trial, rivalry_of(runner));
  }

  void settle_rest(Station& station, const Vector& state, bool is_from_initial) {
    if (frame_.clearance(state) < -rest_reach) {
      station.has_escape = true;
      return;
    }
    station.learn(search_);
    const Vector scaled = state.cwiseQuotient(frame_.scales);
    const auto is_it = [&](const Vector& saddle) { return scaled.isApprox(saddle, unmoved_share); };
    if (station.forwards.hold(frame_, scaled) || std::ranges::any_of(station.saddles, is_it) ||
        rests_on_undecided(station, state, is_from_initial))
      return;
    Vector guess(state.size() + 1);
    guess << station.parameter, state;
    const auto root = equilibria::RootFinder(frame_).damped(guess);
    const bool is_near = root && ((*root - guess).tail(state.size()).array().abs() <
                                  rest_reach * frame_.sizes_at(state).array())
                                     .all();
    const atlas::KnownBranch* known = is_near ? search_.follow_equilibrium(*root) : nullptr;
    if (known == nullptr && is_runaway(frame_, state)) {
      station.has_escape = true;
      return;
    }
    search_.box.include(state);
    if (known == nullptr) {
      result_.has_loose_rest = result_.has_loose_rest || is_from_initial;
      see(station, {AttractorKind::equilibrium});
      return;
    }
    station.learn(search_);
    rests_on_undecided(station, root->tail(state.size()), is_from_initial);
  }

  /// Whether `state` is a known equilibrium of undecided stability, which then counts as seen. But
  /// a trajectory that starts on an equilibrium stays there, stable or not.
  bool rests_on_undecided(Station& station, const Vector& state, bool is_from_initial) const {
    const Vector scaled = state.cwiseQuotient(frame_.scales);
    const auto found = std::ranges::find_if(station.undecided, [&](const auto& equilibrium) {
      return (scaled - equilibrium.first).template lpNorm<Eigen::Infinity>() < rest_reach;
    });
    if (found == station.undecided.end()) return false;
    if (!is_from_initial ||
        frame_.distance(state, initial_state(frame_, station.parameter)) > unmoved_share)
      see(station, found->second);
    return true;
  }

  bool settle_without_branch(Station& station, const Trial& trial, const flow::Trace& lap) const {
    const auto cycle = trial.is_backward ? std::nullopt : search_.solve_cycle(lap, trial.parameter);
    if (!cycle) return false;
    station.forwards.cycles.push_back(*cycle);
    see(station, {AttractorKind::cycle});
    return true;
  }

  bool settle_lap(Station& station, Trial& trial) {
    const flow::Trace lap = trial.lap();
    if (trial.magnets->hold(frame_, trial.parameter, lap)) return true;
    if (leaves_domain(frame_, lap)) {
      station.has_escape = station.has_escape || !trial.is_backward;
      return true;
    }
    const std::size_t branches = search_.atlas.branches().size();
    const bool is_wanted = search_.options.cycles && search_.is_wanted(lap, trial.parameter);
    if (search_.options.cycles && !is_wanted && settle_without_branch(station, trial, lap))
      return true;
    const atlas::KnownBranch* known =
        is_wanted
            ? search_.follow_cycle(lap, trial.parameter,
                                   trial.is_backward ? Stability::unstable : Stability::stable)
            : nullptr;
    if (known == nullptr && search_.options.cycles &&
        (trial.false_laps() < most_false_laps || trial.is_stretching())) {
      trial.resume();
      return false;
    }
    if (trial.is_backward) return true;
    station.learn(search_);
    if (station.forwards.cycles.empty())
      see(station,
          known != nullptr ? atlas::attractor_of(*known) : Attractor{AttractorKind::cycle});
    station.has_unsolved_cycle = station.has_unsolved_cycle || (known == nullptr && is_wanted);
    if (search_.atlas.branches().size() > branches)
      news_.push_back({&station, trial.state(), true});
    return true;
  }

  bool settle_irregular(Station& station, const Trial& trial, Rivalry rivalry) {
    const auto has_point = [this](PointType type) {
      const auto& points = search_.atlas.points();
      return std::any_of(points.begin(), points.end(), [type](const atlas::KnownPoint& known) {
        return known.point.type == type;
      });
    };
    const auto attractor =
        irregular_attractor(frame_, trial, rivalry,
                            !has_point(PointType::period_doubling) || has_point(PointType::torus));
    if (!attractor) return false;
    const flow::Trace& history = trial.history();
    if (leaves_domain(frame_, history.between(history.times()[history.size() / 2], trial.time))) {
      station.has_escape = true;
      return true;
    }
    const auto is_it = [&](const IrregularAttractor& other) {
      return overlap(frame_.system(), other, *attractor);
    };
    if (std::any_of(station.irregular.begin(), station.irregular.end(), is_it)) return true;
    station.irregular.push_back(*attractor);
    station.irregular_states.push_back(trial.state());
    news_.push_back({&station, trial.state(), false});
    return true;
  }

  static void see(Station& station, const Attractor& attractor) {
    if (std::count(station.seen.begin(), station.seen.end(), attractor) == 0)
      station.seen.push_back(attractor);
  }

  /// Gives an open trajectory its next round, if it is worth one. `open` counts those of its
  /// station.
  bool goes_on(Runner& runner, int& open) const {
    Trial& trial = runner.trial;
    if (trial.tries < trial.most_tries) return true;
    const Station& station = *runner.station;
    const bool is_quiet = station.has_attractor() && runner.exposures == 0 &&
                          trial.exponent().growth < noticeable_growth;
    const int last = trial.is_backward            ? last_backward_round
                     : !station.irregular.empty() ? 0
                     : is_quiet                   ? last_quiet_round
                                                  : last_round;
    if (trial.most_tries >= last ||
        trial.most_tries * (trial.is_stiff ? step_cost_ : explicit_cost_) > trial_work) {
      if (!trial.is_backward && !station.has_attractor() && lingers(frame_, trial))
        runner.station->has_lingerer = true;
      return false;
    }
    const bool is_measured = trial.most_tries >= measuring_round;
    const int most_open = trial.most_tries >= lonely_round || trial.is_stretching() ? 1
                          : is_measured ? open_when_measured
                                        : open_after_first_round;
    if (!trial.is_backward && ++open > most_open) return false;
    if (is_measured && !trial.is_measuring() && frame_.system().may_be_irregular())
      trial.start_measuring();
    trial.most_tries *= 2;
    return true;
  }

  /// Starts from each new attractor at the neighbouring values that lack its like.
  void carry() {
    for (const auto& [from, state, is_cycle] : std::exchange(news_, {})) {
      search_.box.include(state);
      for (Station* station : neighbours_of(stations_, from->parameter)) {
        if (station == nullptr) continue;
        station->learn(search_);
        const auto is_busy = [&](const Runner& runner) {
          return runner.station == station && runner.trial.is_stretching();
        };
        if ((is_cycle ? station->forwards.cycles.empty() : station->irregular.empty()) &&
            std::none_of(runners_.begin(), runners_.end(), is_busy)) {
          launch(*station, {state});
          // Where only a few can go on, the earliest do.
          runners_.splice(runners_.begin(), runners_, std::prev(runners_.end()));
        }
      }
    }
  }

  [[nodiscard]] bool has_station(Range range) const {
    return std::ranges::any_of(stations_, [range](const Station& station) {
      return station.parameter > range.low && station.parameter < range.high;
    });
  }

  /// Adds a station to each gap in stability that has none, and beyond each cascade. Returns
  /// whether there was any.
  bool fill_gaps() {
    std::size_t added = 0;
    const auto station_in = [&](Range range) -> Station* {
      if (added == most_gap_values || has_station(range)) return nullptr;
      ++added;
      return &add_station(std::lerp(range.low, range.high, model::off_half));
    };
    for (const Range gap : atlas::gaps_in_stability(frame_, search_.atlas)) {
      if (Station* const station = station_in(gap)) {
        start_from_initial(*station);
        start_elsewhere(*station);
      }
    }
    for (const auto& [beyond, doubling] : atlas::ends_of_cascades(frame_, search_.atlas)) {
      if (Station* const station = station_in(beyond))
        launch(*station, {nudged(frame_, doubling->cycle.state(0))});
    }
    return added > 0;
  }

  /// An attractor that was not known.
  struct Discovery {
    Station* station;
    Vector state;
    bool is_cycle;
  };

  Search& search_;
  const model::Frame& frame_;
  double step_cost_;  // of a stiff step
  double explicit_cost_;
  double work_ = 0;
  int launch_number_ = 0;
  std::deque<Station> stations_;
  std::list<Runner> runners_;
  std::vector<Discovery> news_;
  std::vector<std::pair<Station*, Vector>> survivors_;  // of an extinction
  Attractors result_;
};

}  // namespace

Attractors search_attractors(Search& search, const std::vector<Pilot>& pilots) {
  return AttractorSearch(search).run(pilots);
}

}  // namespace furca::search
