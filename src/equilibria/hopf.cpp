#include "equilibria/hopf.hpp"

namespace furca::equilibria {

// With A q = i omega q, and the left eigenvector p scaled to p . q = 1 (Kuznetsov, Elements of
// Applied Bifurcation Theory, section 5.4):
//   l1 = Re p . (C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i omega - A)^-1 B(q, q))) / 2 omega
Lyapunov first_lyapunov(const model::FieldEvaluator& evaluator, Forms& forms, const Vector& scales,
                        const Eigenpair& mode) {
  const double frequency = mode.value.imag();
  const ComplexVector q = with_past(evaluator, mode.right, {0, frequency});
  const ComplexVector conjugate = q.conjugate();
  // The cycle's second harmonic, and the shift of its mean.
  const ComplexVector harmonic = with_past(
      evaluator, Resolvent(evaluator, scales, {0, 2 * frequency}).solve(forms.second(q, q)),
      {0, 2 * frequency});
  const ComplexVector shift = Resolvent(evaluator, scales, 0).solve(forms.second(q, conjugate));

  const std::array<ComplexVector, 3> terms{forms.third(q, q, conjugate), 2 * forms.second(q, shift),
                                           forms.second(conjugate, harmonic)};
  double sum = 0;
  double size = 0;
  for (const ComplexVector& term : terms) {
    sum += mode.share(term).real();
    size += mode.left.cwiseAbs().dot(term.cwiseAbs());
  }
  // Where every term is itself rounding noise, the measure is a term of size 1 in scaled variables.
  const double unit = frequency * mode.right.cwiseQuotient(scales).squaredNorm();
  constexpr double eigenvector_error = 1e-10;  // what inverse iteration leaves
  constexpr double state_error = 1e-12;
  return {sum / (2 * frequency), (eigenvector_error * size + state_error * unit) / (2 * frequency)};
}

}  // namespace furca::equilibria
