#include "search/values.hpp"

#include <algorithm>
#include <cmath>

namespace furca::search {
namespace {

// A range is wide if its ends have this ratio.
constexpr double wide_ratio = 1e3;
// As shares of the range: how far the outermost values are from its ends, the narrowest gap that
// gets a value, and the offset from a round value.
constexpr double low_inset = 0.00113;
constexpr double high_inset = 0.00127;
constexpr double narrowest_searched_gap = 1e-6;
constexpr double round_offset = 1.37e-5;

}  // namespace

std::vector<double> spread_over(Range range, int count) {
  const bool is_wide = range.low > 0 && range.high >= wide_ratio * range.low;
  std::vector<double> values;
  for (int k = 0; k < count; ++k) {
    const double share =
        count == 1 ? model::off_half : std::lerp(low_inset, 1 - high_inset, 1.0 * k / (count - 1));
    values.push_back(is_wide ? range.low * std::pow(range.high / range.low, share)
                             : std::lerp(range.low, range.high, share));
  }
  return values;
}

std::vector<double> values_between_points(const model::Frame& frame, const atlas::Atlas& atlas,
                                          const std::vector<double>& values, int most) {
  std::vector<double> edges{frame.ranges[0].low, frame.ranges[0].high};
  for (const atlas::KnownPoint& known : atlas.points()) {
    const Solution& solution = known.point.solution;
    if (known.point.type != PointType::report && solution.min.empty() &&
        !atlas::lies_outside(frame, known.signature))
      edges.push_back(solution.parameter);
  }
  std::sort(edges.begin(), edges.end());
  std::vector<double> found;
  for (std::size_t k = 1; k < edges.size() && std::ssize(found) < most; ++k) {
    const double gap = edges[k] - edges[k - 1];
    const auto is_within = [&](double value) { return value > edges[k - 1] && value < edges[k]; };
    if (gap > narrowest_searched_gap * frame.width() &&
        std::none_of(values.begin(), values.end(), is_within))
      found.push_back(edges[k - 1] + model::off_half * gap);
  }
  return found;
}

double beside(const model::Frame& frame, double value) {
  const double size = value != 0 ? std::min(std::abs(value), frame.width()) : frame.width();
  const double offset = round_offset * std::max(size, frame.width() / wide_ratio);
  return value + offset < frame.ranges[0].high ? value + offset : value - offset;
}

}  // namespace furca::search
