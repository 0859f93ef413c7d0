#pragma once

#include "linalg/algebra.hpp"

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

  /// Its determinant over the modulus of that.
  [[nodiscard]] Scalar determinant_phase() const;
  /// The logarithm of the modulus of its determinant.
  [[nodiscard]] double log_determinant() const;

 private:
  Square factors_;
  Vector row_scales_;
  Eigen::VectorXi swaps_;
};

using DenseSolver = BasicDenseSolver<double>;
using ComplexSolver = BasicDenseSolver<Complex>;
extern template class BasicDenseSolver<double>;
extern template class BasicDenseSolver<Complex>;

/// product = left right, for matrices that are stored by rows. `left` is square, of size `n`, with
/// its rows `stride` apart; the others have `columns`.
void multiply_large(Index n, const double* left, Index stride, const double* right, Index columns,
                    double* product);

/// The same for any Size of with_fixed_size.
template <class Size>
void multiply(Size n, const double* left, Index stride, const double* right, Index columns,
              double* product) {
  if (n > 8) return multiply_large(n, left, stride, right, columns, product);
  for (Index j = 0; j < columns; ++j) {
    for (Index i = 0; i < n; ++i) {
      double sum = 0;
      for (Index k = 0; k < n; ++k) sum += left[i * stride + k] * right[k * columns + j];
      product[i * columns + j] = sum;
    }
  }
}

/// Not finite if `matrix` is singular.
Matrix inverse_of(const Matrix& matrix);

/// An orthonormal basis of the `dimension` directions that `matrix` shrinks the most.
Matrix null_space(const Matrix& matrix, Index dimension);

/// Makes the columns of `matrix` orthonormal, in order.
void orthonormalise(Matrix& matrix);

}  // namespace furca::linalg
