#include "linalg/dense.hpp"

#include <Eigen/QR>

#include <cassert>
#include <cmath>
#include <utility>

namespace furca::linalg {
namespace {

double size_of(double value) {
  return std::abs(value);
}

double size_of(Complex value) {
  return std::abs(value.real()) + std::abs(value.imag());
}

/// target -= factor source, in the entries from `first` to before `last`.
template <class Scalar>
void subtract_multiple(Scalar factor, const Scalar* source, Scalar* target, Index first,
                       Index last) {
  if (factor == 0.0) return;
#ifndef __clang__  // which vectorises the real loop unasked, and cannot the complex one
#pragma omp simd
#endif
  for (Index i = first; i < last; ++i) target[i] -= factor * source[i];
}

}  // namespace

// Gaussian elimination with partial pivoting, on rows that are scaled to a 1-norm of 1. Written
// out, because at the usual sizes of 2 to 10 this takes a third of the time of Eigen::PartialPivLU,
// and because it skips the zeros of a sparse matrix.
template <class Scalar>
bool BasicDenseSolver<Scalar>::factor(const Square& matrix) {
  assert(matrix.rows() == matrix.cols());
  const Index n = matrix.rows();
  factors_.resize(n, n);
  swaps_.resize(n);
  row_scales_.setZero(n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) row_scales_[i] += size_of(matrix(i, j));
  }
  for (Index i = 0; i < n; ++i) {
    if (!std::isnormal(row_scales_[i])) return false;
    row_scales_[i] = 1 / row_scales_[i];
  }
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) factors_(i, j) = matrix(i, j) * row_scales_[i];
  }
  for (Index k = 0; k < n; ++k) {
    Index pivot = k;
    for (Index i = k + 1; i < n; ++i) {
      if (size_of(factors_(i, k)) > size_of(factors_(pivot, k))) pivot = i;
    }
    if (!std::isnormal(size_of(factors_(pivot, k)))) return false;
    swaps_[k] = static_cast<int>(pivot);
    for (Index j = 0; j < n && pivot != k; ++j) std::swap(factors_(k, j), factors_(pivot, j));
    const Scalar inverse = factors_(k, k) = 1.0 / factors_(k, k);
    Scalar* const column = &factors_(0, k);
    for (Index i = k + 1; i < n; ++i) column[i] *= inverse;
    for (Index j = k + 1; j < n; ++j)
      subtract_multiple(factors_(k, j), column, &factors_(0, j), k + 1, n);
  }
  return true;
}

template <class Scalar>
void BasicDenseSolver<Scalar>::solve(Column& vector) {
  assert(vector.size() == factors_.rows());
  const Index n = factors_.rows();
  for (Index i = 0; i < n; ++i) vector[i] *= row_scales_[i];
  for (Index k = 0; k < n; ++k) std::swap(vector[k], vector[swaps_[k]]);
  for (Index k = 0; k < n; ++k)
    subtract_multiple(vector[k], &factors_(0, k), vector.data(), k + 1, n);
  for (Index k = n; k-- > 0;) {
    vector[k] *= factors_(k, k);
    subtract_multiple(vector[k], &factors_(0, k), vector.data(), 0, k);
  }
}

template <class Scalar>
void BasicDenseSolver<Scalar>::solve_transposed(Column& vector) {
  assert(vector.size() == factors_.rows());
  const Index n = factors_.rows();
  for (Index k = 0; k < n; ++k) {
    for (Index i = 0; i < k; ++i) vector[k] -= factors_(i, k) * vector[i];
    vector[k] *= factors_(k, k);
  }
  for (Index k = n; k-- > 0;) {
    for (Index i = k + 1; i < n; ++i) vector[k] -= factors_(i, k) * vector[i];
  }
  for (Index k = n; k-- > 0;) std::swap(vector[k], vector[swaps_[k]]);
  for (Index i = 0; i < n; ++i) vector[i] *= row_scales_[i];
}

template <class Scalar>
double BasicDenseSolver<Scalar>::determinant_sign() const {
  double sign = 1;
  for (Index k = 0; k < factors_.rows(); ++k) {
    if ((swaps_[k] != k) != (std::real(factors_(k, k)) < 0)) sign = -sign;
  }
  return sign;
}

// The diagonal holds the pivots' inverses.
template <class Scalar>
Scalar BasicDenseSolver<Scalar>::determinant_phase() const {
  Scalar phase = 1;
  for (Index k = 0; k < factors_.rows(); ++k)
    phase *= Eigen::numext::conj(factors_(k, k)) *
             ((swaps_[k] != k ? -1 : 1) / std::abs(factors_(k, k)));
  return phase;
}

template <class Scalar>
double BasicDenseSolver<Scalar>::log_determinant() const {
  double sum = 0;
  for (Index k = 0; k < factors_.rows(); ++k)
    sum -= std::log(std::abs(factors_(k, k)) * row_scales_[k]);
  return sum;
}

template class BasicDenseSolver<double>;
template class BasicDenseSolver<Complex>;

void multiply_large(Index n, const double* left, Index stride, const double* right, Index columns,
                    double* product) {
  using Strided = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>;
  Eigen::Map<Matrix> transposed(product, columns, n);
  transposed.noalias() =
      Eigen::Map<const Matrix>(right, columns, n) * Strided(left, n, n, {stride});
}

Matrix inverse_of(const Matrix& matrix) {
  const Index n = matrix.rows();
  Matrix inverse = Matrix::Constant(n, n, not_a_number);
  DenseSolver solver;
  if (!solver.factor(matrix)) return inverse;
  Vector column;
  for (Index j = 0; j < n; ++j) {
    solver.solve(column = Vector::Unit(n, j));
    inverse.col(j) = column;
  }
  return inverse;
}

Matrix null_space(const Matrix& matrix, Index dimension) {
  assert(dimension <= matrix.cols());
  const Eigen::ColPivHouseholderQR<Matrix> factors(matrix.transpose());
  // The last columns of Q. Its householderQ() would bring in blocked kernels, slow to compile.
  const Index n = matrix.cols();
  Matrix basis = Matrix::Zero(n, dimension);
  for (Index j = 0; j < dimension; ++j) basis(n - dimension + j, j) = 1;
  for (Index k = factors.hCoeffs().size(); k-- > 0;) {
    const auto essential = factors.matrixQR().col(k).tail(n - k - 1);
    for (Index j = 0; j < dimension; ++j) {
      auto below = basis.col(j).tail(n - k - 1);
      const double along = factors.hCoeffs()[k] * (essential.dot(below) + basis(k, j));
      basis(k, j) -= along;
      below -= along * essential;
    }
  }
  return basis;
}

void orthonormalise(Matrix& matrix) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (int pass = 0; pass < 2; ++pass) {  // one pass of Gram-Schmidt can leave a residue
      for (Index i = 0; i < j; ++i)
        matrix.col(j) -= matrix.col(i).dot(matrix.col(j)) * matrix.col(i);
    }
    matrix.col(j).normalize();
  }
}

}  // namespace furca::linalg
