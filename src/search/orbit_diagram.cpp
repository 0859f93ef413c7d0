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

/// The station with an irregular attractor that is nearest to `value`, if it is next to it.
const Station* source_for(const std::deque<Station>& stations, double value) {
  std::array<const Station*, 2> beside{};
  const auto distance = [value](const Station* station) {
    return station != nullptr ? std::abs(station->parameter - value) : infinity;
  };
  for (const Station& station : stations) {
    const Station*& nearest = beside.at(station.parameter < value ? 0 : 1);
    if (distance(&station) < distance(nearest)) nearest = &station;
  }
  for (const Station*& station : beside) {
    if (station != nullptr && station->irregular_states.empty()) station = nullptr;
  }
  return std::ranges::min(beside, {}, distance);
}

}  // namespace

std::vector<Iterates> orbit_diagram(const model::Frame& frame,
                                    const std::deque<Station>& stations) {
  model::JumpProbe map(frame.fields->jumps(), frame.scales);
  model::Probe probe(frame.fields->in(frame.chart()));
  std::vector<Iterates> all;
  for (int k = 0; k < diagram_values; ++k) {
    Iterates found{frame.ranges[0].low + frame.width() * (k + model::off_half) / diagram_values};
    const Station* source = source_for(stations, found.parameter);
    if (source == nullptr) continue;
    map.set_parameters(Vector::Constant(1, found.parameter));
    probe.set_parameters(Vector::Constant(1, found.parameter));
    for (const Vector& start : source->irregular_states) {
      Vector state = start.cwiseQuotient(frame.scales);
      for (int count = 0; count < transient_iterations; ++count) map.apply(0, state);
      const Vector first = state;
      for (int count = 0; count < kept_iterates && state.allFinite() &&
                          frame.holds(state.cwiseProduct(frame.scales));
           ++count) {
        found.values.push_back(probe.quantities(state));
        map.apply(0, state);
        Vector way = state - first;
        frame.remove_turns(way);
        if (way.norm() < same_iterate) break;
      }
    }
    if (!found.values.empty()) all.push_back(std::move(found));
  }
  return all;
}

}  // namespace furca::search
