#include "equilibria/branch_point.hpp"

#include "continuation/signature.hpp"
#include "equilibria/eigenpair.hpp"

namespace furca::equilibria {

std::pair<std::optional<BranchPointForm>, std::optional<Criticality>> form_of_branch_point(
    const model::ScaledSystem& scaled, const model::FieldEvaluator& evaluator, Forms forms,
    const Vector& state, double error) {
  const double blur = continuation::error_margin * std::max(error, std::sqrt(epsilon));
  const double rate = evaluator.fastest_rate();
  const Eigenpair mode = eigenpair_of(evaluator, scaled.scales, 0);
  Index largest = 0;
  mode.right.cwiseAbs().cwiseQuotient(scaled.scales).maxCoeff(&largest);
  const Complex factor = scaled.scales[largest] / mode.right[largest];
  const ComplexVector null = factor * mode.right;

  forms.move_to(state, evaluator);
  const ComplexVector bend = forms.second(null, null);
  const ComplexVector across = bend - mode.share(bend) * mode.load;
  ComplexVector response = ComplexVector::Zero(state.size());
  if (state.size() > 1) {
    // Just beside the zero eigenvalue, the Jacobian can be inverted across its null vector.
    response = Resolvent(evaluator, scaled.scales, {0, std::sqrt(epsilon) * rate}).solve(across);
    response -= mode.share(load_of(evaluator, response, 0)) * mode.right;
  }
  const ComplexVector third = forms.third(null, null, null);
  const ComplexVector mixed = 3 * forms.second(null, response);
  const auto share_of = [&](const ComplexVector& load) {
    return (mode.share(load) / factor).real();
  };
  const auto terms_of = [&](const ComplexVector& load) {
    return mode.left.cwiseAbs().dot(load.cwiseAbs()) / std::abs(factor);
  };
  const double quadratic = share_of(bend);
  const double cubic = share_of(third + mixed);
  if (!std::isfinite(quadratic)) return {};
  const auto criticality_of = [](double coefficient) {
    return coefficient < 0 ? Criticality::supercritical : Criticality::subcritical;
  };
  if (std::abs(quadratic) <= blur * (terms_of(bend) + terms_of(third) + terms_of(mixed))) {
    if (!(std::abs(cubic) > blur * (terms_of(third) + terms_of(mixed)))) return {};
    return {BranchPointForm::pitchfork, criticality_of(cubic)};
  }
  double inwards = 0;
  for (Index i = 0; i < state.size(); ++i) {
    const auto [low, high] = scaled.system().variable(i).domain;
    const auto is_at = [&](double face) {
      return std::abs(state[i] - face) <= blur * scaled.scales[i];
    };
    const bool is_lowest = is_at(low) || (scaled.system().is_nonnegative(i) && is_at(0));
    const double share = (is_lowest ? 1 : is_at(high) ? -1 : 0) * null[i].real() / scaled.scales[i];
    if (std::abs(share) <= blur) continue;
    if (inwards * share < 0) return {BranchPointForm::transcritical, {}};
    inwards = share;
  }
  if (inwards == 0) return {BranchPointForm::transcritical, {}};
  return {BranchPointForm::transcritical, criticality_of(inwards * quadratic)};
}

}  // namespace furca::equilibria
