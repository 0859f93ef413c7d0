#include "cycles/revolutions.hpp"

#include <algorithm>

#include <cassert>

#include "continuation/signature.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

// A component that moves less than this share of the liveliest is measured as if it did.
constexpr double least_extent = 1e-3;
// A tiny error of timing is a large distance on a spike, so a point may slide along the orbit by
// this share of the period, in so many steps of Newton's method.
constexpr double farthest_slide = 1e-3;
constexpr int slide_steps = 4;
// In the plane an orbit cannot cross itself, so a rough match is enough.
constexpr double planar_gap = 0.1;
// Jumps are solved to far less than this scaled distance.
constexpr double same_jumps = 1e-6;

double gap_between_jumps(const flow::SampledOrbit& cycle, int revolutions,
                         const Vector& revolution_turns) {
  const std::vector<Index>& jumps = cycle.jumps();
  if (std::ssize(jumps) % revolutions != 0) return infinity;
  double gap = 0;
  for (Index k = 0, later = std::ssize(jumps) / revolutions; later < std::ssize(jumps);
       ++k, ++later) {
    const double delay = cycle.times()[jumps[later]] - cycle.times()[jumps[k]];
    const Vector miss =
        cycle.points().col(jumps[later]) - cycle.points().col(jumps[k]) - revolution_turns;
    gap = std::max({gap, miss.lpNorm<Eigen::Infinity>(),
                    std::abs(delay / cycle.duration() - 1.0 / revolutions)});
  }
  return gap;
}

}  // namespace

flow::SampledOrbit first_revolution(const flow::SampledOrbit& cycle, int revolutions) {
  return cycle.is_unbroken()
             ? cycle.between(0, cycle.duration() / revolutions)
             : cycle.from_sample(0, cycle.jumps()[cycle.jump_count() / revolutions - 1]);
}

double gap_between_revolutions(const flow::SampledOrbit& cycle, int revolutions, double enough) {
  assert(revolutions > 1 && cycle.times().front() == 0);
  const Vector extents = cycle.points().rowwise().maxCoeff() - cycle.points().rowwise().minCoeff();
  const Vector units = extents.cwiseMax(least_extent * extents.maxCoeff());
  const double period = cycle.duration();
  const Vector turns = cycle.turns();
  const Vector revolution_turns = turns / revolutions;
  if (revolution_turns != revolution_turns.array().round().matrix()) return infinity;
  if (!cycle.is_unbroken()) return gap_between_jumps(cycle, revolutions, revolution_turns);
  Vector miss(cycle.dimension());
  Vector rate(cycle.dimension());
  double gap = 0;
  for (Index k = 0; cycle.times()[k] * revolutions < period * (revolutions - 1) && gap < enough;
       ++k) {
    double slide = 0;
    double least = infinity;
    for (int step = 0; step < slide_steps && least > gap; ++step) {
      const double time = cycle.times()[k] + period / revolutions + slide;
      cycle.interpolate(std::fmod(time, period), miss.data(), rate.data());
      if (time >= period) miss += turns;
      miss = (miss - revolution_turns - cycle.points().col(k)).cwiseQuotient(units);
      rate.array() /= units.array();
      least = std::min(least, miss.lpNorm<Eigen::Infinity>());
      if (rate.isZero(0)) break;
      slide = std::clamp(slide - miss.dot(rate) / rate.squaredNorm(), -farthest_slide * period,
                         farthest_slide * period);
    }
    gap = std::max(gap, least);
  }
  return gap;
}

std::optional<flow::SampledOrbit> single_revolution(const model::ScaledSystem& scaled,
                                                    const flow::SampledOrbit& cycle,
                                                    double accuracy) {
  const double tolerance = !cycle.is_unbroken() ? same_jumps
                           : systems::mode_count(scaled) == 2
                               ? planar_gap
                               : 2 * continuation::error_margin * accuracy;
  const double most_revolutions =
      std::max(2.0, turns_of(cycle) + 1) + cycle.turns().cwiseAbs().maxCoeff();
  for (int revolutions = 2; revolutions <= most_revolutions; ++revolutions) {
    if (gap_between_revolutions(cycle, revolutions, tolerance) >= tolerance) continue;
    const flow::SampledOrbit revolution = first_revolution(cycle, revolutions);
    return single_revolution(scaled, revolution, accuracy).value_or(revolution);
  }
  return std::nullopt;
}

double turns_of(const flow::SampledOrbit& cycle) {
  const auto points = cycle.points();
  const Index steps = cycle.size() - 1;
  const Vector extents = points.rowwise().maxCoeff() - points.rowwise().minCoeff();
  const Vector ways = (points.rightCols(steps) - points.leftCols(steps)).cwiseAbs().rowwise().sum();
  return std::fmax(
      ways.cwiseQuotient(extents.cwiseMax(least_extent * extents.maxCoeff())).maxCoeff() / 2,
      static_cast<double>(cycle.jump_count()));
}

}  // namespace furca::cycles
