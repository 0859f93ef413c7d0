#include "results/magnitude.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace furca::results {
namespace {

/// What a few dozen operations leave of the rounding error of a double.
constexpr double rounding_share = 1e-14;
/// The largest share of a size that is ever taken for noise, since a rough point does not make a
/// small value zero.
constexpr double largest_noise_share = 1e-11;

double size_of(const Solution& solution, std::size_t quantity) {
  return solution.min.empty() ? std::abs(solution.values[quantity])
                              : std::max(-solution.min[quantity], solution.max[quantity]);
}

/// Of the finite values of `size_at` along each branch.
template <class SizeAt>
double largest_median(const Diagram& diagram, const SizeAt& size_at) {
  double largest = 0;
  std::vector<double> sizes;
  for (const Branch& branch : diagram.branches) {
    sizes.clear();
    for (const Solution& solution : branch.solutions) {
      const double size = size_at(solution);
      if (std::isfinite(size)) sizes.push_back(size);
    }
    if (sizes.empty()) continue;
    const auto median = sizes.begin() + std::ssize(sizes) / 2;
    std::nth_element(sizes.begin(), median, sizes.end());
    largest = std::max(largest, *median);
  }
  return largest;
}

/// The usual size of the largest variable.
double typical_state_size(const Diagram& diagram) {
  return largest_median(diagram, [&](const Solution& solution) {
    double size = 0;
    for (std::size_t i = 0; i < diagram.variables.size(); ++i)
      size = std::max(size, size_of(solution, i));
    return size;
  });
}

}  // namespace

double typical_magnitude(const Diagram& diagram, std::size_t quantity) {
  return largest_median(diagram,
                        [&](const Solution& solution) { return size_of(solution, quantity); });
}

bool is_mere_noise(const Diagram& diagram, std::size_t quantity) {
  if (quantity >= diagram.variables.size()) return false;
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  for (const Branch& branch : diagram.branches) {
    for (const Solution& solution : branch.solutions) {
      const bool is_orbit = !solution.min.empty();
      lowest = std::min(lowest, (is_orbit ? solution.min : solution.values)[quantity]);
      highest = std::max(highest, (is_orbit ? solution.max : solution.values)[quantity]);
    }
  }
  if (lowest > 0 || highest < 0) return false;
  const double size = std::max(-lowest, highest);
  // The other variables may have other units, and the searched box is in this one's own.
  if (diagram.search && quantity < diagram.search->box.size()) {
    const auto [low, high] = diagram.search->box[quantity];
    if (size > largest_noise_share * (high - low)) return false;
  }
  return size <= rounding_share * typical_state_size(diagram);
}

double magnitude_for_noise(const Diagram& diagram, std::size_t quantity) {
  return is_mere_noise(diagram, quantity) ? std::numeric_limits<double>::infinity()
                                          : typical_magnitude(diagram, quantity);
}

double without_noise(double value, const SpecialPoint& point, double magnitude) {
  const double noise =
      std::clamp(point.relative_error, rounding_share, largest_noise_share) * magnitude;
  return std::abs(value) <= noise ? 0 : value;
}

}  // namespace furca::results
