#include "equilibria/bordered.hpp"

namespace furca::equilibria {

bool BorderedJacobian::factor(const model::Probe& probe, const Pins& pins, const Vector& sizes,
                              const Vector& row) {
  const Index n = std::ssize(pins);
  pins_ = pins;
  sizes_ = sizes;
  matrix_.setZero(n + 1, n + 1);
  for (Index j = 0; j <= n; ++j) matrix_(0, j) = row[j] * sizes[j];
  for (Index i = 0; i < n; ++i) {
    matrix_(i + 1, pins[i] ? i + 1 : 0) = pins[i] ? 1 : probe.by_parameters()(i, 0) * sizes[0];
    if (pins[i]) matrix_(0, i + 1) = 0;
  }
  const double* entry = probe.entries().data();
  for (const auto& [i, j] : probe.field().pattern()) {
    if (!pins[i] && !pins[j]) matrix_(i + 1, j + 1) = *entry * sizes[j + 1];
    ++entry;
  }
  return solver_.factor(matrix_);
}

void BorderedJacobian::correction(const Vector& rates, Vector& step) {
  step.resize(sizes_.size());
  step[0] = 0;
  for (Index i = 0; i < rates.size(); ++i) step[i + 1] = pins_[i] ? 0 : -rates[i];
  solver_.solve(step);
  step.array() *= sizes_.array();
}

void BorderedJacobian::tangent(Vector& tangent) {
  tangent = Vector::Unit(sizes_.size(), 0);
  solver_.solve(tangent);
  tangent.array() *= sizes_.array();
}

}  // namespace furca::equilibria
