#pragma once

#include <cstdint>

namespace furca {

/// Numbers in [0, 1) that look random, and are the same in every run and on every machine.
class Pseudorandom {
 public:
  explicit Pseudorandom(std::uint64_t seed = 0) : state_(seed) {}

  double next() {
    // The SplitMix64 mixing function.
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
    return static_cast<double>((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
  }

  double between(double low, double high) { return low + (high - low) * next(); }

  /// Of either sign, and from a half to 1 in size.
  double off_zero() {
    const double centred = next() - 0.5;
    return centred + (centred < 0 ? -0.5 : 0.5);
  }

 private:
  std::uint64_t state_;
};

/// Mixes `bits` into `seed`, with the finaliser of SplitMix64.
inline std::uint64_t hash_of(std::uint64_t seed, std::uint64_t bits) {
  bits ^= seed + 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

}  // namespace furca
