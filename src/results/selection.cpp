#include "results/selection.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "model/vocabulary.hpp"

namespace furca::results {
namespace {

/// The narrower of the two regimes that meet at `point`; 0 if none do.
double breadth_bounded(const Diagram& diagram, const SpecialPoint& point) {
  const auto& regimes = diagram.regimes;
  const double value = point.solution.parameter;
  for (std::size_t k = 1; k < regimes.size() && !point.second_error; ++k) {
    // Mirror images differ by their errors.
    if (std::abs(regimes[k].from - value) <= 2 * point.error.value_or(0))
      return std::min(value - regimes[k - 1].from, regimes[k].to - value);
  }
  return 0;
}

}  // namespace

std::vector<const SpecialPoint*> chosen_points(const Diagram& diagram, std::size_t most) {
  // What was asked for must not be crowded out, nor crowd out all else.
  std::size_t reports = 0;
  std::vector<std::tuple<int, double, const SpecialPoint*>> ranked;
  for (const SpecialPoint& point : diagram.points) {
    if (!point.copy_of.empty()) continue;
    const double breadth = breadth_bounded(diagram, point);
    const double period = point.solution.min.empty() ? 0 : point.solution.period.value_or(0);
    if (point.type == PointType::report) {
      const bool is_telling = point.solution.stability != Stability::unstable;
      ranked.emplace_back(is_telling && ++reports <= most / 4 ? 0 : 2, period, &point);
    } else if (breadth > 0) {
      ranked.emplace_back(1, -breadth, &point);
    } else {
      ranked.emplace_back(model::has_codimension_two(point.type) ? 3 : 4, period, &point);
    }
  }
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), most));
  std::vector<const SpecialPoint*> chosen;
  chosen.reserve(ranked.size());
  for (const auto& entry : ranked) chosen.push_back(std::get<2>(entry));
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace furca::results
