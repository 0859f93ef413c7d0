#include "linalg/spectrum.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"

namespace furca::linalg {
namespace {

/// A similarity by powers of two that makes rows and columns alike in size, so that the
/// variables' units do not decide the rounding error.
void balance(Matrix& matrix) {
  bool changed = true;
  for (int pass = 0; changed && pass < 20; ++pass) {
    changed = false;
    for (Index i = 0; i < matrix.rows(); ++i) {
      const double diagonal = std::abs(matrix(i, i));
      const double column = matrix.col(i).lpNorm<1>() - diagonal;
      const double row = matrix.row(i).lpNorm<1>() - diagonal;
      if (column <= 0 || row <= 0 || (column < 4 * row && row < 4 * column)) continue;
      const double factor = std::ldexp(1.0, (std::ilogb(row) - std::ilogb(column)) / 2);
      matrix.col(i) *= factor;
      matrix.row(i) /= factor;
      changed = true;
    }
  }
}

/// A variable that affects no other, or that no other affects, has its own eigenvalue exactly.
/// Moves those to `exponents`, and returns the matrix of the other variables.
Matrix without_isolated(const Matrix& matrix, std::vector<Complex>& exponents) {
  std::vector<Index> rest(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) rest[i] = i;
  for (Index k = 0; k < std::ssize(rest); ++k) {
    const Index i = rest[k];
    const auto none = [&](auto&& line) {
      return std::all_of(rest.begin(), rest.end(), [&](Index j) { return j == i || line[j] == 0; });
    };
    if (none(matrix.row(i)) || none(matrix.col(i))) {
      exponents.emplace_back(matrix(i, i));
      rest.erase(rest.begin() + k);
      k = -1;
    }
  }
  return matrix(rest, rest);
}

/// Returns the size of the numbers that were rounded.
double eigenvalues_of_two(const Matrix& m, std::vector<Complex>& exponents) {
  const double mean = (m(0, 0) + m(1, 1)) / 2;
  const double coupling = m(0, 1) * m(1, 0);
  const double discriminant = square((m(0, 0) - m(1, 1)) / 2) + coupling;
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0) {
    exponents.insert(exponents.end(), {{mean, root}, {mean, -root}});
  } else {
    const double larger = mean + std::copysign(root, mean);
    exponents.emplace_back(larger);
    exponents.emplace_back(larger == 0 ? 0 : (m(0, 0) * m(1, 1) - coupling) / larger);
  }
  return std::abs(m(0, 0)) + std::abs(m(1, 1)) + std::sqrt(std::abs(coupling));
}

}  // namespace

void Spectrum::sort() {
  std::sort(exponents.begin(), exponents.end(), [](Complex a, Complex b) {
    return a.real() != b.real() ? a.real() > b.real() : a.imag() > b.imag();
  });
}

Index Spectrum::unstable_count() const {
  return std::count_if(exponents.begin(), exponents.end(),
                       [this](Complex exponent) { return exponent.real() > noise; });
}

Stability Spectrum::stability() const {
  if (exponents.empty() || std::abs(exponents[0].real()) <= noise) return Stability::undecided;
  return exponents[0].real() > 0 ? Stability::unstable : Stability::stable;
}

void compute_eigenvalues(const Matrix& matrix, Spectrum& spectrum) {
  auto& exponents = spectrum.exponents;
  exponents.clear();
  if (!matrix.allFinite()) return;
  double size = 0;
  if (matrix.rows() == 2) {
    size = eigenvalues_of_two(matrix, exponents);
  } else {
    Matrix rest = without_isolated(matrix, exponents);
    size = matrix.diagonal().lpNorm<Eigen::Infinity>();
    if (rest.rows() == 2) {
      size = std::max(size, eigenvalues_of_two(rest, exponents));
    } else if (rest.rows() > 2) {
      balance(rest);
      size = std::max(size, rest.cwiseAbs().rowwise().sum().maxCoeff());
      const Eigen::EigenSolver<Matrix> solver(rest, false);
      if (solver.info() != Eigen::Success) return exponents.clear();
      exponents.insert(exponents.end(), solver.eigenvalues().begin(), solver.eigenvalues().end());
    }
  }
  spectrum.noise = 64 * epsilon * size;
  spectrum.sort();
}

Matrix subspace_right_of(const Matrix& matrix, double edge, Index dimension) {
  // Newton's iteration for the matrix sign function, which needs no eigenvectors and so has no
  // trouble with multiple eigenvalues.
  const Index n = matrix.rows();
  Matrix sign = matrix - edge * Matrix::Identity(n, n);
  Matrix inverse(n, n);
  DenseSolver solver;
  Vector column;
  for (int pass = 0; pass < 100 && solver.factor(sign); ++pass) {
    for (Index j = 0; j < n; ++j) {
      solver.solve(column = Vector::Unit(n, j));
      inverse.col(j) = column;
    }
    const bool has_converged = (inverse - sign).norm() < 1e-8 * sign.norm();
    const double speedup = std::sqrt(inverse.norm() / sign.norm());
    sign = (speedup * sign + inverse / speedup) / 2;
    if (has_converged) break;
  }
  return null_space(sign - Matrix::Identity(n, n), dimension);
}

}  // namespace furca::linalg
