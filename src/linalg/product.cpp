#include "linalg/product.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/fixed_size.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::linalg {
namespace {

// Each sweep parts two eigenvalues by their ratio. Those still together after so many are a group.
constexpr int most_sweeps = 12;
constexpr double negligible_turn = 1e-13;  // the rounding of a sweep
// A group whose norm is below this is solved to 1e-14 however wide it is. It gets only a few more
// sweeps, and in a large product none.
constexpr double harmless_group = 1e-14 / epsilon;
constexpr int sweeps_for_harmless = 3;
constexpr Index largest_patient_dimension = 12;
// Of factors that each damp a mode by a few powers of e, this many leave it half of its digits.
constexpr Index most_merged = 4;
// The determinant gives the smallest eigenvalue if its logarithm is this far below the next.
constexpr double isolated_logarithm = 10;
// The plain product will do if its rounding is below what the discretisation leaves.
constexpr double plain_product_error = 1e-7;
// Against overflow and underflow: scales beyond the first pass into their logarithms, and ratios of
// them are cut off.
constexpr double largest_scale = 1e20;
constexpr double smallest_scale = 1e-20;
constexpr double largest_ratio = 1e200;
constexpr double smallest_ratio = 1e-200;
constexpr double largest_log_ratio = 300;
// The least ratio of eigenvalues that one group may hold; each loses that much of its accuracy.
constexpr double widest_group = 1e-6;
// Gram-Schmidt is accurate after one pass unless a column loses more than this share of its length.
constexpr double cancellation = 1e-2;
constexpr int most_orthogonalisations = 3;    // after which a column is zero, but for rounding
constexpr double stand_in_for_zero = 1e-100;  // its square is still a number

/// Makes a column that lies in the span of the `count` before it a tiny one, along the axis that is
/// furthest from them.
void replace_dependent(Index n, Index count, double* image) {
  Eigen::Map<Matrix> columns(image, n, n);
  Index axis = 0;
  if (count > 0) columns.leftCols(count).rowwise().squaredNorm().minCoeff(&axis);
  columns.col(count).setZero()[axis] = stand_in_for_zero;
}

/// Replaces the columns of `image` by orthonormal ones Q, and writes the R of image = Q R.
template <class Size>
void decompose(Size n, double* image, double* triangle) {
  for (Index j = 0; j < n; ++j) {
    double* const column = image + j * n;
    double* const shares = triangle + j * n;
    for (Index i = 0; i < j; ++i) shares[i] = 0;
    double length = 0;
    for (int pass = 0; pass <= most_orthogonalisations; ++pass) {
      double removed = 0;
      for (Index i = 0; i < j; ++i) {
        double share = 0;
#pragma omp simd reduction(+ : share)
        for (Index k = 0; k < n; ++k) share += image[i * n + k] * column[k];
#pragma omp simd
        for (Index k = 0; k < n; ++k) column[k] -= share * image[i * n + k];
        shares[i] += share;
        removed += share * share;
      }
      length = 0;
      for (Index k = 0; k < n; ++k) length += square(column[k]);
      if (length > square(cancellation) * removed) break;
      if (length == 0 || pass + 1 == most_orthogonalisations) replace_dependent(n, j, image);
    }
    shares[j] = length = std::sqrt(length);
    for (Index k = 0; k < n; ++k) column[k] *= 1 / length;
  }
}

}  // namespace

void MatrixProduct::resize(Index factors, Index dimension) {
  assert(factors > 0 && dimension > 0);
  count_ = factors;
  factors_.resize(factors * dimension * dimension);
  if (dimension != dimension_) basis_.resize(0, 0);
  dimension_ = dimension;
  image_.resize(dimension, dimension);
  step_.resize(dimension, dimension);
}

template <class Size>
void MatrixProduct::sweep(Size n) {
  // The product so far is basis * diag(scales * exp(log_scales)) * triangle, where the triangle
  // has a unit diagonal.
  triangle_.setIdentity(n, n);
  log_scales_.setZero(n);
  scales_.setOnes(n);
  ratios_.setOnes(n);
  for (Index number = 0; number < count_; ++number) {
    const double* const matrix = &factors_[number * n * n];
    for (Index j = 0; j < n; ++j) {
      double* const column = image_.data() + j * n;
      for (Index i = 0; i < n; ++i) column[i] = 0;
      for (Index k = 0; k < n; ++k) {
        const double weight = basis_.data()[j * n + k];
#pragma omp simd
        for (Index i = 0; i < n; ++i) column[i] += weight * matrix[k * n + i];
      }
    }
    decompose(n, image_.data(), step_.data());
    basis_.swap(image_);
    accumulate(n);
  }
  log_scales_ += scales_.array().log().matrix();
}

template <class Size>
void MatrixProduct::accumulate(Size n) {
  const double* const step = step_.data();
  double* const triangle = triangle_.data();
  bool is_extreme = false;
  for (Index i = 0; i < n; ++i) {
    double ratio = 1 / step[i * n + i];
    for (Index k = i + 1; k < n; ++k) {
      ratio *= ratios_[k] * scales_[k] / scales_[k - 1];
      if (ratio < smallest_ratio) break;
      const double weight = step[k * n + i] * std::min(ratio, largest_ratio);
#pragma omp simd
      for (Index j = k; j < n; ++j) triangle[i * n + j] += weight * triangle[k * n + j];
    }
  }
  for (Index i = 0; i < n; ++i) {
    scales_[i] *= step[i * n + i];
    is_extreme = is_extreme || scales_[i] > largest_scale || scales_[i] < smallest_scale;
  }
  if (!is_extreme) return;
  log_scales_ += scales_.array().log().matrix();
  scales_.setOnes();
  for (Index k = 1; k < n; ++k) {
    ratios_[k] = std::exp(std::min(log_scales_[k] - log_scales_[k - 1], largest_log_ratio));
  }
}

template <class Size>
double MatrixProduct::multiply_out(Size n) {
  sizes_.resize(count_);
  group_ = factor(0);
  for (Index number = 1; number < count_; ++number) {
    double size = 0;
    for (Index k = 0; k < n * n; ++k) size = std::max(size, std::abs(group_.data()[k]));
    sizes_[number] = size;
    // Stored by columns, the product's factors change places.
    multiply(n, group_.data(), n, &factors_[number * n * n], n, image_.data());
    group_.swap(image_);
  }
  // One generic vector, sent backwards, tells how large the rest of the product is.
  scales_.resize(n);
  ratios_.resize(n);
  for (Index i = 0; i < n; ++i) scales_[i] = std::sin(static_cast<double>(3 * i + 1));
  double worst = group_.lpNorm<Eigen::Infinity>();
  for (Index number = count_ - 1; number > 0; --number) {
    double size = 0;
    for (Index j = 0; j < n; ++j) {
      double sum = 0;
      for (Index i = 0; i < n; ++i) sum += factors_[(number * n + j) * n + i] * scales_[i];
      ratios_[j] = sum;
      size += std::abs(sum);
    }
    scales_.swap(ratios_);
    worst = std::max(worst, size * sizes_[number]);
  }
  return worst;
}

bool MatrixProduct::try_plain_product(Spectrum& spectrum) {
  const double error =
      epsilon * with_fixed_size(dimension_, [this](auto n) { return multiply_out(n); });
  if (!(error < plain_product_error) || !group_.allFinite()) return false;
  compute_eigenvalues(group_, spectrum);
  const double floor = std::max(error, std::numeric_limits<double>::min());
  for (Complex& value : spectrum.exponents)
    value = {std::log(std::max(std::abs(value), floor)), std::arg(value)};
  spectrum.sort();
  return !spectrum.exponents.empty();
}

bool MatrixProduct::add_group(Index first, Index size, Spectrum& spectrum) {
  const auto logs = log_scales_.segment(first, size);
  const double largest = logs.maxCoeff();
  group_.setZero(size, size);
  for (Index k = 0; k < size; ++k) {
    group_.noalias() += turn_.block(first, first + k, size, 1) * std::exp(logs[k] - largest) *
                        triangle_.block(first + k, first, 1, size);
  }
  if (size == 1) {
    spectrum.exponents.push_back(std::log(Complex(group_(0, 0))) + largest);
    return true;
  }
  compute_eigenvalues(group_, group_spectrum_);
  const double floor = epsilon * group_.norm();
  double least = infinity;
  for (const Complex value : group_spectrum_.exponents) {
    least = std::min(least, std::abs(value));
    spectrum.exponents.push_back(std::log(value == 0.0 ? floor : value) + largest);
  }
  return least * epsilon > widest_group * floor;
}

void MatrixProduct::merge_factors() {
  const Index n = dimension_;
  if (n <= largest_patient_dimension) return;
  Index kept = 0;
  for (Index number = 1, merged = 1; number < count_; ++number) {
    if (merged < most_merged && factor(kept).lpNorm<Eigen::Infinity>() < 1 / cancellation) {
      multiply_large(n, factor(kept).data(), n, factor(number).data(), n, image_.data());
      factor(kept) = image_;
      ++merged;
    } else {
      factor(++kept) = factor(number);
      merged = 1;
    }
  }
  count_ = kept + 1;
}

void MatrixProduct::log_eigenvalues(Spectrum& spectrum) {
  const Index n = dimension_;
  if (basis_.size() == 0 || !basis_.allFinite()) {
    Pseudorandom random;
    basis_ = Matrix::NullaryExpr(n, n, [&] { return random.between(-1, 1); });
    orthonormalise(basis_);
  }
  for (int pass = 0; pass < most_sweeps; ++pass) {
    start_ = basis_;
    with_fixed_size(n, [this](auto size) { sweep(size); });
    turn_.noalias() = start_.transpose().lazyProduct(basis_);
    spectrum.exponents.clear();
    if (!turn_.allFinite() || !log_scales_.allFinite()) return;
    bool is_accurate = true;
    for (Index first = 0, last = 0; last < n; ++last) {
      const auto below = turn_.block(last + 1, 0, n - last - 1, last + 1);
      if (last + 1 < n && below.lpNorm<Eigen::Infinity>() > negligible_turn) continue;
      const Index size = last + 1 - first;
      if (!add_group(first, size, spectrum)) {
        const double largest =
            log_scales_.segment(first, size).maxCoeff() + std::log(group_.norm());
        is_accurate = is_accurate && largest < std::log(harmless_group) &&
                      (pass >= sweeps_for_harmless || n > largest_patient_dimension);
      }
      first = last + 1;
    }
    if (is_accurate && std::ssize(spectrum.exponents) == n) break;
  }
  spectrum.sort();
  if (std::ssize(spectrum.exponents) != n) return spectrum.exponents.clear();
  // The determinant is known exactly, and gives the smallest one, which rounding hurts the most.
  if (n > 1 &&
      spectrum.exponents[n - 1].real() < spectrum.exponents[n - 2].real() - isolated_logarithm) {
    double remainder = log_scales_.sum();
    for (Index k = 0; k + 1 < n; ++k) remainder -= spectrum.exponents[k].real();
    spectrum.exponents[n - 1].real(std::min(remainder, spectrum.exponents[n - 2].real()));
  }
}

}  // namespace furca::linalg
