#pragma once

#include <vector>

#include "linalg/elimination.hpp"
#include "linalg/pack.hpp"

namespace furca::linalg {

/// Factorises shift I - A in each lane, for sparse matrices A of one pattern.
///
/// All lanes must do the same operations, so the order of elimination is chosen once, to keep the
/// factors sparse, and rows are never exchanged. That suits an implicit integrator: a shorter step
/// makes the diagonal dominant, and a poor solve shows in its error estimate.
class PackLu {
 public:
  explicit PackLu(const Pattern& pattern);

  /// About the multiplications of one factorisation and six solves.
  static double cost(const Pattern& pattern);

  /// `entries` points to each of the pattern's. One that is not finite counts as zero.
  void factor(Pack shift, const Pack* const* entries);
  /// Replaces a right-hand side with the solution.
  void solve(Pack* vector) const;
  [[nodiscard]] Pack least_inverse_pivot() const;

 private:
  Elimination order_;
  std::vector<Pack> values_;  // with the inverse of each pivot in its place
  std::vector<Pack> work_;
};

}  // namespace furca::linalg
