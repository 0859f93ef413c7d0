// Francis's double-shift QR algorithm; see Golub and Van Loan, Matrix Computations, sections 7.4
// and 7.5. Eigen's RealSchur keeps the whole Schur form up to date, which the eigenvalues do not
// need: it takes several times as long to run, and half a minute to compile.

#include "linalg/qr_algorithm.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace furca::linalg {
namespace {

// For each eigenvalue. Every so many sweeps without a split, an odd shift breaks a cycle.
constexpr Index most_francis_sweeps = 60;
constexpr Index sweeps_between_odd_shifts = 10;

/// Makes `h` zero below its subdiagonal, by Householder reflections.
void reduce_to_hessenberg(Matrix& h) {
  const Index n = h.rows();
  std::vector<double> products(n);
  for (Index k = 0; k + 2 < n; ++k) {
    double* const mirror = &h(0, k);
    double tail = 0;
    for (Index i = k + 2; i < n; ++i) tail += square(mirror[i]);
    if (tail > std::numeric_limits<double>::min()) {
      const double length = std::copysign(std::sqrt(tail + square(mirror[k + 1])), mirror[k + 1]);
      mirror[k + 1] += length;
      const double weight = 1 / (length * mirror[k + 1]);
      std::ranges::fill(products, 0);
      for (Index j = k + 1; j < n; ++j) {
        double* const column = &h(0, j);
        double along = 0;
#pragma omp simd reduction(+ : along)
        for (Index i = k + 1; i < n; ++i) along += mirror[i] * column[i];
#pragma omp simd
        for (Index i = k + 1; i < n; ++i) column[i] -= weight * along * mirror[i];
#pragma omp simd
        for (Index i = 0; i < n; ++i) products[i] += mirror[j] * column[i];
      }
      for (Index j = k + 1; j < n; ++j) {
        double* const column = &h(0, j);
#pragma omp simd
        for (Index i = 0; i < n; ++i) column[i] -= weight * mirror[j] * products[i];
      }
      mirror[k + 1] = -length;
    }
    std::fill(mirror + k + 2, mirror + n, 0.0);
  }
}

/// The first row of the block that ends at `last`, and that no negligible subdiagonal entry splits.
Index start_of_block(const Matrix& h, Index last) {
  // No entry was above 1 at first. The floor ends the iteration between zeros on the diagonal.
  constexpr double floor = square(epsilon);
  Index first = last;
  while (first > 0 && std::abs(h(first, first - 1)) >
                          std::max(floor, epsilon * (std::abs(h(first, first)) +
                                                     std::abs(h(first - 1, first - 1)))))
    --first;
  return first;
}

std::array<Complex, 2> eigenvalues_of_corner(const Matrix& h, Index last) {
  const double half = (h(last - 1, last - 1) - h(last, last)) / 2;
  const double coupling = h(last - 1, last) * h(last, last - 1);
  const double discriminant = square(half) + coupling;
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0) return {{{h(last, last) + half, root}, {h(last, last) + half, -root}}};
  const double far = half + std::copysign(root, half);
  return {h(last, last) + far, h(last, last) - (far == 0 ? 0 : coupling / far)};
}

/// Reflects `size` rows and columns from `k` on, within a block, so that `bulge` becomes a multiple
/// of the first axis.
template <Index size>
void reflect_bulge(Matrix& h, Index first, Index last, Index k, std::array<double, size> bulge) {
  double unit = 0;
  for (const double entry : bulge) unit += std::abs(entry);
  if (unit < std::numeric_limits<double>::min()) return;
  double length = 0;
  for (double& entry : bulge) length += square(entry *= 1 / unit);
  length = std::copysign(std::sqrt(length), bulge[0]);
  bulge[0] += length;
  const double weight = 1 / (length * bulge[0]);
  const auto reflect = [bulge, weight](double* line, Index stride) {
    double along = bulge[0] * line[0] + bulge[1] * line[stride];
    if constexpr (size == 3) along += bulge[2] * line[2 * stride];
    along *= weight;
    line[0] -= along * bulge[0];
    line[stride] -= along * bulge[1];
    if constexpr (size == 3) line[2 * stride] -= along * bulge[2];
  };
  for (Index i = 0; i < size && k > first; ++i) h(k + i, k - 1) = i == 0 ? -length * unit : 0;
  const Index n = h.rows();
  double* const entries = h.data();
  for (Index j = k; j <= last; ++j) reflect(entries + j * n + k, 1);
  const Index lowest = std::min(last, k + size);
#pragma omp simd
  for (Index i = first; i <= lowest; ++i) reflect(entries + k * n + i, n);
}

/// One implicit step on a block, with two shifts that are real or conjugate.
void francis_sweep(Matrix& h, Index first, Index last, const std::array<Complex, 2>& shifts) {
  const double top = h(first, first);
  const double below = h(first + 1, first);
  const Complex one = top - shifts[0];
  const Complex other = top - shifts[1];
  reflect_bulge<3>(
      h, first, last, first,
      {one.real() * other.real() - one.imag() * other.imag() + below * h(first, first + 1),
       below * (one.real() + (h(first + 1, first + 1) - shifts[1].real())),
       below * h(first + 2, first + 1)});
  for (Index k = first + 1; k + 1 < last; ++k)
    reflect_bulge<3>(h, first, last, k, {h(k, k - 1), h(k + 1, k - 1), h(k + 2, k - 1)});
  reflect_bulge<2>(h, first, last, last - 1, {h(last - 1, last - 2), h(last, last - 2)});
}

}  // namespace

bool eigenvalues_by_qr(const Matrix& matrix, std::vector<Complex>& eigenvalues) {
  if (!matrix.allFinite()) return false;
  const double scale = std::max(matrix.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  Matrix h = matrix / scale;
  reduce_to_hessenberg(h);
  Index sweeps_left = most_francis_sweeps * h.rows();
  Index sweeps = 0;
  for (Index last = h.rows() - 1; last >= 0;) {
    const Index first = start_of_block(h, last);
    if (first + 1 >= last) {
      if (first == last) {
        eigenvalues.emplace_back(scale * h(last, last));
      } else {
        for (const Complex value : eigenvalues_of_corner(h, last))
          eigenvalues.push_back(scale * value);
      }
      last = first - 1;
      sweeps = 0;
      continue;
    }
    if (--sweeps_left < 0) return false;
    std::array<Complex, 2> shifts = eigenvalues_of_corner(h, last);
    if (++sweeps % sweeps_between_odd_shifts == 0) {
      const double size = std::abs(h(last, last - 1)) + std::abs(h(last - 1, last - 2));
      shifts[0] = h(last, last) + std::polar(size, static_cast<double>(sweeps));
      shifts[1] = std::conj(shifts[0]);
    }
    francis_sweep(h, first, last, shifts);
  }
  return true;
}

}  // namespace furca::linalg
