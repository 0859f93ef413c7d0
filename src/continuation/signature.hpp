#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "linalg/algebra.hpp"

namespace furca::continuation {

/// A few scaled numbers that tell solutions apart, with their error. They depend on neither mesh
/// nor phase, and change smoothly along a branch.
class Signature {
 public:
  enum class Kind {
    equilibrium,
    cycle,       ///< its shape is each component's standard deviation, then a signed area
    connection,  ///< its shape is the lower and the upper corner of the box around it
  };

  /// Makes room for `parameters` and a state of `dimension`, without any error. The components of
  /// the centre that are `angles` count only up to whole numbers.
  void reset(Kind kind, Index parameters, Index dimension, std::span<const Index> angles = {}) {
    angles_.assign(angles.begin(), angles.end());
    kind_ = kind;
    parameter_count_ = parameters;
    dimension_ = dimension;
    coordinates.resize(parameters + dimension +
                       (kind == Kind::equilibrium ? 0 : 1 + 2 * dimension));
    parameter_error = error = 0;
  }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_comparable_to(const Signature& other) const {
    return kind_ == other.kind_ && parameter_count_ == other.parameter_count_;
  }

  /// In units of their ranges.
  auto parameters() { return coordinates.head(parameter_count_); }
  [[nodiscard]] auto parameters() const { return coordinates.head(parameter_count_); }
  /// An equilibrium's state, a cycle's mean state, or the mean of a connection's saddles.
  auto centre() { return coordinates.segment(parameter_count_, dimension_); }
  [[nodiscard]] auto centre() const { return coordinates.segment(parameter_count_, dimension_); }
  /// The parameters, then the centre.
  [[nodiscard]] auto place() const { return coordinates.head(parameter_count_ + dimension_); }

  /// Of a cycle. It counts by its logarithm.
  [[nodiscard]] double period() const {
    return std::exp(period_unit * coordinates[place().size()]);
  }
  void set_period(double period) { coordinates[place().size()] = std::log(period) / period_unit; }
  /// Either `half` of the shape, 0 or 1.
  auto shape(Index half) { return coordinates.segment(shape_start(half), dimension_); }
  [[nodiscard]] auto shape(Index half) const {
    return coordinates.segment(shape_start(half), dimension_);
  }
  /// Of a cycle: the largest standard deviation.
  [[nodiscard]] double spread() const { return shape(0).maxCoeff(); }

  [[nodiscard]] std::span<const Index> angles() const { return angles_; }
  /// Turns its angles to be nearest to those of `other`.
  void turn_towards(const Signature& other) {
    for (const Index i : angles_) centre()[i] += std::round(other.centre()[i] - centre()[i]);
  }
  /// The shortest way from `other`; only its place, unless the two are of one size.
  [[nodiscard]] Vector offset_from(const Signature& other) const {
    const Index size =
        coordinates.size() == other.coordinates.size() ? coordinates.size() : place().size();
    Vector offset = coordinates.head(size) - other.coordinates.head(size);
    for (const Index i : angles_)
      offset[parameter_count_ + i] -= std::round(offset[parameter_count_ + i]);
    return offset;
  }
  [[nodiscard]] Vector place_from(const Signature& other) const {
    return offset_from(other).head(place().size());
  }

  Vector coordinates;  ///< all of the above, for measuring distances
  double parameter_error = 0;
  double error = 0;  ///< of the other coordinates

 private:
  /// A change of the period's logarithm by this much counts as one of a variable by its scale.
  static constexpr double period_unit = 2.5;

  [[nodiscard]] Index shape_start(Index half) const {
    return parameter_count_ + dimension_ + 1 + half * dimension_;
  }

  Kind kind_ = Kind::equilibrium;
  Index parameter_count_ = 0;
  Index dimension_ = 0;
  std::vector<Index> angles_;
};

/// Errors are estimates, so two things differ only by more than this many times theirs.
inline constexpr double error_margin = 10;

/// The one test of whether two solutions are the same.
inline bool is_same(const Signature& a, const Signature& b) {
  if (!a.is_comparable_to(b)) return false;
  auto angle = a.angles().begin();
  for (Index k = 0; k < a.coordinates.size(); ++k) {
    double difference = a.coordinates[k] - b.coordinates[k];
    if (angle != a.angles().end() && *angle + a.parameters().size() == k) {
      difference -= std::round(difference);
      ++angle;
    }
    const double error =
        k < a.parameters().size() ? a.parameter_error + b.parameter_error : a.error + b.error;
    const double rounding = 4 * epsilon * std::abs(a.coordinates[k]);
    if (!(std::abs(difference) <= error_margin * (error + rounding))) return false;
  }
  return true;
}

}  // namespace furca::continuation
