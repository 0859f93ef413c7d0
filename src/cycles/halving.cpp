#include "cycles/halving.hpp"

#include <cmath>

#include "cycles/revolutions.hpp"

namespace furca::cycles {
namespace {

constexpr Index section_count = 4;
// Revolutions are compared if they cross each section within these shares of each component's
// extent, and of the period from half of it.
constexpr double alike_places = 0.4;
constexpr double alike_times = 0.125;
// A component that moves less than this share of the liveliest is measured as if it did.
constexpr double slightest_extent = 1e-3;
constexpr int crossing_iterations = 3;
// Two differences are compared if they have this cosine, or the later is this share of the earlier.
constexpr double aligned_differences = 0.7;
constexpr double vanishing_difference = 0.1;

/// Where and when `cycle` comes back to its section at `time`, half a period later, less where and
/// when it would if its revolutions were one. Returns false if it does not come close.
bool compare_revolutions(const flow::SampledOrbit& cycle, const Vector& units, double time,
                         Eigen::Ref<Vector> difference) {
  const Index n = cycle.dimension();
  const double period = cycle.duration();
  const auto points = cycle.points();
  const auto& times = cycle.times();
  Vector anchor(n);
  Vector normal(n);
  cycle.interpolate(time, anchor.data(), normal.data());
  normal.array() /= units.array().square();
  anchor += (time < period / 2 ? 0.5 : -0.5) * cycle.turns();
  const auto height = [&](Index k) {
    double sum = 0;
    for (Index i = 0; i < n; ++i) sum += normal[i] * (points(i, k) - anchor[i]);
    return sum;
  };
  const double opposite = std::fmod(time + period / 2, period);
  double least = square(alike_places);
  Vector place(n);
  Vector rate(n);
  for (Index k = 0; k + 1 < cycle.size(); ++k) {
    const double off = std::abs(times[k] - opposite);
    if (std::min(off, period - off) > alike_times * period + times[k + 1] - times[k]) continue;
    const double before = height(k);
    if (!(before < 0 && height(k + 1) >= 0)) continue;
    double crossing = std::lerp(times[k], times[k + 1], before / (before - height(k + 1)));
    for (int iteration = 0; iteration < crossing_iterations; ++iteration) {
      cycle.interpolate(crossing, place.data(), rate.data());
      const double delay = -normal.dot(place - anchor) / normal.dot(rate);
      if (!(crossing + delay >= times[k] && crossing + delay <= times[k + 1])) break;
      crossing += delay;
      place += delay * rate;
    }
    place = (place - anchor).cwiseQuotient(units);
    // Deep in a cascade many revolutions are alike, and the right one is the one that is on time.
    const double lateness = std::remainder(crossing - opposite, period) / (alike_times * period);
    const double miss = place.squaredNorm() + square(alike_places * lateness);
    if (!(miss < least)) continue;
    least = miss;
    difference << place, alike_times * lateness;
  }
  return least < square(alike_places);
}

/// Empty if the revolutions are not alike.
Vector revolution_difference(const Scheme& scheme, const flow::SampledOrbit& cycle) {
  // One component has a section only together with its own past.
  if (cycle.dimension() == 1)
    return revolution_difference(
        scheme,
        cycle.with_lags({0}, Vector::Constant(1, cycle.duration() / (4 * turns_of(cycle) + 1))));
  const Index n = cycle.dimension();
  if (const Vector half = cycle.turns() / 2; half != half.array().round().matrix()) return {};
  const Vector extents = cycle.points().rowwise().maxCoeff() - cycle.points().rowwise().minCoeff();
  const Vector units = extents.cwiseMax(slightest_extent * extents.maxCoeff());
  Vector difference(section_count * (n + 1));
  for (Index k = 0; k < section_count; ++k) {
    const double share = scheme.mesh()[k * scheme.intervals() / (2 * section_count)];
    if (!compare_revolutions(cycle, units, share * cycle.duration(),
                             difference.segment(k * (n + 1), n + 1)))
      return {};
  }
  return difference;
}

}  // namespace

void Halving::accept(const Scheme& scheme, const flow::SampledOrbit& cycle) {
  accepted_ = revolution_difference(scheme, cycle);
  has_accepted_ = true;
}

double Halving::share_left(const Scheme& scheme, const flow::SampledOrbit& cycle) const {
  if (!has_accepted_) return not_a_number;
  const Vector difference = revolution_difference(scheme, cycle);
  if (difference.size() == 0) return not_a_number;
  // A long step can lead from revolutions that are not alike at all straight onto the parent.
  if (accepted_.size() == 0) {
    const double most = difference.norm() / alike_places;
    return most < vanishing_difference ? most : not_a_number;
  }
  const double size = difference.norm() / accepted_.norm();
  const double along = difference.dot(accepted_) / accepted_.squaredNorm();
  return std::abs(along) > aligned_differences * size || size < vanishing_difference ? along
                                                                                     : not_a_number;
}

}  // namespace furca::cycles
