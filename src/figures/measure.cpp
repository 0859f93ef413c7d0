#include "figures/measure.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "results/arrays.hpp"
#include "results/magnitude.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

using Kind = Measure::Kind;

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// Adds the square of the change of `value` over each step of `branch`, in units of `scale`.
template <class Value>
void add_squares(const Branch& branch, const Value& value, double scale,
                 std::vector<double>& squares, double turn = 0) {
  for (std::size_t i = 1; i < squares.size(); ++i) {
    const double way = value(branch.solutions[i]) - value(branch.solutions[i - 1]);
    const double change = (turn > 0 ? std::remainder(way, turn) : way) / scale;
    if (std::isfinite(change * change)) squares[i] += change * change;
  }
}

double magnitude_of(const Diagram& diagram, const Measure& measure) {
  double magnitude = results::typical_magnitude(diagram, measure.quantity);
  for (const std::size_t member : measure.members)
    magnitude = std::max(magnitude, results::typical_magnitude(diagram, member));
  return magnitude;
}

}  // namespace

double Measure::of(const Solution& solution, Side side) const {
  switch (kind) {
    case Kind::parameter: return solution.parameter;
    case Kind::second_parameter: return solution.second_parameter.value_or(none);
    case Kind::period: return solution.period.value_or(none);
    case Kind::measure: return solution.measures.empty() ? none : solution.measures[quantity];
    case Kind::quantity: break;
  }
  const Values& extreme = side == Side::max ? solution.max : solution.min;
  const Values& values = extreme.empty() ? solution.values : extreme;
  double value = values[quantity];
  for (const std::size_t member : members)
    value = side == Side::max ? std::fmax(value, values[member]) : std::fmin(value, values[member]);
  return value;
}

std::vector<Measure> measures_of(const Diagram& diagram) {
  std::vector<Measure> measures{{diagram.parameter, Kind::parameter, 0, diagram.scaling}};
  if (diagram.second)
    measures.push_back({diagram.second->name, Kind::second_parameter, 0, diagram.second_scaling});
  std::size_t quantity = 0;
  for (std::string& name : results::quantity_names(diagram)) {
    measures.push_back(
        {std::move(name), Kind::quantity, quantity, {}, results::turn_of(diagram, quantity)});
    ++quantity;
  }
  std::string period = "period";
  while (std::ranges::find(measures, period, &Measure::name) != measures.end()) period += '_';
  measures.push_back({period, Kind::period});
  for (std::size_t k = 0; k < diagram.measures.size(); ++k)
    measures.push_back({diagram.measures[k], Kind::measure, k});
  return measures;
}

std::vector<Measure> array_measures_of(const Diagram& diagram) {
  std::vector<Measure> measures;
  for (const auto& [name, members, is_indexed] :
       results::arrays_in(results::quantity_names(diagram))) {
    if (is_indexed) measures.push_back({name, Kind::quantity, members.front(), {}, 0, members});
  }
  return measures;
}

void include_branch(const Diagram& diagram, const Branch& branch, const Measure& measure,
                    const AxisChoice& axis, Extent& extent) {
  const bool has_tail = measure.kind == Kind::quantity && !axis.is_logarithmic &&
                        (branch.first_end.reason == EndReason::unbounded ||
                         branch.last_end.reason == EndReason::unbounded);
  const double limit =
      has_tail ? 5 * magnitude_of(diagram, measure) : std::numeric_limits<double>::infinity();
  for (const Solution& solution : branch.solutions) {
    for (const Side side : {Side::max, Side::min}) {
      const double value = measure.of(solution, side);
      if (std::abs(value) <= limit) extent.include(axis.coordinate(value));
    }
  }
}

std::vector<double> places_along(const Diagram& diagram, const Branch& branch) {
  std::vector<double> places(branch.solutions.size());
  const auto add = [&](const Measure& measure, Side side, double scale) {
    const auto value = [&](const Solution& solution) { return measure.of(solution, side); };
    add_squares(branch, value, scale, places, measure.turn);
  };
  const auto add_parameter = [&](Kind kind, Range range, Scaling scaling) {
    const auto transformed = [&](double value) {
      return scaling.scale == Scale::log ? std::log(value + scaling.least) : value;
    };
    const auto value = [&](const Solution& solution) {
      return transformed(Measure{"", kind}.of(solution, Side::max));
    };
    add_squares(branch, value, transformed(range.high) - transformed(range.low), places);
  };
  add_parameter(Kind::parameter, diagram.range, diagram.scaling);
  if (diagram.second)
    add_parameter(Kind::second_parameter, diagram.second->range, diagram.second_scaling);
  for (std::size_t i = 0; i < diagram.variables.size(); ++i) {
    const Measure variable{"", Kind::quantity, i, {}, results::turn_of(diagram, i)};
    Extent extent;
    include_branch(diagram, branch, variable, {}, extent);
    const Range range = extent.with_margin(0);
    // The floor keeps the rounding noise of a variable that stays at zero out of the distance.
    const double scale = std::max(range.high - range.low, 1e-12);
    add(variable, Side::max, scale);
    if (results::holds_cycles(branch)) add(variable, Side::min, scale);
  }
  if (results::holds_cycles(branch)) {
    const auto log_period = [](const Solution& cycle) {
      return std::log(cycle.period.value_or(none));
    };
    add_squares(branch, log_period, 4, places);
  }
  for (std::size_t i = 1; i < places.size(); ++i) places[i] = places[i - 1] + std::sqrt(places[i]);
  return places;
}

}  // namespace furca::figures
