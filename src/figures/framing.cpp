#include "figures/framing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "results/magnitude.hpp"
#include "results/regimes.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

/// Tells the solutions that are negative from those on the boundary, which are so by rounding.
class SignTest {
 public:
  explicit SignTest(const Diagram& diagram) {
    const std::set<std::string_view> names(diagram.nonnegative.begin(), diagram.nonnegative.end());
    double largest = 0;
    for (std::size_t i = 0; i < diagram.variables.size(); ++i) {
      if (!names.contains(diagram.variables[i])) continue;
      const double magnitude = results::typical_magnitude(diagram, i);
      floors_.emplace_back(i, -1e-8 * magnitude);
      largest = std::max(largest, magnitude);
    }
    // A variable that is zero throughout has no size of its own.
    for (auto& [variable, floor] : floors_) floor = std::min(floor, -1e-14 * largest);
  }

  [[nodiscard]] bool is_negative(const Solution& solution) const {
    const Values& lowest = solution.min.empty() ? solution.values : solution.min;
    return std::ranges::any_of(floors_,
                               [&](const auto& one) { return lowest[one.first] < one.second; });
  }

 private:
  std::vector<std::pair<std::size_t, double>> floors_;
};

/// As much of it as has a place in a figure.
Solution coordinates_of(const Solution& solution) {
  return {.parameter = solution.parameter,
          .values = solution.values,
          .period = solution.period,
          .min = solution.min,
          .max = solution.max,
          .second_parameter = solution.second_parameter};
}

std::optional<Diagram> without_negatives(const Diagram& diagram) {
  if (diagram.nonnegative.empty()) return std::nullopt;
  const SignTest test(diagram);
  Diagram part{.parameter = diagram.parameter,
               .range = diagram.range,
               .second = diagram.second,
               .irregular = diagram.irregular};
  for (const Branch& branch : diagram.branches) {
    Branch& kept = part.branches.emplace_back(
        Branch{branch.id, branch.kind, {}, branch.first_end, branch.last_end, branch.curve_of});
    for (const Solution& solution : branch.solutions) {
      if (!test.is_negative(solution)) kept.solutions.push_back(coordinates_of(solution));
    }
  }
  for (const SpecialPoint& point : diagram.points) {
    if (test.is_negative(point.solution)) continue;
    part.points.push_back({.branch = point.branch, .solution = coordinates_of(point.solution)});
  }
  return part;
}

std::optional<Range> given_range(const Diagram& diagram, const Measure& measure) {
  if (measure.kind == Measure::Kind::parameter) return diagram.range;
  if (measure.kind == Measure::Kind::second_parameter && diagram.second) {
    return diagram.second->range;
  }
  return std::nullopt;
}

Extent extent_of(const Diagram& diagram, const Measure& measure, const AxisChoice& axis,
                 bool on_curves) {
  Extent extent;
  if (const auto range = given_range(diagram, measure)) {
    extent.include(axis.coordinate(axis.is_logarithmic ? std::max(range->low, measure.scaling.least)
                                                       : range->low));
    extent.include(axis.coordinate(range->high));
    if (!extent.is_flat()) return extent;
  }
  for (const SpecialPoint& point : diagram.points) {
    if (results::branch_of(diagram, point).curve_of.has_value() != on_curves) continue;
    extent.include(axis.coordinate(measure.of(point.solution, Side::max)));
    extent.include(axis.coordinate(measure.of(point.solution, Side::min)));
  }
  for (const Branch& branch : diagram.branches) {
    if (branch.curve_of.has_value() == on_curves)
      include_branch(diagram, branch, measure, axis, extent);
  }
  if (on_curves || measure.kind != Measure::Kind::quantity) return extent;
  for (const IrregularAttractor& found : diagram.irregular) {
    if (found.min.empty()) continue;
    const Solution span{.min = found.min, .max = found.max};
    for (const Side side : {Side::min, Side::max})
      extent.include(axis.coordinate(measure.of(span, side)));
  }
  return extent;
}

/// How far apart the stable equilibria at this value of the parameter lie in one variable.
double spread_at(const Diagram& diagram, double parameter, std::size_t variable) {
  Extent extent;
  for (const Branch& branch : diagram.branches) {
    if (branch.curve_of) continue;
    for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
      const Solution& a = branch.solutions[i - 1];
      const Solution& b = branch.solutions[i];
      if (a.stability != Stability::stable && b.stability != Stability::stable) continue;
      const double share = (parameter - a.parameter) / (b.parameter - a.parameter);
      if (!(share >= 0 && share <= 1) || !a.min.empty()) continue;
      extent.include(std::lerp(a.values[variable], b.values[variable], share));
    }
  }
  if (extent.is_flat()) return 0;
  const auto [low, high] = extent.with_margin(0);
  return high - low;
}

/// The largest swing of a variable in an oscillation, or between equilibria that coexist.
double widest_spread(const Diagram& diagram, std::size_t variable) {
  double widest = 0;
  const auto include = [&](const auto& orbit) {
    if (!orbit.min.empty()) widest = std::max(widest, orbit.max[variable] - orbit.min[variable]);
  };
  for (const Branch& branch : diagram.branches) {
    if (!branch.curve_of) std::ranges::for_each(branch.solutions, include);
  }
  std::ranges::for_each(diagram.irregular, include);
  for (const Regime& regime : diagram.regimes) {
    if (!results::is_multistable(regime)) continue;
    widest = std::max(widest, spread_at(diagram, (regime.from + regime.to) / 2, variable));
  }
  return widest;
}

/// Whether all cycles peak at one level of a variable, as they do at the threshold of a reset.
bool has_fixed_peak(const Diagram& diagram, std::size_t variable, double size) {
  constexpr double same_level = 1e-6;
  Extent peaks;
  for (const Branch& branch : diagram.branches) {
    for (const Solution& row : branch.solutions) {
      if (!row.max.empty()) peaks.include(row.max[variable]);
    }
  }
  if (peaks.is_empty()) return false;
  const auto [low, high] = peaks.with_margin(0);
  return peaks.is_flat() || high - low < same_level * size;
}

}  // namespace

Framing::Framing(const Diagram& diagram) : whole_(&diagram), part_(without_negatives(diagram)) {}

Extent Framing::extent(const Measure& measure, const AxisChoice& axis, bool on_curves) const {
  if (part_) {
    const Extent extent = extent_of(*part_, measure, axis, on_curves);
    if (!extent.is_empty()) return extent;
  }
  return extent_of(*whole_, measure, axis, on_curves);
}

Range Framing::range(const Measure& measure, const AxisChoice& axis, bool on_curves) const {
  const double margin = given_range(*whole_, measure) ? 0 : 0.06;
  return extent(measure, axis, on_curves).with_margin(margin);
}

std::size_t Framing::most_telling(const std::vector<Measure>& measures) const {
  // Of the height of the figure.
  constexpr double enough = 0.1;
  const std::size_t first = whole_->second ? 2 : 1;
  std::optional<std::size_t> constant;
  std::optional<std::size_t> varying;
  for (std::size_t i = first; i < first + whole_->variables.size(); ++i) {
    const Extent found = extent(measures[i], {}, false);
    const auto [low, high] = found.with_margin(0);
    // Only a variable that is tiny throughout can be noise, and the test is slow.
    const bool is_noise = high - low < 1e-8 && results::is_mere_noise(*whole_, i - first);
    if (found.is_flat() || is_noise) {
      if (!constant && !found.is_empty()) constant = i;
      continue;
    }
    const double size = std::max(high - low, 1e-3 * std::max(-low, high));
    const double spread = widest_spread(*whole_, i - first);
    // An angle that goes round looks the same on every cycle.
    if (measures[i].turn > 0 && spread >= 0.999 * measures[i].turn &&
        !results::is_discrete(whole_->dynamics))
      continue;
    if (spread >= enough * size && !has_fixed_peak(*whole_, i - first, size)) return i;
    if (!varying) varying = i;
  }
  return varying.value_or(constant.value_or(first));
}

}  // namespace furca::figures
