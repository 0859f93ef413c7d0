#pragma once

#include <optional>

#include "linalg/dense.hpp"
#include "linalg/sparse.hpp"
#include "model/evaluator.hpp"

namespace furca::equilibria {

/// An eigenvalue with J right = value right, and J^T left = value left. In the model's units,
/// `right` has length 1, and the sum of the products of their entries is 1.
///
/// With delays, these are null vectors of the characteristic matrix, and the sum is taken with
/// `load`.
struct Eigenpair {
  Complex value;
  ComplexVector right;
  ComplexVector left;
  ComplexVector load;  ///< the matrix's derivative times `right`; without delays, `right` itself

  /// The share of this mode in `vector`.
  [[nodiscard]] Complex share(const ComplexVector& vector) const {
    return left.cwiseProduct(vector).sum();
  }
};

/// The Jacobian that `evaluator` last computed, in variables that are divided by `scales`.
Matrix scaled_jacobian(const model::FieldEvaluator& evaluator, const Vector& scales);

/// Solves (shift - J) x = b, for the Jacobian J that `evaluator` last computed. With delays, the
/// characteristic matrix takes the place of shift - J.
class Resolvent {
 public:
  /// `scales` are the sizes of the state's components.
  Resolvent(const model::FieldEvaluator& evaluator, const Vector& scales, Complex shift);

  /// NaN if the shift is an eigenvalue.
  ComplexVector solve(const ComplexVector& vector);
  ComplexVector solve_transposed(const ComplexVector& vector);

 private:
  Vector scales_;
  linalg::ComplexSolver solver_;
  std::optional<linalg::SparseSolver<Complex>> sparse_solver_;
  bool is_regular_ = false;
};

/// What Forms take for the perturbation exp(`exponent` t) `mode`: that, and then its lags.
ComplexVector with_past(const model::FieldEvaluator& evaluator, const ComplexVector& mode,
                        Complex exponent);

/// The derivative of the characteristic matrix at `exponent`, times `mode`.
ComplexVector load_of(const model::FieldEvaluator& evaluator, const ComplexVector& mode,
                      Complex exponent);

/// The mode of a known eigenvalue. Where that is multiple, each `variant` gives another.
Eigenpair eigenpair_of(const model::FieldEvaluator& evaluator, const Vector& scales,
                       Complex eigenvalue, int variant = 0);

/// The eigenvalue of the Jacobian that is nearest to `guess`, if that is close.
Complex rayleigh_quotient(const model::FieldEvaluator& evaluator, const Vector& scales,
                          Complex guess);

}  // namespace furca::equilibria
