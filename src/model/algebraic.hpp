#pragma once

#include "model/definition.hpp"

// Algebraic equations 0 = g(x, z) of index 1, beside x' = f(x, z). They become part of an ordinary
// model, so all that furca does with one works with them too.
//
// If g is linear in z, then z is a formula, and becomes an observable. Otherwise z gets the rate at
// which g' = -relaxation g. That flow has the model's solutions, and no other that stays. Each has
// one more eigenvalue, -relaxation, for each equation. At an impasse the rate has a pole.
namespace furca::model {

[[nodiscard]] bool has_algebraic_equations(const Definition& model);

enum class AlgebraicUse {
  diagram,     ///< linear equations too keep their variables, if they may have an impasse
  picture,     ///< at one value of the parameters
  trajectory,  ///< the start must be solved
};

/// Leaves no algebraic equation, and solves for the initial values. Throws InputError for a higher
/// index, and for nonlinear equations whose solution would have to jump.
void resolve_algebraic(Definition& model, AlgebraicUse use);

}  // namespace furca::model
