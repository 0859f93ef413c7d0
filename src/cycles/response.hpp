#pragma once

#include <vector>

#include "cycles/tableau.hpp"
#include "flow/sampled_orbit.hpp"
#include "linalg/chain.hpp"
#include "model/evaluator.hpp"

namespace furca::cycles {

/// Linear boundary-value problems along a cycle: h' = A(t) h + g(t) with h(T) = mu h(0), where A is
/// the Jacobian. They are solved by Radau collocation, which suits any stiffness.
class Response {
 public:
  /// A function of time: a column for each node of the collocation.
  using Function = Eigen::MatrixXcd;

  /// What makes a problem regular if its multiplier is one of the cycle's: a multiple of `taken` is
  /// taken from the load, so that the products of the solution with `across` add up to `sum`.
  struct Border {
    Function taken;
    Function across;
    Complex sum = 0;
  };

  /// A step spans `stride` samples of `cycle`. The evaluator has the cycle's chart and parameters.
  Response(model::FieldEvaluator& evaluator, const flow::SampledOrbit& cycle, Index stride,
           const Tableau& radau);

  /// False if the field has no derivatives somewhere, or changes its piece.
  [[nodiscard]] bool is_valid() const { return is_valid_; }
  /// The cycle, and its velocity.
  [[nodiscard]] const Matrix& states() const { return states_; }
  [[nodiscard]] const Function& velocity() const { return velocity_; }

  /// A h.
  [[nodiscard]] Function times_jacobian(const Function& h) const;
  /// The root mean square over the period.
  [[nodiscard]] double size_of(const Function& h) const;

  /// `h` times each node's share of the period.
  [[nodiscard]] Function weighted(const Function& h) const { return h * shares_.asDiagonal(); }
  /// The border for a `mode`, which keeps the solution at right angles to it.
  [[nodiscard]] Border border_for(const Function& mode) const {
    return {mode, weighted(mode.conjugate())};
  }

  /// Changes to the transposed problems, or back. The solution y for a load r then has
  /// sum(y g) = sum(r h) for every load g and its solution h.
  void transpose();

  /// The solution of size 1 without a load, where `multiplier` is one of the cycle's.
  Function mode(Complex multiplier);
  /// Where it is not.
  Function solve(Complex multiplier, const Function& load);
  /// The multiple that the border takes, and the solution.
  std::pair<Complex, Function> solve(Complex multiplier, const Function& load,
                                     const Border& border);
  /// The same without a load, and of any size, where even the bordered problem is singular.
  std::pair<Complex, Function> mode(Complex multiplier, const Border& border);

 private:
  struct Step {
    linalg::DenseSolver solver;  // for the values at its nodes
    Matrix start_load;           // what its start adds to their equations
    Matrix by_start;
    Matrix to_end;
  };

  /// The `k`-th in the direction in which the problem runs.
  [[nodiscard]] Index step_at(Index k) const {
    return is_transposed_ ? std::ssize(steps_) - 1 - k : k;
  }
  [[nodiscard]] Eigen::Map<const ComplexVector> part_of(const Function& h, Index step) const {
    return {h.data() + step * stages_ * dimension_, stages_ * dimension_};
  }
  [[nodiscard]] Vector random_gap() const;
  void solve_in(Step& step, Vector& values) const;
  void link_steps();
  /// What `load` does at the nodes, if each step starts from 0.
  Function within_steps(const Function& load);
  std::pair<Complex, Function> close(Complex multiplier, const Function& load, const Border* border,
                                     const Vector& gap);

  Index dimension_;
  Index stages_;
  bool is_valid_ = true;
  bool is_transposed_ = false;
  Matrix states_;
  Function velocity_;
  Vector shares_;  // of the period, for each node
  std::vector<Matrix> jacobians_;
  std::vector<Step> steps_;
  linalg::Chain chain_;
};

}  // namespace furca::cycles
