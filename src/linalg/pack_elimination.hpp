#pragma once

#include <algorithm>

#include "linalg/algebra.hpp"
#include "linalg/pack.hpp"

namespace furca::linalg {

namespace in_registers {

/// Brings a strip of columns, from `first` on, and all later ones into the form L U, with the
/// pivots' inverses on the diagonal. Returns the largest square of a multiplier.
template <int size, int first>
Pack factor_strips(Pack* matrix) {
  constexpr int spare_registers = 4;
  constexpr int width = std::min(size - first, registers - spare_registers);
  Pack largest{};
  for (int i = 0; i < size; ++i) {
    Pack* const own = matrix + i * size;
    Pack row[width];
#pragma GCC unroll 32
    for (int j = 0; j < width; ++j) row[j] = own[first + j];
    for (int k = 0; k < std::min(i, first); ++k) {
#pragma GCC unroll 32
      for (int j = 0; j < width; ++j) row[j] -= own[k] * matrix[k * size + first + j];
    }
#pragma GCC unroll 32
    for (int k = 0; k < width; ++k) {
      const Pack* const pivot = matrix + (first + k) * size + first;
      if (first + k < i) {
        row[k] *= pivot[k];
        largest = larger(largest, row[k] * row[k]);
#pragma GCC unroll 32
        for (int j = k + 1; j < width; ++j) row[j] -= row[k] * pivot[j];
      }
      own[first + k] = row[k];
    }
    if (i >= first && i < first + width) own[i] = 1 / own[i];
  }
  if constexpr (first + width < size)
    largest = larger(largest, factor_strips<size, first + width>(matrix));
  return largest;
}

/// Takes from row `i` of the sides those from `first` towards it, times their `factors`, and then
/// multiplies it by `scale`.
template <int count>
[[gnu::always_inline]] inline void substitute(const Pack* factors, int i, int first, Pack scale,
                                              Pack* sides) {
  Pack side[count];
#pragma GCC unroll 32
  for (int j = 0; j < count; ++j) side[j] = sides[i * count + j];
  const int step = i < first ? -1 : 1;
  for (int k = first; k != i; k += step) {
#pragma GCC unroll 32
    for (int j = 0; j < count; ++j) side[j] -= factors[k] * sides[k * count + j];
  }
#pragma GCC unroll 32
  for (int j = 0; j < count; ++j) sides[i * count + j] = side[j] * scale;
}

}  // namespace in_registers

/// Factorises one small full matrix in each lane, without exchanging rows. As much of a row as fits
/// stays in registers while all earlier ones are subtracted from it, which is several times faster
/// than PackSystem.
///
/// `matrix` is `size` by `size`, by rows. Returns false if some pivot was too small; it is spoilt
/// anyway.
template <int size>
bool factor_in_registers(Pack* matrix) {
  constexpr double largest_multiplier = 64;
  return !any_lane(in_registers::factor_strips<size, 0>(matrix) > square(largest_multiplier));
}

/// With those factors. `sides` is `size` by `side_count`, by rows, and becomes the solutions.
template <int size, int side_count>
void solve_in_registers(const Pack* matrix, Pack* sides) {
  for (int i = 1; i < size; ++i)
    in_registers::substitute<side_count>(matrix + i * size, i, 0, broadcast(1), sides);
  for (int i = size - 1; i >= 0; --i)
    in_registers::substitute<side_count>(matrix + i * size, i, size - 1, matrix[i * size + i],
                                         sides);
}

}  // namespace furca::linalg
