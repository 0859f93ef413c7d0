#pragma once

#include <vector>

#include "linalg/elimination.hpp"
#include "linalg/pack.hpp"

namespace furca::linalg {

/// One sparse linear system in each lane, whose entries are full square blocks. Rows are never
/// exchanged, so the blocks on the diagonal must stay well away from singular.
class BlockLu {
 public:
  /// `size` is that of a block: 5 or 7.
  BlockLu(const Pattern& pattern, Index size);

  void clear();
  /// The block, stored by rows, on the diagonal or at an entry of the pattern.
  Pack* diagonal(Index variable) { return block(order_.row_of(variable).diagonal); }
  Pack* entry(Index number) { return block(order_.slots[number]); }

  /// Returns false if a pivot's inverse had an entry above `largest_inverse`.
  bool factor(double largest_inverse);
  /// Replaces `sides`, which has `width` right-hand sides in each row, with the solutions.
  void solve(Pack* sides, Index width) const;

  /// How many numbers the factors of one lane are.
  [[nodiscard]] Index storage() const { return std::ssize(values_); }
  /// Writes the factors of each lane in turn.
  void separate(double* factors) const;
  /// As `solve`, but for one of those systems in all lanes.
  void solve(const double* factors, Pack* sides, Index width) const;

 private:
  Pack* block(Index slot) { return &values_[slot * size_ * size_]; }
  template <int m>
  bool factor_blocks(double largest_inverse);
  template <int m, class Number>
  void solve_in_strips(const Number* factors, Pack* sides, Index width) const;

  Elimination order_;
  Index size_;
  std::vector<Pack> values_;
  std::vector<int> slot_in_row_;        // of each variable, in the row at hand
  mutable std::vector<int> zero_rows_;  // of each strip of a solve, at its top
};

}  // namespace furca::linalg
