#include "equilibria/eigenpair.hpp"

#include "linalg/pseudorandom.hpp"
#include "model/characteristic.hpp"

namespace furca::equilibria {

Matrix scaled_jacobian(const model::FieldEvaluator& evaluator, const Vector& scales) {
  return scales.cwiseInverse().asDiagonal() * evaluator.jacobian() * scales.asDiagonal();
}

Resolvent::Resolvent(const model::FieldEvaluator& evaluator, const Vector& scales, Complex shift)
    : scales_(scales) {
  if (evaluator.unfolded() != nullptr) {
    Eigen::MatrixXcd value;
    Eigen::MatrixXcd slope;
    model::Characteristic(evaluator).write(shift, value, slope);
    is_regular_ = solver_.factor(scales.cwiseInverse().asDiagonal() * value * scales.asDiagonal());
    return;
  }
  if (scales.size() >= linalg::sparse_dimension) {
    ComplexVector values(evaluator.entries().size() + scales.size());
    values << -evaluator.scaled_entries(scales).cast<Complex>(),
        ComplexVector::Constant(scales.size(), shift);
    is_regular_ =
        sparse_solver_.emplace(scales.size(), evaluator.field().sparsity().with_diagonal())
            .factor(values);
    return;
  }
  Eigen::MatrixXcd matrix = shift * Eigen::MatrixXcd::Identity(scales.size(), scales.size());
  const double* entry = evaluator.entries().data();
  for (const auto& [row, column] : evaluator.field().pattern()) {
    matrix(row, column) -= *entry++ * scales[column] / scales[row];
  }
  is_regular_ = solver_.factor(matrix);
}

ComplexVector Resolvent::solve(const ComplexVector& vector) {
  if (!is_regular_) return vector * not_a_number;
  ComplexVector unitless = vector.cwiseQuotient(scales_);
  sparse_solver_ ? sparse_solver_->solve(unitless.data()) : solver_.solve(unitless);
  return unitless.cwiseProduct(scales_);
}

ComplexVector Resolvent::solve_transposed(const ComplexVector& vector) {
  if (!is_regular_) return vector * not_a_number;
  ComplexVector unitless = vector.cwiseProduct(scales_);
  sparse_solver_ ? sparse_solver_->solve_transposed(unitless.data())
                 : solver_.solve_transposed(unitless);
  return unitless.cwiseQuotient(scales_);
}

ComplexVector with_past(const model::FieldEvaluator& evaluator, const ComplexVector& mode,
                        Complex exponent) {
  return evaluator.unfolded() != nullptr
             ? model::Characteristic(evaluator).with_past(mode, exponent)
             : mode;
}

ComplexVector load_of(const model::FieldEvaluator& evaluator, const ComplexVector& mode,
                      Complex exponent) {
  if (evaluator.unfolded() == nullptr) return mode;
  Eigen::MatrixXcd value;
  Eigen::MatrixXcd slope;
  model::Characteristic(evaluator).write(exponent, value, slope);
  return slope.lazyProduct(mode);
}

Eigenpair eigenpair_of(const model::FieldEvaluator& evaluator, const Vector& scales,
                       Complex eigenvalue, int variant) {
  // Inverse iteration, with the shift a little off, since an exact one may be singular.
  constexpr double relative_offset = 1e-10;
  constexpr double least_offset = 1e-13;  // of the fastest rate
  const double offset =
      relative_offset * std::abs(eigenvalue) + least_offset * evaluator.fastest_rate();
  Resolvent resolvent(evaluator, scales, eigenvalue + (offset > 0 ? offset : relative_offset));

  Pseudorandom random(variant);
  const double imaginary = eigenvalue.imag() == 0 ? 0 : 1;
  Eigenpair mode{eigenvalue, ComplexVector(scales.size())};
  for (Index i = 0; i < scales.size(); ++i) {
    mode.right[i] = scales[i] * Complex(random.between(-1, 1), imaginary * random.between(-1, 1));
  }
  constexpr int passes = 3;
  for (int pass = 0; pass < passes; ++pass)
    mode.right = resolvent.solve(load_of(evaluator, mode.right, eigenvalue)).normalized();
  mode.left = mode.right.conjugate().cwiseQuotient(scales.cwiseAbs2());
  for (int pass = 0; pass < passes; ++pass)
    mode.left = resolvent.solve_transposed(mode.left).normalized();
  mode.load = load_of(evaluator, mode.right, eigenvalue);
  mode.left /= mode.share(mode.load);
  return mode;
}

Complex rayleigh_quotient(const model::FieldEvaluator& evaluator, const Vector& scales,
                          Complex guess) {
  const Eigenpair pair = eigenpair_of(evaluator, scales, guess);
  const model::FieldEvaluator* const unfolded = evaluator.unfolded();
  const model::FieldEvaluator& whole = unfolded != nullptr ? *unfolded : evaluator;
  const ComplexVector right = with_past(evaluator, pair.right, guess);
  Complex sum = guess - guess * pair.share(pair.right);
  const double* entry = whole.entries().data();
  for (const auto& [row, column] : whole.field().pattern())
    sum += pair.left[row] * *entry++ * right[column];
  return sum;
}

}  // namespace furca::equilibria
