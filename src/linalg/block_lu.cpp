#include "linalg/block_lu.hpp"

#include <algorithm>
#include <cassert>

namespace furca::linalg {
namespace {

// So many columns of a block fit into the registers.
constexpr int strip_width = registers > 16 ? 3 : 2;

/// `count` columns of a block row, which stay in registers while products are taken from them.
template <int m, int count>
struct Strip {
  Pack values[m][count];

  [[gnu::always_inline]] void load(const Pack* first, Index stride) {
#pragma GCC unroll 32
    for (int k = 0; k < m * count; ++k)
      values[k / count][k % count] = first[k / count * stride + k % count];
  }
  [[gnu::always_inline]] void store(Pack* first, Index stride, double sign = 1) const {
#pragma GCC unroll 32
    for (int k = 0; k < m * count; ++k)
      first[k / count * stride + k % count] = sign * values[k / count][k % count];
  }
  [[nodiscard]] bool is_zero() const {
    Pack sum{};
    for (int k = 0; k < m * count; ++k) sum += magnitude(values[k / count][k % count]);
    return !any_lane(sum != 0);
  }

  /// Subtracts the product of `block` and the strip at `first`.
  template <class Number>
  [[gnu::always_inline]] void subtract(const Number* block, const Pack* first, Index stride) {
    for (int l = 0; l < m; ++l) {
#pragma GCC unroll 32
      for (int k = 0; k < m * count; ++k)
        values[k / count][k % count] -= block[k / count * m + l] * first[l * stride + k % count];
    }
  }
};

template <int m, class Action>
[[gnu::always_inline]] inline void for_each_strip(Index width, const Action& act) {
  Index column = 0;
  for (; column + strip_width <= width; column += strip_width) act(Strip<m, strip_width>{}, column);
  for (; column < width; ++column) act(Strip<m, 1>{}, column);
}

/// target -= left right, or with `replaces` target = left right, where `right` may be the target.
template <int m, bool replaces, int first = 0>
void multiply_blocks(const Pack* left, const Pack* right, Pack* target) {
  constexpr int count = std::min(strip_width, m - first);
  Strip<m, count> strip{};
  if constexpr (!replaces) strip.load(target + first, m);
  strip.subtract(left, right + first, m);
  strip.store(target + first, m, replaces ? -1 : 1);
  if constexpr (first + count < m) multiply_blocks<m, replaces, first + count>(left, right, target);
}

/// By Gauss-Jordan elimination. Returns the largest modulus of a pivot's inverse or of an entry.
template <int m>
Pack invert_block(Pack* block) {
  Pack largest{};
  for (int k = 0; k < m; ++k) {
    const Pack inverse = 1 / block[k * m + k];
    largest = larger(largest, magnitude(inverse));
    block[k * m + k] = broadcast(1);
    for (int j = 0; j < m; ++j) block[k * m + j] *= inverse;
    for (int i = 0; i < m; ++i) {
      if (i == k) continue;
      const Pack multiple = block[i * m + k];
      block[i * m + k] = Pack{};
      for (int j = 0; j < m; ++j) block[i * m + j] -= multiple * block[k * m + j];
    }
  }
  for (int k = 0; k < m * m; ++k) largest = larger(largest, magnitude(block[k]));
  return largest;
}

}  // namespace

BlockLu::BlockLu(const Pattern& pattern, Index size)
    : order_(pattern),
      size_(size),
      values_(order_.columns.size() * size * size),
      slot_in_row_(pattern.size) {
  assert(size == 5 || size == 7);
}

void BlockLu::clear() {
  std::fill(values_.begin(), values_.end(), Pack{});
}

// The factors are L, with the pivots' inverses on its diagonal, and U with ones on its.
template <int m>
bool BlockLu::factor_blocks(double largest_inverse) {
  Pack largest{};
  for (const Elimination::Row& row : order_.rows) {
    for (int j = row.begin; j < row.end; ++j) slot_in_row_[order_.columns[j]] = j;
    for (int j = row.begin; j < row.diagonal; ++j) {
      const Elimination::Row& pivot = order_.row_of(order_.columns[j]);
      for (int l = pivot.diagonal + 1; l < pivot.end; ++l)
        multiply_blocks<m, false>(block(j), block(l), block(slot_in_row_[order_.columns[l]]));
    }
    largest = larger(largest, invert_block<m>(block(row.diagonal)));
    for (int j = row.diagonal + 1; j < row.end; ++j)
      multiply_blocks<m, true>(block(row.diagonal), block(j), block(j));
  }
  return !any_lane(largest > largest_inverse);
}

bool BlockLu::factor(double largest_inverse) {
  return size_ == 5 ? factor_blocks<5>(largest_inverse) : factor_blocks<7>(largest_inverse);
}

// Each row of the factors serves all strips while it is in the first cache.
template <int m, class Number>
void BlockLu::solve_in_strips(const Number* factors, Pack* sides, Index width) const {
  const auto block = [=](Index slot) { return factors + slot * m * m; };
  const auto side = [=](int variable, Index column) {
    return sides + width * m * variable + column;
  };
  // Most right sides are those of a unit matrix, which stay zero down to their own row.
  zero_rows_.assign(width, 0);
  for (const Elimination::Row& row : order_.rows) {
    for_each_strip<m>(width, [&](auto strip, Index column) {
      Pack* const own = side(row.variable, column);
      strip.load(own, width);
      int& zeros = zero_rows_[column];
      if (zeros == order_.position[row.variable] && strip.is_zero()) {
        ++zeros;
        return;
      }
      for (int j = row.begin; j < row.diagonal; ++j) {
        if (order_.position[order_.columns[j]] >= zeros)
          strip.subtract(block(j), side(order_.columns[j], column), width);
      }
      strip.store(own, width, -1);
      strip = {};
      strip.subtract(block(row.diagonal), own, width);
      strip.store(own, width);
    });
  }
  for (std::size_t k = order_.rows.size(); k-- > 0;) {
    const Elimination::Row& row = order_.rows[k];
    for_each_strip<m>(width, [&](auto strip, Index column) {
      strip.load(side(row.variable, column), width);
      for (int j = row.diagonal + 1; j < row.end; ++j)
        strip.subtract(block(j), side(order_.columns[j], column), width);
      strip.store(side(row.variable, column), width);
    });
  }
}

void BlockLu::solve(Pack* sides, Index width) const {
  size_ == 5 ? solve_in_strips<5>(values_.data(), sides, width)
             : solve_in_strips<7>(values_.data(), sides, width);
}

void BlockLu::separate(double* factors) const {
  // In runs that stay in the first cache, and fill whole lines.
  constexpr Index run = 128;
  for (Index first = 0; first < storage(); first += run) {
    const Index last = std::min(first + run, storage());
    for (Index lane = 0; lane < lanes; ++lane) {
      double* const own = factors + lane * storage();
      for (Index k = first; k < last; ++k) own[k] = values_[k][lane];
    }
  }
}

void BlockLu::solve(const double* factors, Pack* sides, Index width) const {
  size_ == 5 ? solve_in_strips<5>(factors, sides, width)
             : solve_in_strips<7>(factors, sides, width);
}

}  // namespace furca::linalg
