#pragma once

#include <array>
#include <optional>

#include "continuation/segment.hpp"

namespace furca::continuation {

/// Where a test function changes sign.
struct Root {
  Sample at;
  /// The nearest points on either side that are clear of it.
  Sample left;
  Sample right;
  /// The closest points on either side, if they are within the tolerance of each other.
  std::optional<std::array<Sample, 2>> bracket;
  double slope = 0;      ///< of the test, along the curve
  Vector uncertainty;    ///< of each unknown
  bool is_jump = false;  ///< the test has a pole or a step there, and no zero
};

/// Finds the zero of `test` between `a` and `b`, where the curve is regular.
std::optional<Root> locate_regular(Segment& segment, Index test, const Sample& a, const Sample& b);

/// The same where another curve crosses. Newton's method fails at such a point, and may change
/// curves near it, so the root is interpolated from points that keep their distance.
std::optional<Root> locate_singular(Segment& segment, Index test, const Sample& a, const Sample& b);

/// Finds a regular zero near `start`, without a bracket, from an estimate of the test's slope.
/// Goes no further than `reach`. The root has no neighbours.
std::optional<Root> home_in(Segment& segment, Index test, const Sample& start, double slope,
                            double reach);

}  // namespace furca::continuation
