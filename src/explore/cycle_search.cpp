#include <algorithm>

#include "connections/rest.hpp"
#include "connections/separatrix.hpp"
#include "cycles/shape.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/parallel.hpp"
#include "explore/search.hpp"
#include "explore/survey.hpp"
#include "flow/recurrence.hpp"

namespace furca::explore {
namespace {

using connections::Rest;

struct Effort {
  int values;
  int starts;  ///< from the box, at each value
  int steps;   ///< of each trajectory
};

Effort effort_for(Index dimension) {
  if (dimension == 2) return {5, 3, 2500};
  if (dimension <= fully_searched_dimension) return {5, 3, 5000};
  return dimension <= 100 ? Effort{2, 1, 1000} : Effort{1, 1, 300};
}

struct Trial {
  double parameter = 0;
  Vector start;
  bool is_backward = false;
  const std::vector<Rest>* rests = nullptr;  ///< all that are known at this value
  std::optional<flow::Trace> lap;
};

/// Whether an equilibrium draws in all that comes close to it.
bool attracts(const Rest& rest, bool is_backward) {
  return !rest.is_singular() && (is_backward ? rest.spectrum.exponents.back().real() > 0
                                             : rest.spectrum.stability() == Stability::stable);
}

void simulate(const model::Frame& frame, const SearchBox& box, int steps, Trial& trial) {
  const model::Chart chart = connections::chart_around(frame, trial.start);
  flow::Integrator integrator(frame.fields->in(chart),
                              {.tolerance = 2e-6, .is_backward = trial.is_backward});
  integrator.start(coordinates_of(chart, trial.start), Vector::Constant(1, trial.parameter));
  Vector state = trial.start;
  int count = 0;
  const auto is_hopeless = [&](const Vector& coordinates) {
    if (++count % 4 != 0) return false;
    for (Index i = 0; i < state.size(); ++i) state[i] = chart[i].value(coordinates[i]);
    if (trial.is_backward ? frame.clearance(state) < 0 || box.excess(state) > 3
                          : box.excess(state) > 10)
      return true;
    return coordinates.minCoeff() < -1e4 || integrator.time() > 1e100 ||
           std::any_of(trial.rests->begin(), trial.rests->end(), [&](const Rest& rest) {
             return attracts(rest, trial.is_backward) && frame.distance(state, rest.state) < 1e-3;
           });
  };
  trial.lap = flow::find_lap(integrator, chart, steps, is_hopeless);
  if (trial.lap && trial.is_backward) trial.lap = trial.lap->reversed();
}

/// Trajectories from the box, from `initial`, and away from each equilibrium that repels.
void add_trials(const Run& run, const SearchBox& box, double parameter,
                const std::vector<Rest>& rests, int starts, std::vector<Trial>& trials) {
  const model::Frame& frame = run.frame();
  const bool is_planar = frame.dimension() == 2;
  // A cycle in the plane surrounds an equilibrium that is no saddle, and is on no axis.
  const auto may_be_surrounded = [&](const Rest& rest) {
    return !rest.is_saddle() && !(rest.state[0] == 0 && frame.system().has_invariant_axis(0)) &&
           !(rest.state[1] == 0 && frame.system().has_invariant_axis(1));
  };
  const bool is_smooth = frame.system().surface_count() == 0;
  if (is_planar && is_smooth && std::none_of(rests.begin(), rests.end(), may_be_surrounded)) return;

  const auto add = [&](const Vector& start, bool is_backward) {
    trials.push_back({parameter, start, is_backward, &rests});
  };
  const int first = static_cast<int>(trials.size());
  for (int k = 0; k < starts; ++k) {
    add(box.inner_sample(first + k), false);
    if (is_planar && k > 0) add(box.inner_sample(first + k), true);
  }
  const double given = run.definition().parameters[run.definition().varied().parameter].value;
  if (std::abs(parameter - given) < 1e-3 * frame.width()) add(initial_state(frame), false);

  model::Scatter scatter(first);
  for (std::size_t k = 0; k < std::min<std::size_t>(rests.size(), 8); ++k) {
    const Rest& rest = rests[k];
    if (rest.is_singular() || (is_planar ? !may_be_surrounded(rest) : rest.unstable_count() == 0))
      continue;
    Vector start = rest.state;
    for (Index i = 0; i < start.size(); ++i) {
      const double offset = 0.01 * frame.scales[i] * scatter.between(0.3, 1);
      const bool keeps_side = frame.system().has_invariant_axis(i);
      start[i] += keeps_side             ? std::copysign(offset, start[i])
                  : scatter.next() < 0.5 ? offset
                                         : -offset;
    }
    add(start, is_planar && attracts(rest, false));
  }
}

}  // namespace

void search_cycles(Run& run, const SearchBox& box, SearchRecord& record) {
  const model::Frame& frame = run.frame();
  const Effort effort = effort_for(frame.dimension());
  const std::vector<double> values = search_values(run, effort.values);
  record.parameter_values.insert(record.parameter_values.end(), values.begin(), values.end());

  std::vector<std::vector<Rest>> rests(values.size());
  std::vector<Trial> trials;
  connections::RestFinder finder(frame);
  for (std::size_t k = 0; k < values.size(); ++k) {
    for (const Vector& x : run.atlas().equilibria_at(values[k])) {
      if (auto rest = finder.near(x.tail(frame.dimension()), x.head(1)))
        rests[k].push_back(std::move(*rest));
    }
    add_trials(run, box, values[k], rests[k], effort.starts, trials);
  }
  record.simulations += static_cast<int>(trials.size());
  for_each_in_parallel(
      trials.size(), run.options().threads,
      [&](std::size_t k) { simulate(frame, box, effort.steps, trials[k]); },
      [&] { return run.proceed("searching for cycles"); });

  Vector fingerprint;
  for (const Trial& trial : trials) {
    if (!trial.lap) continue;
    cycles::compute_fingerprint(frame, Vector::Constant(1, trial.parameter),
                                trial.lap->in(model::linear_chart(frame.scales)), fingerprint);
    if (run.atlas().branch_of_cycle(fingerprint, {}, 0.01) != 0) continue;
    if (explore_cycles(run, *trial.lap, trial.parameter,
                       trial.is_backward ? Expect::repelling : Expect::attracting) > 0) {
      explore_queued(run);
    }
  }
}

}  // namespace furca::explore
