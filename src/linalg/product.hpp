#pragma once

#include <vector>

#include "linalg/algebra.hpp"
#include "linalg/spectrum.hpp"

namespace furca::linalg {

/// The eigenvalues of a long product of matrices, accurate even where they differ by hundreds of
/// orders of magnitude. Orthogonal iteration through the factors separates them into groups of
/// like size; only within a group are the factors multiplied, with the scale kept as a logarithm.
///
/// A sweep factorises A[k] Q[k] = Q[k + 1] R[k], so the product is similar to Q[0]' Q[last] times
/// the product of the R. The first of these, the turn, tends to be block triangular, with a block
/// for each group. This is the unshifted form of the periodic QR algorithm; see Lust, Improved
/// numerical Floquet multipliers, Int. J. Bifurcation and Chaos 11 (2001).
class MatrixProduct {
 public:
  void resize(Index factors, Index dimension);

  /// Factor 0 acts first.
  Eigen::Map<Matrix> factor(Index number) {
    return {&factors_[number * dimension_ * dimension_], dimension_, dimension_};
  }

  /// Writes the eigenvalues' logarithms, sorted; none if a factor is not finite.
  void log_eigenvalues(Spectrum& spectrum);

  /// The same from the plain product, at a fraction of the cost. Returns false unless rounding is
  /// harmless to all eigenvalues near the unit circle; tiny ones come out only as upper bounds.
  bool try_plain_product(Spectrum& spectrum);
  /// In a large product, multiplies out short runs of factors, which costs far less than to sweep
  /// them. It blurs only modes that fall by many digits within a run.
  void merge_factors();

 private:
  /// Returns the most by which the rounding errors on the way are magnified.
  template <class Size>
  double multiply_out(Size n);
  template <class Size>
  void sweep(Size n);
  template <class Size>
  void accumulate(Size n);
  /// Appends the eigenvalues of one group, and returns whether they are alike in size.
  bool add_group(Index first, Index size, Spectrum& spectrum);

  Index count_ = 0;
  Index dimension_ = 0;
  std::vector<double> factors_;
  Matrix basis_;  // kept from one product to the next, which is usually close to it
  Matrix start_;
  Matrix image_;
  Matrix turn_;
  // The triangular factors' product, each row scaled to stay within range.
  RowMajorMatrix triangle_;
  Matrix step_;
  Vector log_scales_;
  Vector scales_;
  Vector ratios_;  // of each row's exp(log_scales) to that of the row before
  Vector sizes_;
  Matrix group_;
  Spectrum group_spectrum_;
};

}  // namespace furca::linalg
