#pragma once

#include <memory>
#include <vector>

#include "linalg/dense.hpp"
#include "linalg/sparse.hpp"
#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"

namespace furca::equilibria {

/// Marks the components of the state that are held at exactly zero, on an invariant axis or
/// plane. Their equations are left out, so the field needs no derivatives across it, and a branch
/// that crosses it does not make the system singular.
using ZeroComponents = std::vector<bool>;

/// Newton's system for an equilibrium in the unknowns [parameter, state], with one more row.
class BorderedJacobian {
 public:
  BorderedJacobian() = default;
  /// A copy has no factors.
  BorderedJacobian(const BorderedJacobian& other) : ties_(other.ties_) {}
  BorderedJacobian(BorderedJacobian&&) = default;
  BorderedJacobian& operator=(const BorderedJacobian&) = delete;
  BorderedJacobian& operator=(BorderedJacobian&&) = default;
  ~BorderedJacobian() = default;

  /// From the last linearisation of `evaluator`. `sizes` are those of the unknowns. Returns false
  /// if the matrix is singular or not finite.
  bool factor(const model::FieldEvaluator& evaluator, const ZeroComponents& zeros,
              const Vector& sizes, const Vector& row);
  /// From now on, a component that follows a leader does so in place of its own equation. So a
  /// branch stays in its subspace, and modes that leave that do not make the system singular.
  void tie(std::vector<model::Tie> ties) {
    ties_ = std::move(ties);
    sparse_solver_.reset();
  }

  /// The step that cancels `rates`, with `row . step = 0`.
  void correction(const Vector& rates, Vector& step);
  /// The direction of the branch, with `row . tangent = 1`.
  void tangent(Vector& tangent);
  /// The logarithm of the modulus of the determinant, up to a term that depends on the row.
  [[nodiscard]] double log_determinant() const {
    return sparse_solver_ ? sparse_solver_->log_determinant() : solver_.log_determinant();
  }

 private:
  bool factor_sparse(const model::FieldEvaluator& evaluator, const Vector& row);
  void solve(Vector& vector);

  std::vector<model::Tie> ties_;  // empty if there are none
  ZeroComponents zeros_;
  Vector sizes_;
  Matrix matrix_;
  linalg::DenseSolver solver_;

  // A full row would fill the sparse factors. They hold one unknown instead, and the solutions are
  // then moved along the tangent to satisfy the row.
  std::unique_ptr<linalg::SparseSolver<double>> sparse_solver_;
  Index held_ = 0;
  Vector values_;
  Vector row_;
  Vector tangent_;
};

}  // namespace furca::equilibria
