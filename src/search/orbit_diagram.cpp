#include "search/orbit_diagram.hpp"

#include <algorithm>

#include "model/probe.hpp"

namespace furca::search {
namespace {

// About one value for each pixel of a figure, with enough points to show the density.
constexpr int diagram_values = 600;
constexpr int transient_iterations = 500;
constexpr int kept_iterates = 80;
// An orbit that returns to within this scaled distance is periodic, and has no more points.
constexpr double same_iterate = 1e-7;
// Windows of longer periods are narrow and countless, and stay points.
constexpr int longest_followed_window = 7;

/// The station with an irregular attractor that is nearest to `value`, if it is next to it.
const Station* source_for(const std::deque<Station>& stations, double value) {
  auto beside = neighbours_of(stations, value);
  const auto distance = [value](const Station* station) {
    return station != nullptr ? std::abs(station->parameter - value) : infinity;
  };
  for (const Station*& station : beside) {
    if (station != nullptr && station->irregular_states.empty()) station = nullptr;
  }
  return std::ranges::min(beside, {}, distance);
}

/// Until it returns. Empty if it leaves the domain.
flow::Trace orbit_from(const model::Frame& frame, model::JumpProbe& map, const Vector& first) {
  const Vector still = Vector::Zero(first.size());
  flow::Trace orbit(frame.chart());
  orbit.add(0, first, still);
  Vector state = first;
  for (int count = 1; count <= kept_iterates; ++count) {
    orbit.add(count, state, still);
    map.apply(0, state);
    if (!state.allFinite() || !frame.holds(state.cwiseProduct(frame.scales))) return {};
    orbit.add_jump(state, still);
    Vector way = state - first;
    frame.remove_turns(way);
    if (way.norm() < same_iterate) break;
  }
  return orbit;
}

/// The points of the stable orbits at `iterates.parameter` that their extremes do not show.
void add_stable_orbits(const Search& search, model::JumpProbe& map, model::Probe& probe,
                       Iterates& iterates) {
  const model::Frame& frame = search.frame;
  for (const atlas::KnownBranch& known : search.atlas.branches()) {
    for (const auto& pass : known.path.crossings(iterates.parameter / frame.width())) {
      const auto row = known.branch.solutions.begin() + pass.segment;
      const Solution& near = row[0].stability == Stability::stable ? row[0] : row[1];
      if (near.stability != Stability::stable || near.period.value_or(0) <= 2) continue;
      const auto count = std::ssize(search.frame.system().periods());
      Vector state = frame.system()
                         .state_of(Eigen::Map<const Vector>(near.values.data(), count))
                         .cwiseQuotient(frame.scales);
      for (int step = 0; step < transient_iterations; ++step) map.apply(0, state);
      const flow::Trace orbit = orbit_from(frame, map, state);
      const auto shown =
          std::min(orbit.jumps().size(), static_cast<std::size_t>(near.period.value_or(0)));
      for (const Index sample : std::span(orbit.jumps()).first(shown))
        iterates.values.push_back(probe.quantities(orbit.points().col(sample)));
    }
  }
}

}  // namespace

void add_orbit_diagram(const Search& search, const std::deque<Station>& stations,
                       Attractors& found) {
  const model::Frame& frame = search.frame;
  model::JumpProbe map(frame.fields->jumps(), frame.scales);
  model::Probe probe(frame.fields->in(frame.chart()));
  std::deque<Station> values;
  for (int k = 0; k < diagram_values; ++k) {
    Iterates iterates{frame.ranges[0].low + frame.width() * (k + model::off_half) / diagram_values};
    map.set_parameters(Vector::Constant(1, iterates.parameter));
    probe.set_parameters(Vector::Constant(1, iterates.parameter));
    const Station* source = source_for(stations, iterates.parameter);
    if (source != nullptr) values.push_back({iterates.parameter});
    for (std::size_t number = 0; source != nullptr && number < source->irregular.size(); ++number) {
      Station& value = values.back();
      Vector state = source->irregular_states[number].cwiseQuotient(frame.scales);
      for (int count = 0; count < transient_iterations; ++count) map.apply(0, state);
      const flow::Trace orbit = orbit_from(frame, map, state);
      const auto period = std::ssize(orbit.jumps());
      value.has_escape = value.has_escape || period == 0;
      if (period == 0 ||
          (period <= longest_followed_window && search.options.cycles &&
           search.is_wanted(orbit, value.parameter) &&
           search.follow_cycle(orbit, value.parameter, Stability::stable) != nullptr))
        continue;
      value.irregular.push_back(source->irregular[number]);
      for (const Index sample : orbit.jumps())
        iterates.values.push_back(probe.quantities(orbit.points().col(sample)));
    }
    if (iterates.values.empty()) add_stable_orbits(search, map, probe, iterates);
    if (!iterates.values.empty()) found.iterates.push_back(std::move(iterates));
  }
  // So short a run does not tell chaos from the way to a known attractor. It only shows where a
  // window has none, and that it goes on between the windows.
  for (Station& value : values) {
    value.learn(search);
    if (value.forwards.is_empty() != value.irregular.empty())
      found.sightings.push_back(value.sighting());
  }
}

}  // namespace furca::search
