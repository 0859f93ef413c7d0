#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/algebra.hpp"

namespace furca::model {

/// The coordinate u in which one component x of the state is computed.
struct Axis {
  double scale = 1;          ///< negative on the negative side of a logarithmic axis
  bool logarithmic = false;  ///< x = scale exp(u), or else x = scale u
  bool is_angle = false;     ///< then a turn is 1 in u

  [[nodiscard]] double value(double u) const { return scale * (logarithmic ? std::exp(u) : u); }
  [[nodiscard]] double coordinate(double x) const {
    return logarithmic ? std::log(x / scale) : x / scale;
  }
  /// dx/du, where the value is x.
  [[nodiscard]] double stretch(double x) const { return logarithmic ? x : scale; }

  /// The whole turns in a change of u.
  [[nodiscard]] double turns_in(double change) const {
    return is_angle ? std::nearbyint(change) : 0;
  }
  /// An extent in u, of which no more than one turn counts, or than `turns`.
  [[nodiscard]] double within_turn(double extent, double turns = 1) const {
    return is_angle ? std::min(extent, turns) : extent;
  }

  bool operator==(const Axis&) const = default;
};

/// Coordinates for the whole state.
using Chart = std::vector<Axis>;

inline Chart linear_chart(const Vector& scales) {
  Chart chart;
  for (const double scale : scales) chart.push_back({scale});
  return chart;
}

/// The same coordinates, in which whole turns count.
inline Chart unwrapped(Chart chart) {
  for (Axis& axis : chart) axis.is_angle = false;
  return chart;
}

inline Vector state_at(const Chart& chart, const VectorView& coordinates) {
  Vector state(coordinates.size());
  for (Index i = 0; i < state.size(); ++i) state[i] = chart[i].value(coordinates[i]);
  return state;
}

inline Vector coordinates_of(const Chart& chart, const VectorView& state) {
  Vector coordinates(state.size());
  for (Index i = 0; i < state.size(); ++i) coordinates[i] = chart[i].coordinate(state[i]);
  return coordinates;
}

}  // namespace furca::model
