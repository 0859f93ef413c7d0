#include "cycles/normal_form.hpp"

#include <numbers>
#include <utility>

#include "cycles/response.hpp"

namespace furca::cycles {
namespace {

// Samples of the cycle in each interval of its mesh: to tell a sign, and to locate a zero. A step
// of the linear problems spans so many of them, and has so many stages.
constexpr Index sign_detail = 8;
constexpr Index zero_detail = 16;
constexpr Index samples_per_step = 4;
constexpr Index response_stages = 4;
// As shares of the terms: the error that the cycle's own leaves in the coefficient, and the largest
// with which it can be called zero.
constexpr double coefficient_rounding = 1e-8;
constexpr double largest_degenerate_error = 1e-6;
// The linear term counts this much among them, or the rounding of a linear mode would have a sign.
constexpr double linear_share = 1e-4;
// A pair of multipliers is critical only if its logarithm is this close to the imaginary axis.
constexpr double critical_distance = 0.05;

}  // namespace

continuation::Test NormalForm::compute(const flow::SampledOrbit& cycle, double argument,
                                       Index stride, Index stages) {
  using Function = Response::Function;
  if (std::isnan(argument)) return {};
  Response response(evaluator_, cycle, stride, Tableau::radau(stages));
  if (!response.is_valid()) return {};
  const auto form = [&](const auto&... directions) {
    return forms_.evaluate_along(response.states(), evaluator_, std::array{&directions...});
  };
  // Near the cycle, u = u0 + z v + conj(z v) + |z|^2 h11 + Re(z^2 h20) + Re(z^2 conj(z) h21), while
  // the phase runs at 1 + a |z|^2. At a doubling v is real and h20 is h11, which triples the load.
  const bool is_doubling = argument == std::numbers::pi;
  const Complex multiplier = is_doubling ? -1 : std::polar(1.0, argument);
  const Function v = response.mode(multiplier);
  const Function conjugate = v.conjugate();
  const auto [a, h11] =
      response.solve(1, form(v, conjugate), response.border_for(response.velocity()));
  const Function direct = form(v, v, conjugate);
  const Function slope = response.times_jacobian(v);
  const Function mean = form(h11, v) - a * slope;
  const Function harmonic =
      is_doubling ? mean : form(response.solve(multiplier * multiplier, form(v, v)), conjugate);
  const Complex twice =
      response.solve(multiplier, direct + 2 * mean + harmonic, response.border_for(v)).first;
  return {twice.real() / 2, response.size_of(direct) + response.size_of(mean) +
                                response.size_of(harmonic) +
                                linear_share * response.size_of(slope)};
}

continuation::Test NormalForm::coefficient(Scheme& scheme, const Vector& x, double argument) {
  flow::SampledOrbit cycle;
  scheme.sample(x, zero_detail, cycle);
  evaluator_.set_parameters(x.head(scheme.duration_index()));
  const continuation::Test found = compute(cycle, argument, samples_per_step, response_stages);
  return {found.value, std::max(coefficient_rounding, scheme.global_error()) * found.noise};
}

std::optional<Criticality> NormalForm::criticality(Scheme& scheme, const Vector& x,
                                                   double argument) {
  flow::SampledOrbit cycle;
  scheme.sample(x, sign_detail, cycle);
  evaluator_.set_parameters(x.head(scheme.duration_index()));
  // Most signs are plain with one step for each interval. Each try is held against the one before.
  continuation::Test found = compute(cycle, argument, sign_detail, response_stages - 1);
  double error = 0;
  for (const Index stride : {sign_detail, samples_per_step}) {
    const double before =
        std::exchange(found, compute(cycle, argument, stride, response_stages)).value;
    error = std::abs(found.value - before) + coefficient_rounding * found.noise;
    if (std::abs(found.value) > continuation::error_margin * error)
      return found.value < 0 ? Criticality::supercritical : Criticality::subcritical;
  }
  if (error <= largest_degenerate_error * found.noise) return Criticality::degenerate;
  return std::nullopt;
}

double critical_argument(PointType type, const linalg::Spectrum& spectrum) {
  if (type == PointType::period_doubling) return std::numbers::pi;
  double argument = not_a_number;
  double least = critical_distance;
  for (const Complex exponent : spectrum.exponents) {
    if (exponent.imag() > 0 && exponent.imag() < std::numbers::pi &&
        std::abs(exponent.real()) < least)
      std::tie(least, argument) = std::pair{std::abs(exponent.real()), exponent.imag()};
  }
  return argument;
}

}  // namespace furca::cycles
