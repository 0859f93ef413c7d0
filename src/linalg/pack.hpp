#pragma once

#include <cstddef>
#include <cstring>

namespace furca {

#if defined(__AVX512F__)
inline constexpr std::ptrdiff_t lanes = 8;
#elif defined(__AVX2__) || defined(__wasm__)
// In WebAssembly that takes two registers, but halves the cost of interpreting formulas.
inline constexpr std::ptrdiff_t lanes = 4;
#else
inline constexpr std::ptrdiff_t lanes = 2;
#endif

/// How many vector registers there are.
inline constexpr int registers = lanes == 8 ? 32 : 16;

/// As many numbers as one vector register holds. Arithmetic, comparisons and ?: work lane by lane.
using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

inline Pack broadcast(double value) {
  return value - Pack{};
}

inline Pack load(const double* first) {
  Pack pack;
  std::memcpy(&pack, first, sizeof pack);
  return pack;
}

inline void store_pack(Pack pack, double* first) {
  std::memcpy(first, &pack, sizeof pack);
}

inline Pack magnitude(Pack pack) {
  return pack < 0 ? -pack : pack;
}

inline Pack larger(Pack a, Pack b) {
  return a > b ? a : b;
}

inline double sum_of_lanes(Pack pack) {
  double sum = 0;
  for (std::ptrdiff_t lane = 0; lane < lanes; ++lane) sum += pack[lane];
  return sum;
}

/// Whether a comparison of packs holds in any lane.
template <class Mask>
bool any_lane(Mask mask) {
  auto any = mask[0];
  for (std::ptrdiff_t lane = 1; lane < lanes; ++lane) any |= mask[lane];
  return any != 0;
}

}  // namespace furca
