#include "cycles/approaches.hpp"

#include "flow/thresholds.hpp"
#include "model/evaluator.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

using End = flow::ThresholdStep::End;

/// The extreme between two samples, at which the rates of `course` have different signs.
Approach extreme_between(const flow::SampledOrbit& cycle, const std::vector<End>& course,
                         Index first, Index last) {
  const std::vector<double>& times = cycle.times();
  Approach approach{.mode = course[first].rate > 0 ? 0.0 : 1.0, .clearance = infinity};
  for (Index k = first; k < last; ++k) {
    const double length = times[k + 1] - times[k];
    const flow::ThresholdStep step(course[k], course[k + 1], length);
    const auto [first_turn, second_turn] = step.turns();
    for (const double share : {0.0, first_turn, second_turn}) {
      const double clearance = (2 * approach.mode - 1) * step.at(share);
      if (!(clearance < approach.clearance)) continue;
      approach.clearance = clearance;
      approach.time = (times[k] + share * length) / cycle.duration();
    }
  }
  return approach;
}

}  // namespace

std::vector<Approach> find_approaches(const model::Field& field, const flow::SampledOrbit& cycle,
                                      const VectorView& parameters) {
  const Index n = cycle.dimension();
  model::FieldEvaluator evaluator(field);
  evaluator.set_parameters(parameters);
  std::vector<std::vector<End>> courses(field.system().surface_count());
  for (Index k = 0; k < cycle.size() && !courses.empty(); ++k) {
    evaluator.choose_modes(cycle.points().col(k));
    const Vector rates =
        evaluator.surface_gradients(cycle.points().col(k)).leftCols(n) * cycle.rates().col(k);
    const Vector& values = evaluator.surfaces(cycle.points().col(k));
    for (Index j = 0; j < rates.size(); ++j) courses[j].push_back({values[j], rates[j]});
  }

  std::vector<Approach> all;
  for (Index surface = 0; surface < std::ssize(courses); ++surface) {
    std::vector<End>& course = courses[surface];
    // Two samples at one time may differ in the sign of a rate that is 0, as may the two ends.
    course.back().rate = course.front().rate;
    std::vector<Approach> own;
    for (Index k = 1, earlier = 0; k < cycle.size(); ++k) {
      if (k + 1 < cycle.size() && cycle.times()[k + 1] == cycle.times()[k]) continue;
      if ((course[earlier].rate > 0) != (course[k].rate > 0))
        own.push_back(extreme_between(cycle, course, earlier, k));
      earlier = k;
    }
    for (std::size_t k = 0; k < own.size(); ++k) {
      Approach approach = own[k];
      const double before = k > 0 ? own[k - 1].time : own.back().time - 1;
      const double after = k + 1 < own.size() ? own[k + 1].time : own.front().time + 1;
      approach.stretch = {(before + approach.time) / 2, (approach.time + after) / 2};
      approach.surface = surface;
      const Vector place = cycle.at(approach.time * cycle.duration());
      evaluator.choose_modes(place);
      const Vector gradient = evaluator.surface_gradients(place).row(surface).head(n);
      // A switch at a set time is none that the orbit could come closer to.
      if (gradient.head(systems::facts_of(field.system()).has_steady_states ? n : n - 1).isZero(0))
        continue;
      approach.clearance /= gradient.norm();
      approach.normal = (2 * approach.mode - 1) * gradient.normalized();
      all.push_back(std::move(approach));
    }
  }
  return all;
}

std::vector<std::optional<int>> count_excursions(const std::vector<Approach>& approaches,
                                                 Index surfaces, double noise) {
  std::vector<std::optional<int>> counts(surfaces, 0);
  for (const Approach& approach : approaches) {
    std::optional<int>& count = counts[approach.surface];
    if (!(std::abs(approach.clearance) > noise)) count.reset();
    // The maxima above the surface, less the minima there: a pair that is born leaves it alone.
    if (count && (approach.mode == 0) == (approach.clearance < 0))
      *count += approach.mode == 0 ? 1 : -1;
  }
  return counts;
}

}  // namespace furca::cycles
