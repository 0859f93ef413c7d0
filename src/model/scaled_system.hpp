#pragma once

#include <vector>

#include "furca/options.hpp"
#include "model/field.hpp"
#include "model/symmetry.hpp"
#include "model/work_counter.hpp"

namespace furca::model {

/// A solution that lies in a face of the domain must not cross it by its own error. These scaled
/// margins are well above that of an equilibrium, and that of a discretised orbit.
inline constexpr double equilibrium_margin = 1e-11;
inline constexpr double orbit_margin = 1e-7;

/// Models tend to be singular at round values, so a share near a half is taken to be this.
inline constexpr double off_half = 0.4871;

/// A system with the sizes that make its numbers free of units.
struct ScaledSystem {
  const Fields* fields = nullptr;
  Vector scales;  ///< the typical size of each component of the state; an angle's period
  std::vector<Range> ranges;       ///< one for each varied parameter
  WorkCounter* counter = nullptr;  ///< for the work on orbits, if that is bounded
  /// Whether a range spans decades. Then the state may too, and no one scale suits it.
  bool is_wide = false;
  const SymmetryGroup* symmetry = nullptr;  ///< if there is one that is used

  [[nodiscard]] const System& system() const { return fields->system(); }
  [[nodiscard]] Index dimension() const { return scales.size(); }
  [[nodiscard]] Index parameter_count() const { return std::ssize(ranges); }
  [[nodiscard]] double width(Index parameter = 0) const {
    return ranges[parameter].high - ranges[parameter].low;
  }

  [[nodiscard]] Vector widths() const {
    return Vector::NullaryExpr(parameter_count(), [this](Index k) { return width(k); });
  }

  /// That of the variables divided by their scales.
  [[nodiscard]] Chart chart() const {
    Chart chart = linear_chart(scales);
    for (const Index i : system().angles()) chart[i].is_angle = true;
    return chart;
  }

  /// The same, with logarithms for the components that keep the side of an invariant axis that they
  /// have at `state`.
  [[nodiscard]] Chart chart_around(const VectorView& state) const {
    Chart result = chart();
    for (Index i = 0; i < state.size(); ++i) {
      if (system().has_invariant_axis(i) && state[i] != 0)
        result[i] = {std::copysign(scales[i], state[i]), true};
    }
    return result;
  }

  /// Takes the whole turns out of each column, a difference of scaled states.
  void remove_turns(Eigen::Ref<Matrix> differences) const {
    for (const Index i : system().angles())
      differences.row(i) -= differences.row(i).array().round().matrix();
  }

  /// The copy of `state`, whole turns away, that is nearest to `other`.
  [[nodiscard]] Vector copy_near(Vector state, const VectorView& other) const {
    for (const Index i : system().angles())
      state[i] += scales[i] * std::round((other[i] - state[i]) / scales[i]);
    return state;
  }

  /// The scales, grown for a state that is far beyond them, so that steps stay in proportion. In a
  /// wide range they also shrink.
  [[nodiscard]] Vector sizes_at(const VectorView& state) const {
    // They start to grow at twice the scale, and end up as this many times the state.
    constexpr double most_lead = 8;
    const Vector grown = scales.array().max(
        (state.array().abs() / scales.array() / 4).min(most_lead) * state.array().abs());
    return is_wide ? Vector(grown.cwiseMin(own_sizes(state))) : grown;
  }

  /// Sizes in proportion to a state that may lie far below the scales.
  [[nodiscard]] Vector own_sizes(const VectorView& state) const {
    constexpr double lead = 8;
    // Below this share of its scale, the rounding of a component that is zero would count.
    constexpr double least_share = 1e-4;
    // A variable whose sign means nothing passes through zero like any other value.
    return Vector::NullaryExpr(state.size(), [&](Index i) {
      return std::max(lead * std::abs(state[i]),
                      (system().is_mirrored(i) ? 1 : least_share) * scales[i]);
    });
  }

  /// The scaled distance of `state` from `face`, negative on its outer side.
  [[nodiscard]] double clearance(const Face& face, const VectorView& state) const {
    double value = face.offset;
    double size = 0;
    for (const auto& [i, weight] : face.slope) {
      value += weight * state[i];
      size += std::abs(weight) * scales[i];
    }
    return value / size;
  }

  /// The least clearance from any of `faces`.
  [[nodiscard]] double clearance(const std::vector<Face>& faces, const VectorView& state) const {
    double least = infinity;
    for (const Face& face : faces) least = std::min(least, clearance(face, state));
    return least;
  }

  /// The same from those of the domain.
  [[nodiscard]] double clearance(const VectorView& state) const {
    return clearance(system().faces(), state);
  }

  /// Whether an equilibrium is in the domain.
  [[nodiscard]] bool holds(const VectorView& state) const {
    return clearance(state) > -equilibrium_margin;
  }

  /// Whether `state` is outside the invariant non-negative region that holds `initial`.
  [[nodiscard]] bool is_outside(const VectorView& state) const {
    return clearance(system().region(), state) < -equilibrium_margin;
  }

  [[nodiscard]] double distance(const VectorView& a, const VectorView& b) const {
    return (a - b).cwiseQuotient(scales).lpNorm<Eigen::Infinity>();
  }
};

}  // namespace furca::model
