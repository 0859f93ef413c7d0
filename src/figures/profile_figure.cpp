#include "figures/profile_figure.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "figures/branch_style.hpp"
#include "figures/palette.hpp"
#include "results/numbers.hpp"

namespace furca::figures {
namespace {

/// More rings than these would touch each other in a small frame.
constexpr std::size_t most_marked_places = 40;

/// Each whole number has a cell round it.
Axis axis_over(const std::vector<double>& places, const std::string& title, bool is_discrete,
               const std::optional<Range>& chosen) {
  Extent extent;
  const double half_cell = is_discrete ? 0.5 : 0;
  if (!places.empty()) {
    extent.include(places.front() - half_cell);
    extent.include(places.back() + half_cell);
  }
  Axis axis = AxisChoice{.range = chosen}.axis(title, extent.with_margin(0));
  axis.is_discrete = is_discrete;
  return axis;
}

Extent extent_of_all(const std::vector<std::vector<double>>& all) {
  Extent extent;
  for (const std::vector<double>& values : all) {
    for (const double value : values) extent.include(value);
  }
  return extent;
}

}  // namespace

Axis axis_along(const Profile& profile, const std::optional<Range>& chosen) {
  return axis_over(profile.places, profile.coordinate, profile.is_discrete, chosen);
}

Figure ProfileFigures::of(const Solution& solution, const Orbit& orbit, const std::string& time,
                          bool has_discrete_time) const {
  const bool moves = !solution.min.empty() && orbit.times.size() > 1;
  return moves ? of_orbit(orbit, time, has_discrete_time) : of_state(solution);
}

std::vector<double> ProfileFigures::coordinates_in(const Values& values) const {
  std::vector<double> own;
  own.reserve(profile_->members.size());
  for (const std::size_t member : profile_->members)
    own.push_back(view_->y.coordinate(values[member]));
  return own;
}

/// Whether the table would print its ends alike.
bool ProfileFigures::is_level(const Extent& extent) const {
  if (extent.is_flat()) return true;
  const auto [low, high] = extent.with_margin(0);
  const double size = view_->y.is_logarithmic ? 1 : std::max({-low, high, magnitude_});
  return high - low <= std::pow(10.0, -results::value_digits) * size;
}

bool ProfileFigures::is_uniform(const Values& values) const {
  return is_level(extent_of_all({coordinates_in(values)}));
}

Axis ProfileFigures::axis_of_values(const std::vector<std::vector<double>>& all,
                                    double margin) const {
  const Extent extent = extent_of_all(all);
  Range range = extent.with_margin(margin);
  if (is_level(extent)) {
    const double middle = (range.low + range.high) / 2;
    const double size = std::max(std::abs(middle), view_->y.is_logarithmic ? 1 : magnitude_);
    if (std::isnormal(size)) range = {middle - size / 2, middle + size / 2};
  }
  return view_->y.axis(profile_->title, range);
}

Figure ProfileFigures::of_state(const Solution& solution) const {
  constexpr double margin = 0.08;
  const bool is_cycle = !solution.min.empty();
  std::vector<std::vector<double>> sides{coordinates_in(is_cycle ? solution.max : solution.values)};
  if (is_cycle) sides.push_back(coordinates_in(solution.min));
  Figure figure{.x = axis_along(*profile_, view_->x.range), .y = axis_of_values(sides, margin)};
  Series series{is_cycle ? "cycle (min, max)" : "",
                pen_for(is_cycle ? palette::blue : palette::black, Stability::stable)};
  for (const std::vector<double>& side : sides) {
    Line& line = series.lines.emplace_back();
    for (std::size_t k = 0; k < side.size(); ++k) line.push_back({profile_->places[k], side[k]});
    if (profile_->is_discrete && line.size() <= most_marked_places)
      figure.markers.push_back({"", Symbol::small_ring, line});
  }
  figure.series.push_back(std::move(series));
  return figure;
}

Figure ProfileFigures::of_orbit(const Orbit& orbit, const std::string& time,
                                bool has_discrete_time) const {
  ColourMap map{.xs = orbit.times, .ys = profile_->places};
  for (const Values& values : orbit.values) map.values.push_back(coordinates_in(values));
  map.scale = axis_of_values(map.values, 0);
  return {.x = axis_over(orbit.times, time, has_discrete_time, view_->x.range),
          .y = axis_along(*profile_),
          .colours = std::move(map)};
}

}  // namespace furca::figures
