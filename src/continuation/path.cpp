#include "continuation/path.hpp"

#include <algorithm>
#include <cmath>

namespace furca::continuation {

void Path::reverse() {
  std::reverse(points_.begin(), points_.end());
}

Vector Path::at(Index segment, double t) const {
  const Vector chord = points_[segment + 1] - points_[segment];
  const double length = chord.norm();
  std::vector<std::pair<double, const Vector*>> nodes{{0, &points_[segment]},
                                                      {1, &points_[segment + 1]}};
  for (const Index side : {-1, 1}) {
    const Index end = side < 0 ? segment : segment + 1;
    // A neighbour that is very close would magnify errors, and one round a corner misleads.
    for (Index k = end + side; k >= 0 && k < std::ssize(points_); k += side) {
      const double distance = (points_[k] - points_[end]).norm() / length;
      if (distance < 0.2) continue;
      const double along = (points_[k] - points_[end]).dot(chord) / square(length);
      if (along * static_cast<double>(side) > 0.6 * distance) {
        nodes.emplace_back(side < 0 ? -distance : 1 + distance, &points_[k]);
      }
      break;
    }
  }
  Vector sum = points_[segment];
  for (const auto& [place, point] : nodes) {
    double weight = 1;
    for (const auto& [other, unused] : nodes)
      weight *= other == place ? 1 : (t - other) / (place - other);
    sum += weight * (*point - points_[segment]);
  }
  return sum;
}

std::vector<Path::Pass> Path::passes(const Vector& fingerprint, double share, double margin) const {
  std::vector<Pass> found;
  for (Index segment = 0; segment + 1 < std::ssize(points_); ++segment) {
    const Vector& from = points_[segment];
    const double length = (points_[segment + 1] - from).norm();
    if (!(length > 0 && (fingerprint - from).norm() <= (1.2 + share) * length + margin)) continue;
    const Vector chord = points_[segment + 1] - from;
    Pass pass{segment, from};
    double t = 0;
    for (int iteration = 0; iteration < 4; ++iteration) {
      t = std::clamp(t + (fingerprint - pass.nearest).dot(chord) / square(length), 0.0, 1.0);
      pass.nearest = at(segment, t);
    }
    if ((fingerprint - pass.nearest).norm() > share * length + margin) continue;
    pass.direction = (at(segment, t + 0.01) - pass.nearest).normalized();
    found.push_back(pass);
  }
  return found;
}

std::vector<Path::Pass> Path::crossings(Index component, double value) const {
  std::vector<Pass> found;
  for (Index segment = 0; segment + 1 < std::ssize(points_); ++segment) {
    const Vector& from = points_[segment];
    const Vector& to = points_[segment + 1];
    const bool starts_below = from[component] < value;
    if (starts_below == (to[component] < value)) continue;
    Pass pass{segment, from, (to - from).normalized()};
    double low = 0;
    double high = 1;
    double low_value = from[component] - value;
    double high_value = to[component] - value;
    for (int iteration = 0; iteration < 4 && low_value != high_value; ++iteration) {
      const double t = low + (high - low) * low_value / (low_value - high_value);
      pass.nearest = at(segment, t);
      const double miss = pass.nearest[component] - value;
      const bool replaces_low = (miss < 0) == starts_below;
      (replaces_low ? low : high) = t;
      (replaces_low ? low_value : high_value) = miss;
    }
    found.push_back(pass);
  }
  return found;
}

}  // namespace furca::continuation
