#pragma once

#include <vector>

#include "linalg/algebra.hpp"
#include "linalg/dense.hpp"
#include "linalg/pack.hpp"

namespace furca::linalg {

/// The linear system of a boundary-value problem, once each interval is reduced to a map
///
///     u[i + 1] = A[i] u[i] + B[i] q + r[i].
///
/// Its unknowns are the scalars q, then u[0] to u[intervals]. Besides the maps it has n boundary
/// rows on q and the two ends, and one dense border row for each scalar. Maps are multiplied
/// into links only while their product stays small. The links are merged by reflections, so that
/// the solution is accurate however unstable the orbit is.
class Chain {
 public:
  /// The most scalars: two parameters and the time.
  static constexpr Index most_scalars = 3;

  void resize(Index intervals, Index dimension, Index scalars);

  [[nodiscard]] Index intervals() const { return intervals_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Index scalars() const { return scalars_; }
  [[nodiscard]] Index unknowns() const { return scalars_ + (intervals_ + 1) * dimension_; }

  /// [A B r] of one interval.
  Eigen::Map<RowMajorMatrix> map(Index interval) {
    return {&maps_[interval * map_size()], dimension_, map_columns()};
  }
  [[nodiscard]] Eigen::Map<const RowMajorMatrix> map(Index interval) const {
    return {&maps_[interval * map_size()], dimension_, map_columns()};
  }
  /// [C0 C1 D c], for C0 u[0] + C1 u[intervals] + D q = c.
  Matrix& boundary() { return boundary_; }
  /// One row over all the unknowns for each scalar.
  RowMajorMatrix& borders() { return borders_; }

  /// Returns false if the system is singular or not finite.
  bool factor();
  /// Takes in a change of only r and c, at a fraction of that cost.
  void renew_residuals();
  /// The sign of its determinant, but for a factor that is the same for any even number of
  /// intervals.
  [[nodiscard]] double orientation() const { return pivot_sign_ * ends_solver_.determinant_sign(); }

  /// Solves with `share` times r and c on the right, plus `right_side` in the boundary rows and
  /// then the border rows. Writes the first unknowns() entries of `solution`.
  void solve(double share, const Vector& right_side, Vector& solution);

 private:
  [[nodiscard]] Index map_columns() const { return dimension_ + scalars_ + 1; }
  [[nodiscard]] Index map_size() const { return dimension_ * map_columns(); }

  [[nodiscard]] Index links() const { return std::ssize(joints_) - 1; }

  template <class Size, class Scalars>
  void link_maps(Size n, Scalars scalars);
  template <class Size>
  void merge_links(Size n);
  template <class Size>
  void reduce_residuals(Size n);
  template <class Size>
  void substitute_back(Size n, double share, Vector& solution) const;

  Index intervals_ = 0;
  Index dimension_ = 0;
  Index scalars_ = 0;
  std::vector<double> maps_;
  Matrix boundary_;
  RowMajorMatrix borders_;

  std::vector<Index> joints_;  // the mesh points between which the links run
  std::vector<double> links_;
  RowMajorMatrix
      link_borders_;        // on the scalars and the joints, then what the residuals contribute
  std::vector<Pack> rows_;  // n triangular rows for each inner joint, then working rows
  // What was done to those rows and to the borders, so that it can be done to other residuals.
  std::vector<double> mirrors_;
  std::vector<double> border_multiples_;
  std::vector<double> sides_;
  Matrix ends_;  // the system that remains for u[0], u[intervals] and q
  Vector ends_residual_;
  Vector ends_solution_;
  DenseSolver ends_solver_;
  double pivot_sign_ = 1;
};

}  // namespace furca::linalg
