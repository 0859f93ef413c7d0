#include "equilibria/bordered.hpp"

#include <cassert>

namespace furca::equilibria {
namespace {

bool is_tied(const std::vector<model::Tie>& ties, Index i) {
  return !ties.empty() && ties[i].leader != i;
}

/// Calls `put(row, column, value)` for each entry that belongs to the equations, always in one
/// order.
template <class Put>
void for_each_entry(const model::FieldEvaluator& evaluator, const ZeroComponents& zeros,
                    const std::vector<model::Tie>& ties, const Vector& sizes, Put put) {
  const double* entry = evaluator.entries().data();
  for (const auto& [i, j] : evaluator.field().pattern()) {
    put(i + 1, j + 1, zeros[i] || zeros[j] || is_tied(ties, i) ? 0 : *entry * sizes[j + 1]);
    ++entry;
  }
  for (Index i = 0; i < std::ssize(zeros); ++i) {
    const bool is_held = zeros[i] || is_tied(ties, i);
    if (is_tied(ties, i)) {
      const auto [leader, factor] = ties[i];
      put(i + 1, leader + 1, zeros[i] ? 0 : -factor * sizes[leader + 1] / sizes[i + 1]);
    }
    put(i + 1, i + 1, is_held ? 1 : 0);
    put(i + 1, 0, is_held ? 0 : evaluator.by_parameters()(i, 0) * sizes[0]);
  }
}

}  // namespace

bool BorderedJacobian::factor(const model::FieldEvaluator& evaluator, const ZeroComponents& zeros,
                              const Vector& sizes, const Vector& row) {
  const Index n = std::ssize(zeros);
  assert(sizes.size() == n + 1 && row.size() == n + 1);
  zeros_ = zeros;
  sizes_ = sizes;
  if (n >= linalg::sparse_dimension) return factor_sparse(evaluator, row);
  matrix_.setZero(n + 1, n + 1);
  for (Index j = 0; j <= n; ++j) matrix_(0, j) = j > 0 && zeros[j - 1] ? 0 : row[j] * sizes[j];
  for_each_entry(evaluator, zeros, ties_, sizes,
                 [this](Index i, Index j, double value) { matrix_(i, j) += value; });
  return solver_.factor(matrix_);
}

bool BorderedJacobian::factor_sparse(const model::FieldEvaluator& evaluator, const Vector& row) {
  // The unknown that is held must move along the branch at least this much, beside the largest.
  constexpr double least_share = 0.2;
  Index largest = 0;
  const double weight = row.cwiseProduct(sizes_).cwiseAbs().maxCoeff(&largest);
  if (!sparse_solver_ || std::abs(row[held_] * sizes_[held_]) < least_share * weight) {
    held_ = largest;
    std::vector<linalg::Entry> pattern{{0, held_}};
    for_each_entry(evaluator, zeros_, ties_, sizes_, [&](Index i, Index j, double /*value*/) {
      pattern.push_back({i, j});
    });
    sparse_solver_ = std::make_unique<linalg::SparseSolver<double>>(row.size(), pattern);
    values_.setOnes(std::ssize(pattern));
  }
  Index k = 0;
  for_each_entry(evaluator, zeros_, ties_, sizes_,
                 [&](Index /*i*/, Index /*j*/, double value) { values_[++k] = value; });
  if (!sparse_solver_->factor(values_)) return false;
  row_ = row;
  solve(tangent_ = Vector::Unit(row.size(), 0));
  tangent_ /= row.dot(tangent_);
  return tangent_.allFinite();
}

void BorderedJacobian::solve(Vector& vector) {
  sparse_solver_ ? sparse_solver_->solve(vector.data()) : solver_.solve(vector);
  vector.array() *= sizes_.array();
}

void BorderedJacobian::correction(const Vector& rates, Vector& step) {
  step.resize(sizes_.size());
  step[0] = 0;
  for (Index i = 0; i < rates.size(); ++i)
    step[i + 1] = zeros_[i] || is_tied(ties_, i) ? 0 : -rates[i];
  solve(step);
  if (sparse_solver_) step -= row_.dot(step) * tangent_;
}

void BorderedJacobian::tangent(Vector& tangent) {
  if (sparse_solver_) {
    tangent = tangent_;
  } else {
    solve(tangent = Vector::Unit(sizes_.size(), 0));
  }
}

}  // namespace furca::equilibria
