#pragma once

#include "linalg/algebra.hpp"

namespace furca::curves {

/// At a pitchfork, the condition on the multipliers is even along the `mode` that breaks the
/// symmetry. This is the multiple of that which leads from `x` back to the symmetric solutions: the
/// vertex of a parabola through three values that are `step` apart.
template <class Condition>
double way_to_vertex(Condition condition, const Vector& x, const Vector& mode, double step) {
  const double ahead = condition(x + step * mode);
  const double behind = condition(x - step * mode);
  return step * (behind - ahead) / (2 * (ahead + behind - 2 * condition(x)));
}

/// The multiples of `first` and `second` that together move the two parameters as `change` does.
inline Eigen::Vector2d shares_of_parameters(const Vector& change, const Vector& first,
                                            const Vector& second) {
  const auto cross = [](const Vector& a, const Vector& b) { return a[0] * b[1] - a[1] * b[0]; };
  return Eigen::Vector2d(cross(change, second), cross(first, change)) / cross(first, second);
}

}  // namespace furca::curves
