#include "store/labels.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/vocabulary.hpp"

namespace furca::store {
namespace {

// Values that agree to the digits of the table do not decide the order.
constexpr double printed_accuracy = 1e-5;
// As a share of the range: the least by which two parameters differ.
constexpr double parameter_rounding = 1e-13;

bool precedes(const SpecialPoint& a, const SpecialPoint& b) {
  if (a.type != b.type) return a.type < b.type;
  if (a.solution.max.size() != b.solution.max.size()) return a.solution.max.empty();
  const Values& first = a.solution.max.empty() ? a.solution.values : a.solution.max;
  const Values& second = b.solution.max.empty() ? b.solution.values : b.solution.max;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (std::abs(first[k] - second[k]) > printed_accuracy * std::abs(first[k]))
      return first[k] < second[k];
  }
  return false;
}

}  // namespace

void sort_and_label(std::vector<SpecialPoint>& points, double width) {
  const auto parameter = [](const SpecialPoint& point) { return point.solution.parameter; };
  std::stable_sort(points.begin(), points.end(),
                   [&](const auto& a, const auto& b) { return parameter(a) < parameter(b); });
  for (std::size_t k = 1; k < points.size(); ++k) {
    for (std::size_t i = k; i > 0; --i) {
      const double blur = points[i].error.value_or(0) + points[i - 1].error.value_or(0) +
                          parameter_rounding * width;
      if (std::abs(parameter(points[i]) - parameter(points[i - 1])) > blur ||
          !precedes(points[i], points[i - 1]))
        break;
      std::swap(points[i], points[i - 1]);
    }
  }
  std::map<PointType, int> counts;
  std::map<std::string, std::string> originals;
  for (SpecialPoint& point : points) {
    point.label =
        std::string(model::words_for(point.type).label) + std::to_string(++counts[point.type]);
    if (point.copy_of.empty()) continue;
    const auto [original, is_first] = originals.try_emplace(point.copy_of, point.label);
    point.copy_of = is_first ? "" : original->second;
  }
}

}  // namespace furca::store
