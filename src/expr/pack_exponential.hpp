#pragma once

// The exponential of all lanes at once, where no library has it. It errs by about one last place.

#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "linalg/pack.hpp"

namespace furca::expr {

/// e^x = power (1 + excess), where `power` is one of 2.
struct SplitExponential {
  Pack power;
  Pack excess;
};

/// Whether no lane is NaN, or near overflow or underflow.
inline bool has_plain_exponential(Pack x) {
  constexpr double largest = 700;
  return !any_lane(!(magnitude(x) < largest));
}

/// Cody and Waite's reduction to |r| <= log(2) / 2, and Taylor's series to the last place there.
inline SplitExponential split_exponential(Pack x) {
  constexpr double to_integer = 0x1.8p52;  // a sum with it has a whole number in its last bits
  constexpr double log2_high = 0x1.62e42fee00000p-1;
  constexpr double log2_low = 0x1.a39ef35793c76p-33;
  constexpr auto inverse_factorials = [] {
    std::array<double, 14> terms{1};
    for (std::size_t k = 1; k < terms.size(); ++k) terms[k] = terms[k - 1] / static_cast<double>(k);
    return terms;
  }();
  const Pack shifted = x * std::numbers::log2e + to_integer;
  const Pack twos = shifted - to_integer;
  const Pack r = (x - twos * log2_high) - twos * log2_low;
  const Pack r2 = r * r;
  // Two chains, so that one need not wait for the other.
  Pack even = broadcast(inverse_factorials[12]);
  Pack odd = broadcast(inverse_factorials[13]);
#pragma GCC unroll 5
  for (std::size_t k = 10; k >= 2; k -= 2) {
    even = even * r2 + inverse_factorials[k];
    odd = odd * r2 + inverse_factorials[k + 1];
  }
  using Bits = unsigned long long __attribute__((vector_size(sizeof(Pack))));
  const Bits power = (std::bit_cast<Bits>(shifted) << 52U) + std::bit_cast<Bits>(broadcast(1));
  return {std::bit_cast<Pack>(power), r + r2 * (even + r * odd)};
}

inline Pack pack_exp(Pack x) {
  if (has_plain_exponential(x)) {
    const auto [power, excess] = split_exponential(x);
    return power * (1 + excess);
  }
  for (std::ptrdiff_t i = 0; i < lanes; ++i) x[i] = std::exp(x[i]);
  return x;
}

inline Pack pack_expm1(Pack x) {
  if (has_plain_exponential(x)) {
    const auto [power, excess] = split_exponential(x);
    return power * excess + (power - 1);
  }
  for (std::ptrdiff_t i = 0; i < lanes; ++i) x[i] = std::expm1(x[i]);
  return x;
}

}  // namespace furca::expr
