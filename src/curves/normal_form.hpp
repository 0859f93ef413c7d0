#pragma once

#include <map>
#include <string>

#include "model/evaluator.hpp"

namespace furca::curves {

using Coefficients = std::map<std::string, double>;

// The formulas are those of Kuznetsov, Numerical normalization techniques for all codim 2
// bifurcations of equilibria in ODE's, SIAM J. Numer. Anal. 36 (1999). B and C are the field's
// second and third derivatives, and q and p the right and left eigenvectors.
//
// Each takes an evaluator that was last linearised at `state`. The critical eigenvector has length
// 1 in the model's units, and where it is real its largest component is positive. The formulas do
// not hold with delays, and the coefficients are then left out.

/// c of w' = c w^3.
Coefficients cusp_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                               const Vector& scales);

/// a and b of w'' = a w^2 + b w w'.
Coefficients takens_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                                 const Vector& scales);

/// The frequency omega, and l2 = Re c2 / omega of w' = i omega w + c1 w |w|^2 + c2 w |w|^4.
Coefficients bautin_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                                 const Vector& scales, double frequency);

}  // namespace furca::curves
