#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "continuation/problem.hpp"

namespace furca::continuation {

/// Guesses the next point by integrating a parabola through the last three tangents
/// (Adams-Bashforth). Unlike extrapolation through points, that is stable in directions that the
/// corrector leaves alone, such as a cycle's phase.
class Predictor {
 public:
  /// The power of the step with which the error, as a share of the step, grows.
  [[nodiscard]] int order() const { return known_ + 1; }

  /// Writes the guess, and the direction to it.
  void predict(const Point& from, double step, Vector& x, Vector& direction) const {
    // Divided differences of the tangent, integrated over the step.
    const auto [near, far] = lengths_;
    const double first = known_ >= 1 ? 1 / near : 0;
    const double second = known_ >= 2 && step < 4 * (near + far) ? 1 / (near + far) : 0;
    const double bend = step * (step / 3 + near / 2) * second;
    const double newer = (step / 2 + bend) * first;
    direction = (1 + newer) * from.tangent;
    if (first != 0) direction -= newer * tangents_[0];
    if (second != 0) direction -= bend / far * (tangents_[0] - tangents_[1]);
    x = from.x + step * direction;
  }

  /// Keeps the tangent of the point that is being left, by a step of `length`.
  void remember(const Vector& tangent, double length) {
    std::swap(tangents_[0], tangents_[1]);
    tangents_[0] = tangent;
    lengths_ = {length, lengths_[0]};
    known_ = std::min(known_ + 1, 2);
  }

  void forget() { known_ = 0; }

  std::span<Vector> tangents() { return std::span(tangents_).first(known_); }

 private:
  std::array<Vector, 2> tangents_;  // the newer first
  std::array<double, 2> lengths_{};
  int known_ = 0;
};

}  // namespace furca::continuation
