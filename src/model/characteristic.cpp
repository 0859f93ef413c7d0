#include "model/characteristic.hpp"

#include <cmath>

namespace furca::model {

Characteristic::Characteristic(const FieldEvaluator& evaluator)
    : lags_(&evaluator.field().system().lags()),
      slopes_(evaluator.unfolded()->jacobian().topRows(evaluator.field().dimension())),
      delays_(evaluator.field().delays_at(evaluator.parameters()).col(0).cwiseMax(0)),
      felt_(delays_) {
  for (Index k = 0; k < delays_.size(); ++k) {
    if (slopes_.col(dimension() + k).isZero(0)) felt_[k] = 0;
  }
}

double Characteristic::longest_delay() const {
  return felt_.maxCoeff();
}

void Characteristic::write(Complex z, Eigen::MatrixXcd& value, Eigen::MatrixXcd& slope) const {
  const Index n = dimension();
  value = -slopes_.leftCols(n).cast<Complex>();
  value.diagonal().array() += z;
  slope.setIdentity(n, n);
  for (Index k = 0; k < delays_.size(); ++k) {
    const Complex factor = std::exp(-z * felt_[k]);
    const Index column = (*lags_)[k].component;
    for (Index i = 0; i < n; ++i) {
      value(i, column) -= slopes_(i, n + k) * factor;
      slope(i, column) += slopes_(i, n + k) * delays_[k] * factor;
    }
  }
}

Matrix Characteristic::moduli_at(double real) const {
  Matrix moduli = present().cwiseAbs();
  for (Index k = 0; k < delays_.size(); ++k)
    moduli.col((*lags_)[k].component) +=
        std::exp(-real * felt_[k]) * slopes_.col(dimension() + k).cwiseAbs();
  return moduli;
}

ComplexVector Characteristic::with_past(const ComplexVector& mode, Complex z) const {
  ComplexVector whole(slopes_.cols());
  whole.head(dimension()) = mode;
  for (Index k = 0; k < delays_.size(); ++k)
    whole[dimension() + k] = std::exp(-z * delays_[k]) * mode[(*lags_)[k].component];
  return whole;
}

}  // namespace furca::model
