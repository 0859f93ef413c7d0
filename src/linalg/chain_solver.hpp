#pragma once

#include "linalg/algebra.hpp"

namespace furca::linalg {

/// The linear system of a boundary-value problem, once each interval is reduced to a map
///
///     u[i + 1] = A[i] u[i] + B[i] q + r[i].
///
/// Its unknowns are the scalars q, then u[0] to u[intervals]. Besides the maps it has n boundary
/// rows on q and the two ends, with c on their right, and one dense border row for each scalar.
class ChainSolver {
 public:
  /// The most scalars: two parameters and the time.
  static constexpr Index most_scalars = 3;

  ChainSolver() = default;
  ChainSolver(const ChainSolver&) = delete;
  ChainSolver(ChainSolver&&) = delete;
  ChainSolver& operator=(const ChainSolver&) = delete;
  ChainSolver& operator=(ChainSolver&&) = delete;
  virtual ~ChainSolver() = default;

  [[nodiscard]] Index intervals() const { return intervals_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Index scalars() const { return scalars_; }
  [[nodiscard]] Index unknowns() const { return scalars_ + (intervals_ + 1) * dimension_; }

  /// Makes the boundary rows u[0] + sign u[intervals] = gap.
  virtual void close(double sign, const Vector& gap) = 0;
  /// One row over all the unknowns for each scalar.
  RowMajorMatrix& borders() { return borders_; }

  /// Returns false if the system is singular or not finite.
  virtual bool factor() = 0;
  /// The sign of its determinant, but for a factor that is the same for any even number of
  /// intervals.
  [[nodiscard]] virtual double orientation() = 0;

  /// Solves with `share` times r and c on the right, plus `right_side` in the boundary rows and
  /// then the border rows. Writes q and u[0] into `solution`, from which the rest follows.
  virtual void solve(double share, const Vector& right_side, Vector& solution) = 0;

 protected:
  void set_sizes(Index intervals, Index dimension, Index scalars) {
    intervals_ = intervals;
    dimension_ = dimension;
    scalars_ = scalars;
    borders_.resize(scalars, unknowns());
  }

  Index intervals_ = 0;
  Index dimension_ = 0;
  Index scalars_ = 0;
  RowMajorMatrix borders_;
};

}  // namespace furca::linalg
