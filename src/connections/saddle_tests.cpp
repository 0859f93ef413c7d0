#include "connections/saddle_tests.hpp"

#include "linalg/dense.hpp"

namespace furca::connections {
namespace {

/// The two eigenvalues of one side that are nearest to the imaginary axis, if it has two.
std::optional<std::array<Complex, 2>> leading_two(const Equilibrium& saddle, bool is_unstable) {
  const Index first = saddle.unstable_count() - (is_unstable ? 1 : 0);
  const Index second = first + (is_unstable ? -1 : 1);
  if (second < 0 || second >= saddle.spectrum.size()) return std::nullopt;
  return std::array{saddle.spectrum.exponents[first], saddle.spectrum.exponents[second]};
}

}  // namespace

void set_eigenvalue_tests(const Equilibrium& saddle, std::vector<continuation::Test>& tests) {
  if (!saddle.is_saddle()) return;
  const double size = saddle.leading_unstable().real() - saddle.leading_stable().real();
  const double noise = square(continuation::error_margin) * saddle.spectrum.noise / size;
  tests[neutral_test] = {(saddle.leading_unstable() + saddle.leading_stable()).real() / size,
                         noise};
  for (const bool is_unstable : {false, true}) {
    const auto two = leading_two(saddle, is_unstable);
    if (!two) continue;
    const auto [first, second] = *two;
    const double sign = first.imag() == 0 ? 1 : -1;
    tests[belyakov_test + (is_unstable ? 1 : 0)] = {sign * std::norm((first - second) / size),
                                                    noise * std::abs(second) / size};
  }
}

std::optional<LeadingMode> leading_mode(const Equilibrium& saddle, bool is_unstable,
                                        const std::optional<LeadingMode>& before) {
  const auto two = leading_two(saddle, is_unstable);
  if (!two || (*two)[0].imag() != 0 || std::abs((*two)[0] - (*two)[1]) <= saddle.spectrum.noise)
    return std::nullopt;
  Matrix shifted = saddle.jacobian;
  shifted.diagonal().array() -= (*two)[0].real();
  LeadingMode mode{linalg::null_space(shifted, 1), linalg::null_space(shifted.transpose(), 1)};
  if (before && before->right.dot(mode.right) < 0) mode.right *= -1;
  if (before && before->left.dot(mode.left) < 0) mode.left *= -1;
  return mode;
}

}  // namespace furca::connections
