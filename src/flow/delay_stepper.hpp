#pragma once

#include <vector>

#include "flow/history.hpp"
#include "linalg/dense.hpp"
#include "model/evaluator.hpp"

namespace furca::flow {

/// Steps of Radau collocation with delays, which suit any stiffness (Guglielmi and Hairer,
/// Computing 67, 2001). A lag that falls within the step itself is read from the step's own
/// polynomial, so a step may be far longer than a delay.
///
/// The error is that of the polynomial, on which later steps rely. It shows as a corner between one
/// polynomial and the next, and so does a kink that the history has left.
class DelayStepper {
 public:
  /// The last components of `unfolded` are lags of these `components`.
  DelayStepper(const model::Field& unfolded, std::vector<Index> components,
               const linalg::Tableau& radau);

  /// The field is never evaluated below `lower_bounds`, one for each component.
  void prepare(const VectorView& parameters, const VectorView& delays, const Vector& lower_bounds);

  /// Tries a step from `start`, at the end of `history`. Returns its error in multiples of
  /// `allowed`, which has one for each component; NaN if it cannot be solved.
  double attempt(const History& history, const Vector& start, double length, const Vector& allowed);
  /// The length to try after a step with that `error`.
  [[nodiscard]] double next_length(double error) const;
  /// The largest rate at `start`, in multiples of `allowed`; NaN if there is none.
  double pace(const History& history, const Vector& start, const Vector& allowed);

  /// Adds the last attempt to `history`, and moves `state` to its end, where it has `rates`.
  void accept(History& history, Vector& state, Vector& rates) const;
  /// The same for a perturbation with the history `own`, by the linearised equations.
  void accept_perturbation(History& own, Vector& perturbation);

 private:
  /// Sets `point_` at a `stage`, with the lags from before it read from `history`.
  void place(const History& history, const Vector& start, Index stage, bool is_bounded);
  bool evaluate_start(const History& history, const Vector& start);
  bool write_residuals(const History& history, const Vector& start, bool is_linearised);
  void write_jacobian(Index stage);

  const linalg::Tableau* tableau_;
  model::FieldEvaluator evaluator_;
  std::vector<Index> components_;
  Index dimension_;
  Vector delays_;
  Vector lower_bounds_;
  double length_ = 0;
  Vector point_;
  Matrix changes_;  // of each stage from the start
  Matrix entries_;  // of the Jacobian, at each stage
  Matrix system_;
  Vector residuals_;
  linalg::DenseSolver solver_;
};

}  // namespace furca::flow
