#pragma once

#include <vector>

#include "furca/options.hpp"
#include "model/field.hpp"
#include "model/meter.hpp"

namespace furca::model {

/// A system with the sizes that make its numbers free of units.
struct Frame {
  const Fields* fields = nullptr;
  Vector scales;              ///< the typical size of each component of the state
  std::vector<Range> ranges;  ///< one for each varied parameter
  Meter* meter = nullptr;     ///< for the work on orbits, if that is bounded

  [[nodiscard]] const System& system() const { return fields->system(); }
  [[nodiscard]] Index dimension() const { return scales.size(); }
  [[nodiscard]] Index parameter_count() const { return std::ssize(ranges); }
  [[nodiscard]] double width(Index parameter = 0) const {
    return ranges[parameter].high - ranges[parameter].low;
  }

  /// The scales, grown for a state that is far beyond them, so that steps stay in proportion.
  [[nodiscard]] Vector sizes_at(const VectorView& state) const {
    return scales.array().max((state.array().abs() / scales.array() / 4).min(8.0) *
                              state.array().abs());
  }

  /// The scaled distance of `state` from `wall`, negative outside the domain.
  [[nodiscard]] double clearance(const Wall& wall, const VectorView& state) const {
    double value = wall.offset;
    double size = 0;
    for (const auto& [i, weight] : wall.slope) {
      value += weight * state[i];
      size += std::abs(weight) * scales[i];
    }
    return value / size;
  }

  /// The least clearance from any wall.
  [[nodiscard]] double clearance(const VectorView& state) const {
    double least = infinity;
    for (const Wall& wall : system().walls()) least = std::min(least, clearance(wall, state));
    return least;
  }

  [[nodiscard]] double distance(const VectorView& a, const VectorView& b) const {
    return (a - b).cwiseQuotient(scales).lpNorm<Eigen::Infinity>();
  }
};

}  // namespace furca::model
