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
  double blur = 0;       ///< the error of its position
  Vector uncertainty;    ///< of each unknown
  bool is_jump = false;  ///< the test has a pole or a step there, and no zero
};

/// Finds the zero of `test` between `a` and `b`, where the curve is regular, by Brent's mixture of
/// inverse quadratic interpolation and bisection. Each trial is a point of the curve, which may not
/// exist, and those beside the root are kept.
/// It stops at a value below `drowned_share` of its noise.
std::optional<Root> locate_regular(Segment& segment, Index test, const Sample& a, const Sample& b,
                                   double drowned_share = 0);

/// The same where another curve crosses. Newton's method fails at such a point, and may change
/// curves near it, so the root is interpolated from six points that keep their distance. Its error
/// is its distance from the one that four of them give. Nothing if the curves only pass close.
std::optional<Root> locate_singular(Segment& segment, Index test, const Sample& a, const Sample& b);

/// Finds a regular zero near `start` by the secant method, without a bracket, from an estimate of
/// the test's slope. Goes no further than `reach`. The root has no neighbours.
std::optional<Root> home_in(Segment& segment, Index test, const Sample& start, double slope,
                            double reach);

inline double slope_between(Index test, const Sample& a, const Sample& b) {
  return (b.value(test) - a.value(test)) / (b.position - a.position);
}

/// Makes `sample` the end of the bracket that has its sign, if it lies within.
inline void narrow(Index test, const Sample& sample, Sample& low, Sample& high) {
  if (sample.position <= low.position || sample.position >= high.position) return;
  (differ_in_sign(sample.value(test), low.value(test)) ? high : low) = sample;
}

}  // namespace furca::continuation
