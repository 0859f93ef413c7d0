#include "output/figure.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "output/magnitude.hpp"

namespace furca::output {
namespace {

enum class Side { max, min };

Point position(const Solution& solution, std::size_t quantity, Side side) {
  const Values& extreme = side == Side::max ? solution.max : solution.min;
  return {solution.parameter, (extreme.empty() ? solution.values : extreme)[quantity]};
}

bool is_finite(Point point) {
  return std::isfinite(point.x) && std::isfinite(point.y);
}

/// Cuts `branch` wherever its stability changes or it has no value.
void add_curves(std::vector<Curve>& curves, const Branch& branch, std::size_t quantity, Side side) {
  bool joined = false;
  for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
    const Solution& before = branch.solutions[i - 1];
    const Solution& after = branch.solutions[i];
    const Point from = position(before, quantity, side);
    const Point to = position(after, quantity, side);
    if (!is_finite(from) || !is_finite(to)) {
      joined = false;
      continue;
    }
    // A bifurcation is itself undecided, and the steps on either side of it are not.
    const Stability stability =
        before.stability == Stability::undecided ? after.stability : before.stability;
    if (!joined || curves.back().stability != stability) {
      curves.push_back({branch.kind, stability, {from}});
    }
    curves.back().points.push_back(to);
    joined = true;
  }
}

std::vector<Marker> markers_of(const Diagram& diagram, std::size_t quantity) {
  std::vector<Marker> markers;
  for (const SpecialPoint& point : diagram.points) {
    Marker marker{point.label,
                  point.type != PointType::report,
                  {position(point.solution, quantity, Side::max)}};
    if (!point.solution.min.empty()) {
      marker.points.push_back(position(point.solution, quantity, Side::min));
    }
    if (std::ranges::all_of(marker.points, is_finite)) markers.push_back(std::move(marker));
  }
  std::stable_partition(markers.begin(), markers.end(), std::mem_fn(&Marker::is_bifurcation));
  return markers;
}

/// The values to keep in view: all, but for the far tails of unbounded branches.
Range extent(const Diagram& diagram, std::size_t quantity) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Range range{infinity, -infinity};
  const auto include = [&](const Solution& solution, double limit) {
    for (const Side side : {Side::max, Side::min}) {
      const double value = position(solution, quantity, side).y;
      if (std::abs(value) < limit)
        range = {std::min(range.low, value), std::max(range.high, value)};
    }
  };
  for (const SpecialPoint& point : diagram.points) include(point.solution, infinity);
  const double tail = 5 * typical_magnitude(diagram, quantity);
  for (const Branch& branch : diagram.branches) {
    const bool is_unbounded = branch.first_end.reason == EndReason::unbounded ||
                              branch.last_end.reason == EndReason::unbounded;
    for (const Solution& solution : branch.solutions) {
      include(solution, is_unbounded ? tail : infinity);
    }
  }
  return range.low <= range.high ? range : Range{};
}

bool is_flat(Range range) {
  return range.high - range.low <= 1e-9 * std::max(-range.low, range.high) + 1e-100;
}

Range with_margin(Range range) {
  const double size = std::abs(range.low) > 1e-100 ? std::abs(range.low) : 1;
  const double margin = is_flat(range) ? size / 2 : 0.06 * (range.high - range.low);
  return {range.low - margin, range.high + margin};
}

std::size_t first_varying(const Diagram& diagram) {
  for (std::size_t i = 0; i < diagram.variables.size(); ++i) {
    if (!is_flat(extent(diagram, i))) return i;
  }
  return 0;
}

}  // namespace

Figure figure_of(const Diagram& diagram) {
  const std::size_t quantity = first_varying(diagram);
  Figure figure{
      .title = diagram.name,
      .x = {diagram.parameter, diagram.range},
      .y = {diagram.variables[quantity], with_margin(extent(diagram, quantity))},
      .curves = {},
      .markers = markers_of(diagram, quantity),
  };
  for (const Branch& branch : diagram.branches) {
    add_curves(figure.curves, branch, quantity, Side::max);
    if (branch.kind == BranchKind::cycle) add_curves(figure.curves, branch, quantity, Side::min);
  }
  return figure;
}

}  // namespace furca::output
