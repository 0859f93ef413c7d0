#pragma once

#include "model/algebra.hpp"

namespace furca::linalg {

/// Solves square systems by LU with partial pivoting, after bringing all rows to one size.
/// It allocates only when the size changes.
template <class Scalar>
class BasicDenseSolver {
 public:
  using Square = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  using Column = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

  /// Returns false if the matrix is singular or not finite.
  bool factor(const Square& matrix);
  /// Replaces a right-hand side with the solution.
  void solve(Column& vector);
  /// The same for the matrix's transpose, not conjugated.
  void solve_transposed(Column& vector);

  /// Of the last real matrix to be factorised: 1 or -1.
  [[nodiscard]] double determinant_sign() const;

 private:
  Square factors_;
  Vector row_scales_;
  Eigen::VectorXi swaps_;
};

using DenseSolver = BasicDenseSolver<double>;
using ComplexSolver = BasicDenseSolver<Complex>;
extern template class BasicDenseSolver<double>;
extern template class BasicDenseSolver<Complex>;

/// An orthonormal basis of the `dimension` directions that `matrix` shrinks the most.
Matrix null_space(const Matrix& matrix, Index dimension);

/// Makes the columns of `matrix` orthonormal, in order.
void orthonormalise(Matrix& matrix);

}  // namespace furca::linalg
