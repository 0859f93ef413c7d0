#pragma once

#include <array>
#include <memory>
#include <vector>

#include "expr/program.hpp"
#include "model/evaluator.hpp"

namespace furca::equilibria {

/// The exact derivatives of a field, from the second up to some order, along given directions.
/// With delays, a direction may go on with its lags; otherwise it has been the same in the past.
class Forms {
 public:
  explicit Forms(const model::System& system, int highest_order = 3);
  /// Up to the third, in the coordinates of its chart.
  explicit Forms(const model::Field& field);

  /// Takes the parameters and the modes from `evaluator`.
  void move_to(const VectorView& state, const model::FieldEvaluator& evaluator);

  /// B(u, v), and C(u, v, w).
  ComplexVector second(const ComplexVector& u, const ComplexVector& v);
  ComplexVector third(const ComplexVector& u, const ComplexVector& v, const ComplexVector& w);

  /// The derivative of the order that is the number of directions.
  ComplexVector evaluate(std::span<const ComplexVector* const> directions);

  /// The same at many states, each with its own directions, in the columns of these.
  Eigen::MatrixXcd evaluate_along(const Matrix& states, const model::FieldEvaluator& evaluator,
                                  std::span<const Eigen::MatrixXcd* const> directions) const;

 private:
  Forms(const model::System& system, expr::Program program);

  Index dimension_;
  std::vector<Index> sources_;  // for each component and then each lag, its component
  Index first_direction_;
  // Each order in turn, for its first directions. Copies share it.
  std::shared_ptr<const expr::Program> program_;
  expr::Evaluator<double> evaluator_;
};

}  // namespace furca::equilibria
