#include "connections/equilibrium.hpp"

#include "equilibria/eigenpair.hpp"
#include "equilibria/problem.hpp"
#include "linalg/dense.hpp"
#include "systems/kind.hpp"

namespace furca::connections {

bool Equilibrium::is_saddle() const {
  const Index unstable = unstable_count();
  return unstable > 0 && unstable < std::ssize(spectrum.exponents) &&
         leading_stable().real() < -spectrum.noise;
}

bool is_same(const model::ScaledSystem& scaled, const Equilibrium& a, const Equilibrium& b) {
  const auto signature_of = [&](const Equilibrium& equilibrium) {
    Vector x = Vector::Zero(scaled.parameter_count() + scaled.dimension());
    x.tail(scaled.dimension()) = equilibrium.state;
    continuation::Signature signature;
    equilibria::sign_equilibrium(scaled, x, signature);
    return signature;
  };
  return is_same(signature_of(a), signature_of(b));
}

EquilibriumFinder::EquilibriumFinder(const model::ScaledSystem& scaled)
    : scaled_(&scaled), evaluator_(scaled.fields->plain()), finder_(scaled) {}

std::optional<Equilibrium> EquilibriumFinder::near(const VectorView& guess,
                                                   const VectorView& parameters, double reach) {
  constexpr int most_iterations = 30;     // enough for the linear convergence next to a fold
  constexpr double rounded_zero = 1e-12;  // what Newton's method leaves of a scaled zero
  const Index n = scaled_->dimension();
  Vector start(n + 1);
  start << parameters[0], guess;
  finder_.hold_parameters(parameters);
  const auto root = finder_.damped(start, most_iterations);
  if (!root || scaled_->distance(root->tail(n), guess) > reach) return std::nullopt;

  Equilibrium equilibrium{root->tail(n)};
  for (Index i = 0; i < n; ++i) {
    const bool is_zero = std::abs(equilibrium.state[i]) < rounded_zero * scaled_->scales[i];
    if (is_zero && scaled_->system().has_invariant_axis(i)) equilibrium.state[i] = 0;
  }
  evaluator_.set_parameters(parameters);
  evaluator_.choose_modes(equilibrium.state);
  evaluator_.linearise(equilibrium.state);
  equilibrium.jacobian = equilibria::scaled_jacobian(evaluator_, scaled_->scales);
  linalg::compute_eigenvalues(equilibrium.jacobian, equilibrium.spectrum);
  if (!systems::kind_of(*scaled_).find_roots(evaluator_, equilibrium.spectrum)) return std::nullopt;

  equilibrium.drift.setZero(n, parameters.size());
  linalg::DenseSolver solver;
  if (!solver.factor(equilibrium.jacobian)) return equilibrium;
  for (Index k = 0; k < parameters.size(); ++k) {
    Vector change = -evaluator_.by_parameters().col(k).cwiseQuotient(scaled_->scales);
    solver.solve(change);
    equilibrium.drift.col(k) = change.cwiseProduct(scaled_->scales);
  }
  return equilibrium;
}

}  // namespace furca::connections
