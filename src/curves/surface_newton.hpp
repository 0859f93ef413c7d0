#pragma once

#include "curves/symmetry.hpp"

namespace furca::curves {

/// Makes the two changes of `step` orthonormal, and its correction normal to both.
inline void orthonormalise(const continuation::Problem& problem, SurfaceStep& step) {
  Vector& along = step.along;
  Vector& across = step.across;
  along /= problem.norm(along);
  across -= problem.dot(across, along) * along;
  across /= problem.norm(across);
  step.correction -=
      problem.dot(step.correction, along) * along + problem.dot(step.correction, across) * across;
}

/// Adds the move within the surface that brings a condition to zero, and leaves `row` as it is.
/// The condition has the `value` after the correction, and `slopes` along the two changes. Returns
/// the tangent of its curve.
inline Vector meet_condition(const Vector& row, double value, const Eigen::Vector2d& slopes,
                             SurfaceStep& step) {
  step.correction -=
      value / slopes.squaredNorm() * (slopes[0] * step.along + slopes[1] * step.across);
  Vector tangent = slopes[1] * step.along - slopes[0] * step.across;
  tangent /= row.dot(tangent);
  step.correction -= row.dot(step.correction) * tangent;
  return tangent;
}

}  // namespace furca::curves
