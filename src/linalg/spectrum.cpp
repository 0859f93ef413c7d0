#include "linalg/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/qr_algorithm.hpp"

namespace furca::linalg {
namespace {

// The backward error of the QR algorithm, generously.
constexpr double relative_noise = 64 * epsilon;
// Far more than either iteration needs, unless it cannot converge.
constexpr int most_sign_iterations = 100;
constexpr int most_balancing_passes = 20;
// A row and a column whose norms are within this ratio gain nothing from a power of two.
constexpr double balanced_ratio = 4;

/// A similarity by powers of two that makes rows and columns alike in size, so that the
/// variables' units do not decide the rounding error (Parlett and Reinsch, Numer. Math. 13, 1969).
void balance(Matrix& matrix) {
  bool changed = true;
  for (int pass = 0; changed && pass < most_balancing_passes; ++pass) {
    changed = false;
    for (Index i = 0; i < matrix.rows(); ++i) {
      const double diagonal = std::abs(matrix(i, i));
      const double column = matrix.col(i).lpNorm<1>() - diagonal;
      const double row = matrix.row(i).lpNorm<1>() - diagonal;
      if (column <= 0 || row <= 0 ||
          (column < balanced_ratio * row && row < balanced_ratio * column))
        continue;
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
  std::vector<Index> coupled(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) coupled[i] = i;
  for (Index k = 0; k < std::ssize(coupled); ++k) {
    const Index i = coupled[k];
    const auto none = [&](auto&& line) {
      return std::all_of(coupled.begin(), coupled.end(),
                         [&](Index j) { return j == i || line[j] == 0; });
    };
    if (none(matrix.row(i)) || none(matrix.col(i))) {
      exponents.emplace_back(matrix(i, i));
      coupled.erase(coupled.begin() + k);
      k = -1;
    }
  }
  return matrix(coupled, coupled);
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

/// [a, b, c] of x^3 - a x^2 + b x - c, the characteristic polynomial if `sign` is -1. With 1 and a
/// matrix of absolute values, they bound what was summed.
Eigen::Vector3d coefficients(const Eigen::Matrix3d& m, double sign) {
  const auto cross = [&](Index i, Index j, Index k, Index l) {
    return m(i, k) * m(j, l) + sign * m(i, l) * m(j, k);
  };
  return {m.trace(), cross(0, 1, 0, 1) + cross(0, 2, 0, 2) + cross(1, 2, 1, 2),
          m(0, 0) * cross(1, 2, 1, 2) + sign * m(0, 1) * cross(1, 2, 0, 2) +
              m(0, 2) * cross(1, 2, 0, 1)};
}

/// The roots of the characteristic polynomial, which take a tenth of the QR algorithm's time.
/// Returns false if they may be wrong by more than `noise`, as close ones are.
bool eigenvalues_of_three(const Eigen::Matrix3d& m, double noise, std::vector<Complex>& exponents) {
  const Eigen::Vector3d terms = coefficients(m, -1);
  const Eigen::Vector3d bounds = coefficients(m.cwiseAbs(), 1);
  const auto value = [&](auto x) { return ((x - terms[0]) * x + terms[1]) * x - terms[2]; };
  const auto slope = [&](auto x) { return (3.0 * x - 2 * terms[0]) * x + terms[1]; };

  // One real root by Viete's or Cardano's formula, and the others from the deflated quadratic.
  const double mean = terms[0] / 3;
  const double spread = -slope(mean) / 3;
  const double half = -value(mean) / 2;
  const double discriminant = half * half - spread * spread * spread;
  double real = mean;
  if (discriminant < 0) {
    const double angle = std::atan2(std::sqrt(-discriminant), std::abs(half));
    real += std::copysign(2 * std::sqrt(spread) * std::cos(angle / 3), half);
  } else {
    const double part = std::cbrt(half + std::copysign(std::sqrt(discriminant), half));
    real += part + spread / part;
  }
  real -= value(real) / slope(real);
  const double centre = (terms[0] - real) / 2;
  const Complex offset = std::sqrt(Complex(square(centre) - terms[1] + 2 * centre * real));

  std::array<Complex, 3> roots{real, centre + offset, centre - offset};
  for (Complex& root : roots) {
    root -= value(root) / slope(root);
    if (root.imag() == 0) root = root.real();  // since -0 would turn its logarithm the other way
    const double size = std::sqrt(std::norm(root));
    const double rounding = epsilon * (((size + bounds[0]) * size + bounds[1]) * size + bounds[2]);
    if (!(std::sqrt(std::norm(value(root))) + 2 * rounding <
          0.5 * noise * std::sqrt(std::norm(slope(root)))))
      return false;
  }
  // Newton's method may have led two of them to the same root.
  if (!(std::norm(roots[0] + roots[1] + roots[2] - terms[0]) < square(noise))) return false;
  exponents.insert(exponents.end(), roots.begin(), roots.end());
  return true;
}

}  // namespace

void Spectrum::clear() {
  floor = -infinity;
  exponents.clear();
  own_errors.clear();
  neutral.clear();
  noise = 0;
}

void Spectrum::add(Complex exponent, double error) {
  assert(own_errors.size() == exponents.size());
  exponents.push_back(exponent);
  own_errors.push_back(error);
}

void Spectrum::sort() {
  const auto precedes = [](Complex a, Complex b) {
    return a.real() != b.real() ? a.real() > b.real() : a.imag() > b.imag();
  };
  if (own_errors.empty()) return std::sort(exponents.begin(), exponents.end(), precedes);
  // By insertion, since they mostly come in order.
  for (Index k = 1; k < size(); ++k) {
    for (Index i = k; i > 0 && precedes(exponents[i], exponents[i - 1]); --i) {
      std::swap(exponents[i], exponents[i - 1]);
      std::swap(own_errors[i], own_errors[i - 1]);
    }
  }
}

Index Spectrum::slowest() const {
  return std::ranges::min_element(exponents, {}, [](Complex one) { return std::norm(one); }) -
         exponents.begin();
}

void Spectrum::set_slowest_aside() {
  if (size() < 2) return;
  const Index k = slowest();
  const Complex own = exponents[k];
  neutral.push_back(own);
  exponents.erase(exponents.begin() + k);
  if (!own_errors.empty()) own_errors.erase(own_errors.begin() + k);
  // Errors split a double zero into a pair, whose sum is still right.
  const auto partner = std::ranges::find(exponents, std::conj(own));
  if (own.imag() == 0 || partner == exponents.end()) return;
  *partner = 2 * own.real();
  sort();
}

Index Spectrum::unstable_count() const {
  Index count = 0;
  for (Index k = 0; k < size(); ++k) count += exponents[k].real() > error(k) ? 1 : 0;
  return count;
}

Index Spectrum::most_unstable_count() const {
  Index count = 0;
  for (Index k = 0; k < size(); ++k) count += exponents[k].real() >= -error(k) ? 1 : 0;
  return count;
}

Stability Spectrum::stability() const {
  if (unstable_count() > 0) return Stability::unstable;
  return exponents.empty() || most_unstable_count() > 0 ? Stability::undecided : Stability::stable;
}

void compute_eigenvalues(const Matrix& matrix, Spectrum& spectrum) {
  auto& exponents = spectrum.exponents;
  spectrum.clear();
  if (!matrix.allFinite()) return;
  double size = 0;
  if (matrix.rows() == 1) {
    size = std::abs(exponents.emplace_back(matrix(0, 0)).real());
  } else if (matrix.rows() == 2) {
    size = eigenvalues_of_two(matrix, exponents);
  } else {
    Matrix coupled = without_isolated(matrix, exponents);
    size = matrix.diagonal().lpNorm<Eigen::Infinity>();
    if (coupled.rows() == 2) {
      size = std::max(size, eigenvalues_of_two(coupled, exponents));
    } else if (coupled.rows() > 2) {
      balance(coupled);
      size = std::max(size, coupled.cwiseAbs().rowwise().sum().maxCoeff());
      const bool is_solved = (coupled.rows() == 3 &&
                              eigenvalues_of_three(coupled, relative_noise * size, exponents)) ||
                             eigenvalues_by_qr(coupled, exponents);
      if (!is_solved) return exponents.clear();
    }
  }
  spectrum.noise = relative_noise * size;
  spectrum.sort();
}

Matrix subspace_right_of(const Matrix& matrix, double edge, Index dimension) {
  assert(matrix.rows() == matrix.cols() && dimension <= matrix.rows());
  // Newton's iteration for the matrix sign function, which needs no eigenvectors and so has no
  // trouble with multiple eigenvalues (Higham, Functions of Matrices, chapter 5).
  const Index n = matrix.rows();
  Matrix sign = matrix - edge * Matrix::Identity(n, n);
  for (int pass = 0; pass < most_sign_iterations; ++pass) {
    const Matrix inverse = inverse_of(sign);
    if (!inverse.allFinite()) break;
    const bool has_converged = (inverse - sign).norm() < std::sqrt(epsilon) * sign.norm();
    const double speedup = std::sqrt(inverse.norm() / sign.norm());
    sign = (speedup * sign + inverse / speedup) / 2;
    if (has_converged) break;
  }
  return null_space(sign - Matrix::Identity(n, n), dimension);
}

}  // namespace furca::linalg
