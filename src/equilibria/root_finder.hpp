#pragma once

#include <optional>
#include <span>

#include "equilibria/bordered.hpp"

namespace furca::equilibria {

/// Finds equilibria from rough guesses. A guess or a result is [parameter, state]. A component
/// that is zero in the guess, on an invariant axis, stays zero.
class RootFinder {
 public:
  explicit RootFinder(const model::ScaledSystem& scaled);

  /// Gives the values of any varied parameters but the first.
  void hold_parameters(const VectorView& parameters) { parameters_ = parameters; }

  /// Damped Newton's method, with the parameter held.
  std::optional<Vector> damped(const Vector& guess, int most_iterations = 60);

  /// Newton's method on equations that are given a pole at each of `known`, so that it is driven
  /// away from them.
  std::optional<Vector> deflated(const Vector& guess, std::span<const Vector> known);

  /// Lets the parameter move too, by the shortest steps. That reaches a branch whatever part of
  /// the range it covers.
  std::optional<Vector> nearest(const Vector& guess);

 private:
  void begin(const Vector& guess);
  /// Evaluates the field at `x`; false if an equation in use has no value.
  bool evaluate(const Vector& x, bool with_derivatives);
  /// Sets `step_` to Newton's step from `x_`, and returns its scaled length; NaN if there is none.
  double newton_step();
  /// Where that step leads, unless it drifts there.
  [[nodiscard]] std::optional<Vector> root() const;
  /// Goes as far along `share` of the step as the field has a value.
  bool move(double share);
  [[nodiscard]] double length(const Vector& step) const;

  const model::ScaledSystem* scaled_;
  model::FieldEvaluator evaluator_;
  BorderedJacobian system_;
  ZeroComponents zeros_;
  std::vector<Index> phase_components_;
  Vector parameters_;
  Vector x_;
  Vector trial_;
  Vector sizes_;
  Vector row_;
  Vector step_;
  Vector next_step_;
};

}  // namespace furca::equilibria
