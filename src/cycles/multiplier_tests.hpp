#pragma once

#include <array>

#include "continuation/problem.hpp"

// Test functions of a spectrum that holds the logarithms of multipliers.
namespace furca::cycles {

/// Far from the unit circle a multiplier's sign is safe, whatever its noise.
inline constexpr double largest_noise = 0.5;

/// How far the nearest multiplier is from `target`, 1 or -1.
double distance_from(const linalg::Spectrum& spectrum, double target);

/// The product of the multipliers' differences from `target`, 1 or -1, compressed where it is huge.
continuation::Test product_test(const linalg::Spectrum& spectrum, double target);

/// The multipliers that a curve holds on the unit circle.
struct Critical {
  PointType type = PointType::cycle_fold;  ///< a period doubling, a torus bifurcation, or else at 1
  double cosine = not_a_number;  ///< of a pair's argument, close by; it tells two pairs apart

  /// What vanishes along the curve. NaN if it has no value.
  [[nodiscard]] double condition(const linalg::Spectrum& spectrum) const;
  /// Beyond the resonances 1:1 and 1:2 a pair is real, and this is half its sum.
  [[nodiscard]] double cosine_in(const linalg::Spectrum& spectrum) const;
  /// The logarithms of all the others, in their order.
  [[nodiscard]] std::vector<Complex> others_in(const linalg::Spectrum& spectrum) const;
  /// At the resonances 1:1, 1:2 and 1:3 the cubic coefficient has a pole, close to which the least
  /// error changes its sign. On a torus curve, `point` must have the tests of the resonances.
  [[nodiscard]] bool is_beside_resonance(const continuation::Point& point) const;
  /// Sets the first tests to those for the `resonances` that the curve can meet.
  void set_resonance_tests(continuation::Point& point) const;
};

inline constexpr std::array resonances{PointType::resonance_1_1, PointType::resonance_1_2,
                                       PointType::resonance_1_3, PointType::resonance_1_4};

}  // namespace furca::cycles
