#pragma once

#include <vector>

#include "model/evaluator.hpp"

namespace furca::model {

/// The characteristic matrix of a steady state with delays,
///
///     D(z) = z - A - sum of B[k] exp(-z tau[k]),
///
/// which is singular where a perturbation exp(z t) v solves the linearised equations.
class Characteristic {
 public:
  /// From the last linearisation of a field with delays. A negative delay counts as 0.
  explicit Characteristic(const FieldEvaluator& evaluator);

  [[nodiscard]] Index dimension() const { return slopes_.rows(); }
  [[nodiscard]] bool is_finite() const { return slopes_.allFinite() && delays_.allFinite(); }
  /// A, by the present state.
  [[nodiscard]] Matrix present() const { return slopes_.leftCols(dimension()); }
  /// Of the lags that any rate feels; 0 if there are none.
  [[nodiscard]] double longest_delay() const;

  /// D(z), and its derivative.
  void write(Complex z, Eigen::MatrixXcd& value, Eigen::MatrixXcd& slope) const;
  /// The moduli of A and of the delayed terms, added up, where z has this `real` part.
  [[nodiscard]] Matrix moduli_at(double real) const;
  /// `mode`, and then the value of each lag in exp(z t) `mode` at t = 0.
  [[nodiscard]] ComplexVector with_past(const ComplexVector& mode, Complex z) const;

 private:
  const std::vector<Lag>* lags_;
  Matrix slopes_;  // by the state, then by each lag
  Vector delays_;
  Vector felt_;  // the same, but 0 where no rate feels the lag
};

}  // namespace furca::model
