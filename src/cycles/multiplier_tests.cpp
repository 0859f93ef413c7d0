#include "cycles/multiplier_tests.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace furca::cycles {
namespace {

// Bounds that keep exponentials and products finite.
constexpr double largest_exponent = 100;
constexpr double largest_product = 1e200;
// The argument of a product of two multipliers is a multiple of 2 pi, to rounding, or far from one.
constexpr double argument_rounding = 1e-9;
// Of pairs whose product is about as near to 1, this weight prefers the one with equal moduli.
constexpr double imbalance_weight = 0.1;

/// |multiplier - target|, in a form that keeps the digits of a small one and cannot overflow.
double gap(Complex exponent, double target) {
  const double turn = std::abs(exponent.imag()) - (target > 0 ? 0 : std::numbers::pi);
  const double excess = std::expm1(std::min(exponent.real(), largest_exponent));
  return turn == 0 ? std::abs(excess)
                   : std::sqrt(square(excess) + 4 * (excess + 1) * square(std::sin(turn / 2)));
}

/// How fully a multiplier counts in a test. It fades out towards the spectrum's floor, so that
/// tests stay smooth as multipliers come and go.
double presence(Complex exponent, double floor) {
  const double depth = exponent.real() / floor;
  return depth <= 0 ? 1 : depth >= 1 ? 0 : square(square(1 - square(square(depth))));
}

/// The logarithms of the two multipliers whose product is real, positive and closest to 1. If a
/// `cosine` is given, half their sum is close to that.
std::pair<Complex, Complex> critical_pair(const std::vector<Complex>& exponents, double cosine) {
  std::pair<Complex, Complex> best{not_a_number, not_a_number};
  double least = infinity;
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Complex sum = exponents[i] + exponents[j];
      const bool is_positive =
          std::abs(std::remainder(sum.imag(), 2 * std::numbers::pi)) < argument_rounding;
      const double distance =
          std::abs(sum.real()) +
          imbalance_weight * std::abs(exponents[i].real() - exponents[j].real()) +
          (std::isnan(cosine) ? 0 : std::abs(std::cos(exponents[i].imag()) - cosine));
      if (is_positive && distance < least)
        std::tie(least, best) = std::pair{distance, std::pair{exponents[i], exponents[j]}};
    }
  }
  return best;
}

/// Where one multiplier is `target`, this vanishes if another is too. It is the slope of the
/// characteristic polynomial, which stays smooth where the two meet.
continuation::Test double_multiplier_test(const linalg::Spectrum& spectrum, double target) {
  if (spectrum.exponents.size() < 2) return {};
  Complex value = 1;
  Complex slope = 0;
  for (const Complex exponent : spectrum.exponents) {
    // Each factor is divided by the modulus of a large multiplier, which may overflow.
    const double excess = std::max(exponent.real(), 0.0);
    const Complex factor = target * std::exp(-excess) - std::exp(exponent - excess);
    slope = slope * factor + value * std::exp(-excess);
    value *= factor;
  }
  return {slope.real(), spectrum.noise * std::exp(-std::max(spectrum.exponents[0].real(), 0.0))};
}

}  // namespace

double distance_from(const linalg::Spectrum& spectrum, double target) {
  double least = infinity;
  for (const Complex exponent : spectrum.exponents) least = std::min(least, gap(exponent, target));
  return least;
}

continuation::Test product_test(const linalg::Spectrum& spectrum, double target) {
  const auto& exponents = spectrum.exponents;
  const double noise = spectrum.noise;
  if (exponents.empty()) return {};
  // Its logarithm is then the more nearly linear.
  if (spectrum.is_positive)
    return target > 0 ? continuation::Test{exponents[0].real(), noise} : continuation::Test{1, 0};
  // A large multiplier passes 1 and -1 within a tiny part of a step, but it does so along a line.
  constexpr double linear_range = 1e9;
  const double angle = target > 0 ? 0 : std::numbers::pi;
  double product = 1;
  double least = infinity;
  for (const Complex exponent : exponents) {
    double distance = gap(exponent, target);
    least = std::min(least, distance);
    if (const double power = presence(exponent, spectrum.floor); power < 1)
      distance = std::pow(distance, power);
    product *= std::abs(exponent.imag()) == angle && exponent.real() > 0 ? -distance : distance;
    product = std::clamp(product, -largest_product, largest_product);
  }
  const double value = linear_range * std::asinh(product / linear_range);
  return {value, least > 0 ? std::abs(value) / least * std::min(noise, largest_noise) : 0};
}

double Critical::condition(const linalg::Spectrum& spectrum) const {
  if (type != PointType::torus)
    return product_test(spectrum, type == PointType::period_doubling ? -1 : 1).value;
  const auto [first, second] = critical_pair(spectrum.exponents, cosine);
  return (first + second).real();
}

double Critical::cosine_in(const linalg::Spectrum& spectrum) const {
  if (type != PointType::torus) return type == PointType::period_doubling ? -1 : 1;
  const auto [first, second] = critical_pair(spectrum.exponents, cosine);
  return (std::exp(first) + std::exp(second)).real() / 2;
}

std::vector<Complex> Critical::others_in(const linalg::Spectrum& spectrum) const {
  std::vector<Complex> others = spectrum.exponents;
  if (type == PointType::torus) {
    const auto [first, second] = critical_pair(others, cosine);
    for (const Complex own : {first, second}) {
      if (const auto found = std::ranges::find(others, own); found != others.end())
        others.erase(found);
    }
  } else if (!others.empty()) {
    const double target = cosine_in(spectrum);
    others.erase(
        std::ranges::min_element(others, {}, [=](Complex one) { return gap(one, target); }));
  }
  return others;
}

void Critical::set_resonance_tests(continuation::Point& point) const {
  const double own = cosine_in(point.spectrum);
  if (type != PointType::torus) {
    point.tests[own < 0 ? 1 : 0] = double_multiplier_test(point.spectrum, own);
    return;
  }
  for (std::size_t k = 0; k < resonances.size(); ++k)
    point.tests[k] = {own - std::cos(2 * std::numbers::pi / static_cast<double>(k + 1))};
}

bool Critical::is_beside_resonance(const continuation::Point& point) const {
  constexpr double resonant_angle = 5e-3;
  if (type == PointType::period_doubling) {
    return std::ranges::any_of(others_in(point.spectrum), [](Complex other) {
      return std::abs(std::exp(other) + 1.0) < resonant_angle;
    });
  }
  const double angle = std::acos(std::clamp(point.tests[0].value + 1, -1.0, 1.0));
  return std::min({angle, std::numbers::pi - angle, std::abs(angle - 2 * std::numbers::pi / 3)}) <
         resonant_angle;
}

}  // namespace furca::cycles
