#include "flow/measures.hpp"

#include <algorithm>
#include <functional>
#include <numbers>
#include <numeric>

#include "expr/rewrite.hpp"

namespace furca::flow {
namespace {

using model::Statistic;
using Kind = Statistic::Kind;

// A peak must stand out by this share of the extent, which is well above the error of a cycle.
constexpr double least_prominence = 1e-3;
// They leave 1e-7 of an interval, after which rounding hides where the top is.
constexpr int golden_sections = 34;

class Probes {
 public:
  Probes(const model::System& system, const VectorView& parameters) : evaluator_(system.probes()) {
    for (Index k = 0; k < parameters.size(); ++k)
      *evaluator_.input(system.dimension() + k) = parameters[k];
  }

  void move_to(const VectorView& state) {
    for (Index i = 0; i < state.size(); ++i) *evaluator_.input(i) = state[i];
    evaluator_.run();
  }
  [[nodiscard]] double operator[](Index probe) const { return *evaluator_.output(probe); }

 private:
  expr::Evaluator<double> evaluator_;
};

/// The probes over one period: at the samples, and half way between them.
class Course {
 public:
  Course(const model::System& system, const SampledOrbit& cycle, const VectorView& parameters)
      : cycle_(cycle),
        probes_(system, parameters),
        values_(2 * cycle.size() - 1, system.probes().output_count()) {
    for (Index node = 0; node < values_.rows() && values_.cols() > 0; ++node) {
      const Index from = node / 2;
      const Index to = (node + 1) / 2;
      const double length = cycle.times()[to] - cycle.times()[from];
      // Half way through a jump there is no state.
      const Vector coordinates =
          length == 0 ? Vector(cycle.points().col(from))
                      : (cycle.points().col(from) + cycle.points().col(to)) / 2 +
                            length / 8 * (cycle.rates().col(from) - cycle.rates().col(to));
      probes_.move_to(model::state_at(cycle.chart(), coordinates));
      for (Index probe = 0; probe < values_.cols(); ++probe) values_(node, probe) = probes_[probe];
    }
  }

  double operator()(const Statistic& statistic) {
    const auto probe = static_cast<Index>(statistic.first_probe);
    if (statistic.kind == Kind::period) return cycle_.duration();
    if (values_.col(probe).hasNaN()) return not_a_number;
    switch (statistic.kind) {
      case Kind::mean: return mean(probe);
      case Kind::max: return top(probe, 1).value;
      case Kind::min: return -top(probe, -1).value;
      case Kind::amplitude: return (top(probe, 1).value + top(probe, -1).value) / 2;
      case Kind::peaks: return peaks(probe);
      case Kind::lag: return lag(probe, probe + 1);
      case Kind::constant: return values_(0, probe);
      default: return not_a_number;
    }
  }

 private:
  struct Top {
    double time;
    double value;
  };

  /// By Simpson's rule, which has the order of the samples' cubics.
  [[nodiscard]] double mean(Index probe) const {
    const auto values = values_.col(probe);
    double sum = 0;
    for (Index k = 0; k + 1 < cycle_.size(); ++k) {
      sum += (cycle_.times()[k + 1] - cycle_.times()[k]) *
             (values[2 * k] + 4 * values[2 * k + 1] + values[2 * k + 2]);
    }
    return sum / 6 / cycle_.duration();
  }

  /// The largest value of `sign` times the probe.
  Top top(Index probe, double sign) {
    Index node = 0;
    const double highest = (sign * values_.col(probe)).maxCoeff(&node);
    const std::vector<double>& times = cycle_.times();
    Top best{std::midpoint(times[node / 2], times[(node + 1) / 2]), highest};
    const auto value_at = [&](double time) {
      probes_.move_to(model::state_at(cycle_.chart(), cycle_.at(time)));
      if (sign * probes_[probe] > best.value) best = {time, sign * probes_[probe]};
      return sign * probes_[probe];
    };
    // The intervals on either side, of which one may be at the other end of the period.
    const Index intervals = cycle_.size() - 1;
    for (const Index k : {(node + 1) / 2 + intervals - 1, node / 2}) {
      double near = times[k % intervals];
      double far = times[k % intervals + 1];
      double inner = std::lerp(far, near, 1 / std::numbers::phi);
      double height = value_at(inner);
      for (int section = 0; section < golden_sections; ++section) {
        const double other = std::lerp(near, far, 1 / std::numbers::phi);
        if (const double found = value_at(other); found > height) {
          near = std::exchange(inner, other);
          height = found;
        } else {
          far = std::exchange(near, other);
        }
      }
    }
    return best;
  }

  [[nodiscard]] bool is_flat(Index probe) const {
    const auto values = values_.col(probe);
    return !(values.maxCoeff() - values.minCoeff() >
             std::sqrt(epsilon) * values.lpNorm<Eigen::Infinity>());
  }

  /// From the lowest value once round, so that each peak is followed by a fall.
  [[nodiscard]] double peaks(Index probe) const {
    if (is_flat(probe)) return 0;
    const auto values = values_.col(probe);
    Index lowest = 0;
    double extreme = values.minCoeff(&lowest);
    const double prominence = least_prominence * (values.maxCoeff() - extreme);
    double sense = 1;
    int count = 0;
    for (Index k = 1; k <= values.size(); ++k) {
      const double value = values[(lowest + k) % values.size()];
      if (sense * (extreme - value) > prominence) {
        count += sense > 0 ? 1 : 0;
        sense = -sense;
      }
      if (sense * (value - extreme) > 0) extreme = value;
    }
    return count;
  }

  double lag(Index leader, Index follower) {
    if (is_flat(leader) || is_flat(follower)) return not_a_number;
    const double share = (top(follower, 1).time - top(leader, 1).time) / cycle_.duration();
    return share - std::floor(share);
  }

  const SampledOrbit& cycle_;
  Probes probes_;
  Matrix values_;  // a column for each probe
};

std::vector<double> measures_from(const model::System& system,
                                  const std::function<double(const Statistic&)>& take) {
  std::vector<double> results;
  for (const model::Measure& measure : system.measures()) {
    std::vector<double> statistics;
    for (const Statistic& statistic : measure.statistics) statistics.push_back(take(statistic));
    // A comparison would give a value to what has none.
    const bool is_lacking =
        std::ranges::any_of(statistics, [](double value) { return std::isnan(value); });
    results.push_back(is_lacking ? not_a_number
                                 : expr::evaluate(measure.graph, measure.value, statistics));
  }
  return results;
}

}  // namespace

std::vector<double> measures_at(const model::System& system, const VectorView& state,
                                const VectorView& parameters, std::optional<double> period) {
  if (system.measures().empty()) return {};
  Probes probes(system, parameters);
  probes.move_to(state);
  return measures_from(system, [&](const Statistic& statistic) {
    switch (statistic.kind) {
      case Kind::period: return period.value_or(not_a_number);
      case Kind::amplitude: return 0.0;
      case Kind::peaks:
      case Kind::lag: return not_a_number;
      default: return probes[static_cast<Index>(statistic.first_probe)];
    }
  });
}

std::vector<double> measures_over(const model::System& system, const SampledOrbit& cycle,
                                  const VectorView& parameters) {
  if (system.measures().empty()) return {};
  Course course(system, cycle, parameters);
  return measures_from(system, std::ref(course));
}

}  // namespace furca::flow
