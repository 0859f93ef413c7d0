#pragma once

#include "continuation/problem.hpp"
#include "curves/curvature.hpp"
#include "equilibria/bordered.hpp"
#include "equilibria/forms.hpp"
#include "model/scaled_system.hpp"
#include "systems/kind.hpp"

namespace furca::curves {

/// What is compiled once for all curves of equilibria of a system with two varied parameters.
/// Each curve evaluates a copy, so that they can be followed side by side.
struct Derivatives {
  explicit Derivatives(const model::Fields& fields)
      : curvature(fields.plain()), forms(fields.system()) {}

  Curvature curvature;
  equilibria::Forms forms;
};

/// Equilibria with a condition on them, in two parameters: a minimally augmented system. The
/// unknowns are the parameters, the state and any further ones, with one condition more than these.
/// See Govaerts, Numerical Methods for Bifurcations of Dynamical Equilibria (2000).
class EquilibriumCurve : public continuation::Problem {
 public:
  /// The tests. After these come the real parts of the eigenvalues that are not critical, in
  /// descending order. The last are one for each face and one for each switching surface.
  static constexpr Index takens_test = 0;
  static constexpr Index first_eigenvalue_test = 1;
  /// Vanishes where a curve of folds meets one of transcritical points, on either.
  [[nodiscard]] Index meeting_test() const {
    return first_eigenvalue_test + systems::mode_count(*scaled_);
  }
  /// Vanishes at a cusp of folds, a degenerate pitchfork or a Bautin point. It has poles where the
  /// earlier tests vanish.
  [[nodiscard]] Index coefficient_test() const { return meeting_test() + 1; }
  /// Vanishes where the first parameter does not move a fold.
  [[nodiscard]] Index isola_test() const { return meeting_test() + 2; }
  [[nodiscard]] Index first_face_test() const { return meeting_test() + 3; }
  [[nodiscard]] Index first_surface_test() const {
    return first_face_test() + std::ssize(scaled_->system().faces());
  }

  /// The eigenvalues at `point` without those that the condition holds on the imaginary axis.
  [[nodiscard]] virtual std::vector<Complex> other_eigenvalues(
      const continuation::Point& point) const = 0;

  [[nodiscard]] bool may_miss_eigenvalues() const { return may_miss_roots_; }
  /// For the next steps.
  void limit_step(double step);

  [[nodiscard]] const model::ScaledSystem& scaled() const { return *scaled_; }
  [[nodiscard]] const Derivatives& derivatives() const { return derivatives_; }
  model::FieldEvaluator& evaluator() { return evaluator_; }
  [[nodiscard]] auto state(const Vector& x) const { return x.segment(2, scaled_->dimension()); }

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 protected:
  /// `x` has the parameters and the state of a point of the curve; `extras` are the sizes of the
  /// further unknowns.
  EquilibriumCurve(const model::ScaledSystem& scaled, Derivatives derivatives, const Vector& x,
                   const Vector& extras);

  /// Fills the rows from `first` on, of `residual_` and of `matrix_`, the latter by the unknowns in
  /// their own units. `jacobian_` is ready, in scaled variables.
  virtual bool add_conditions(const Vector& x, Index first) = 0;
  /// Sets those of its own kind.
  virtual void add_tests(continuation::Point& point) = 0;

  /// The gradient of `left . (J right + P shift)`, for vectors and derivatives in scaled variables.
  /// P is by the parameters, in their own units.
  Vector gradient(const Vector& x, const Vector& left, const Vector& right,
                  const Vector& shift = Vector::Zero(2));

  const model::ScaledSystem* scaled_;
  Derivatives derivatives_;
  model::FieldEvaluator evaluator_;
  equilibria::ZeroComponents zeros_;
  Index own_surface_ = -1;  // on which the curve lies, so that it is no edge
  Vector sizes_;
  Matrix jacobian_;
  Matrix matrix_;  // its last row is left for the engine
  Vector residual_;

 private:
  linalg::DenseSolver solver_;
  bool may_miss_roots_ = false;
};

}  // namespace furca::curves
