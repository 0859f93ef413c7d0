#pragma once

#include <vector>

#include "linalg/chain_solver.hpp"
#include "linalg/dense.hpp"
#include "linalg/pack.hpp"

namespace furca::linalg {

/// A chain whose maps are given as matrices. They are multiplied into links only while their
/// product stays small. The links are merged by reflections, so that the solution is accurate
/// however unstable the orbit is.
class Chain final : public ChainSolver {
 public:
  void resize(Index intervals, Index dimension, Index scalars);

  /// [A B r] of one interval.
  Eigen::Map<RowMajorMatrix> map(Index interval) {
    return {&maps_[interval * map_size()], dimension_, map_columns()};
  }
  [[nodiscard]] Eigen::Map<const RowMajorMatrix> map(Index interval) const {
    return {&maps_[interval * map_size()], dimension_, map_columns()};
  }
  /// [C0 C1 D c], for C0 u[0] + C1 u[intervals] + D q = c.
  Matrix& boundary() { return boundary_; }
  void close(double sign, const Vector& gap) override;

  bool factor() override;
  /// Takes in a change of only r and c, at a fraction of that cost.
  void renew_residuals();
  [[nodiscard]] double orientation() override {
    return pivot_sign_ * ends_solver_.determinant_sign();
  }

  /// Writes all of u too.
  void solve(double share, const Vector& right_side, Vector& solution) override;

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

  std::vector<double> maps_;
  Matrix boundary_;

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
