#include "portrait/portrait.hpp"

#include <algorithm>

#include "linalg/pseudorandom.hpp"
#include "model/delays.hpp"
#include "portrait/invariant_sets.hpp"
#include "portrait/planar.hpp"
#include "portrait/sampled.hpp"
#include "portrait/separatrices.hpp"
#include "portrait/simulation.hpp"
#include "portrait/window.hpp"

namespace furca::portrait {
namespace {

/// In a projection, orbits may cross, and take many turns to show an attractor's shape.
Tracer::Course course_of(Path::Kind kind, const PhaseSpace& space) {
  const bool is_trajectory = kind == Path::Kind::trajectory;
  const bool is_whole = space.scaled().dimension() <= 2;
  return {.is_backward = kind == Path::Kind::stable_separatrix,
          .most_turns = is_whole ? (is_trajectory ? 1.5 : 2.5) : (is_trajectory ? 30 : 6)};
}

/// The points at which an orbit turns back in one of `quantities`.
Orbit turning_points(const Orbit& orbit, const std::array<std::size_t, 2>& quantities) {
  const std::vector<Values>& points = orbit.values;
  Orbit turns;
  for (std::size_t k = 1; k + 1 < points.size(); ++k) {
    const auto turns_in = [&](std::size_t i) {
      return (points[k][i] - points[k - 1][i]) * (points[k + 1][i] - points[k][i]) < 0;
    };
    if (std::ranges::any_of(quantities, turns_in)) turns.values.push_back(points[k]);
  }
  return turns;
}

/// What belongs in the window: orbits that stay near, and the arches of those that leave.
std::vector<Orbit> orbits_to_frame(PhaseSpace& space, Tracer& tracer, const Choices& choices,
                                   std::vector<Departure> departures) {
  if (const auto& initial = space.initial()) {
    departures.push_back({*initial, Path::Kind::trajectory});
  }
  const auto is_remote = [&](const Values& values) {
    const Vector state = space.state_of(values);
    return space.scaled().clearance(state) < 0 ||
           space.scaled().distance(state, space.centre()) > 2;
  };
  std::vector<Orbit> orbits;
  for (const auto& [state, kind] : departures) {
    Tracer::Outcome outcome = tracer.follow(state, course_of(kind, space));
    if (outcome.has_escaped) {
      outcome.orbit = turning_points(outcome.orbit, choices.quantities);
      std::erase_if(outcome.orbit.values, is_remote);
    }
    orbits.push_back(std::move(outcome.orbit));
  }
  return orbits;
}

void add_path(const PhaseSpace& space, Tracer& tracer, const Departure& departure,
              Portrait& portrait) {
  const Tracer::Course course = course_of(departure.kind, space);
  portrait.paths.push_back({departure.kind, tracer.follow(departure.state, course).orbit});
}

void add_scattered_trajectories(PhaseSpace& space, Tracer& tracer, int count, Portrait& portrait) {
  const model::ScaledSystem& scaled = space.scaled();
  Pseudorandom scatter;
  for (Index tries = 20 * Index{count}; count > 0 && tries > 0; --tries) {
    Vector start = space.centre();
    for (Index i = 0; i < start.size(); ++i)
      start[i] += scatter.between(-0.5, 0.5) * scaled.scales[i];
    if (scaled.clearance(start) < 0 || !space.rate_at(start).allFinite()) continue;
    portrait.paths.push_back({Path::Kind::trajectory, tracer.follow(start, {}).orbit});
    --count;
  }
}

/// Finite-time extinction needs an axis along which the field has no Jacobian.
bool has_singular_equilibrium(PhaseSpace& space, const Portrait& portrait) {
  return std::ranges::any_of(portrait.equilibria, [&](const Equilibrium& equilibrium) {
    return !space.jacobian_at(space.state_of(equilibrium.values));
  });
}

}  // namespace

void drop_event_targets(Values& values, std::size_t variables, std::size_t observables) {
  if (values.size() <= variables + observables) return;
  values.erase(values.begin() + static_cast<std::ptrdiff_t>(variables),
               values.end() - static_cast<std::ptrdiff_t>(observables));
}

Portrait compute_portrait(const model::Definition& definition, const Choices& choices) {
  Portrait portrait{.names = value_names(definition), .warnings = definition.warnings};
  add_invariant_sets(definition, choices.threads, portrait);
  if (definition.is_map || definition.use_of_time || !definition.events.empty() ||
      model::has_delays(definition)) {
    add_sampled_orbit(definition, choices, portrait);
    wrap_paths(choices, portrait);
    return portrait;
  }

  PhaseSpace space(definition, portrait);
  Tracer tracer(space, portrait);
  std::vector<Departure> departures;
  for (const Equilibrium& equilibrium : portrait.equilibria) {
    for (Departure& departure : departures_from(space, equilibrium))
      departures.push_back(std::move(departure));
  }
  // The window depends on the orbits, and how finely they are traced depends on the window.
  portrait.window = choose_window(definition, space, {choices.quantities}, portrait, {});
  const std::vector<Orbit> scaled_model = orbits_to_frame(space, tracer, choices, departures);
  portrait.window = choose_window(definition, space, choices, portrait, scaled_model);
  wrap_paths(choices, portrait);
  for (const Departure& departure : departures) add_path(space, tracer, departure, portrait);

  auto plane = Plane::of(space, portrait.window, definition.variables.size());
  // A projection soon fills with crossing lines, unless there is little else in it.
  const bool is_bare = portrait.paths.empty() && portrait.cycles.empty();
  int trajectories = choices.trajectories.value_or(plane || is_bare ? 5 : 1);
  const auto& initial = space.initial();
  if (trajectories > 0 && initial) {
    const Vector& rate = space.rate_at(*initial);
    if (rate.allFinite() && !rate.isZero(0)) {
      add_path(space, tracer, {*initial, Path::Kind::trajectory}, portrait);
      --trajectories;
    }
  }
  if (plane) {
    add_nullclines(definition, *plane, portrait);
    add_arrows(space, *plane, tracer, has_singular_equilibrium(space, portrait), portrait);
    add_spread_trajectories(*plane, tracer, trajectories, portrait);
  } else {
    add_scattered_trajectories(space, tracer, trajectories, portrait);
  }
  wrap_paths(choices, portrait);
  return portrait;
}

}  // namespace furca::portrait
