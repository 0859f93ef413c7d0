#include "cycles/certificates.hpp"

#include <numbers>

#include "cycles/crossing.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/revolutions.hpp"

namespace furca::cycles {
namespace {

using continuation::Certified;
using continuation::Event;
using continuation::refuted;
using continuation::Rejection;

// Errors split a double real multiplier into a pair with about this argument.
constexpr double split_argument = 1e-3;
// A located multiplier is further than this from where it belongs only if it has jumped.
constexpr double jumped_multiplier = 0.01;
// Among canards a multiplier moves so fast that it may be this far off at the closest point.
constexpr double steep_multiplier = 0.9;
// The sign of a smaller slope of the parameter may be that of rounding.
constexpr double clear_slope = 1e-11;
// A multiplier is linear over a move of this size, which is far above its noise.
constexpr double probing_move = 2e-3;

bool has_argument(Complex exponent, double argument) {
  return std::abs(std::abs(exponent.imag()) - argument) < split_argument;
}

/// A multiplier that stays positive may pass 1 exponentially fast, as on a canard. Its logarithm is
/// then the test that is nearly linear.
Index test_of_fold(const Event& event) {
  const auto& before = event.root.left.point->spectrum.exponents;
  const auto& after = event.root.right.point->spectrum.exponents;
  for (std::size_t k = 0; before.size() > 1 && k < std::min(before.size(), after.size()); ++k) {
    if (before[k].imag() == 0 && after[k].imag() == 0 && before[k].real() * after[k].real() < 0)
      return Problem::first_modulus_test + static_cast<Index>(k);
  }
  return Problem::fold_test;
}

bool turns_clearly(const Event& event, const model::ScaledSystem& scaled) {
  const double before = event.root.left.point->tangent[0] / scaled.width();
  const double after = event.root.right.point->tangent[0] / scaled.width();
  return before * after < 0 && std::min(std::abs(before), std::abs(after)) > clear_slope;
}

/// On a canard a finer mesh may move a fold far along the branch, and its parameter not at all. It
/// is certain if its multiplier is positive, and surely on different sides of 1 beside it.
Certified<Refined<Problem>> fold_on_canard(Problem& problem, const Event& event, Index test,
                                           double tolerance) {
  if (test == Problem::fold_test || !event.root.left.point->tests[test].is_decided() ||
      !event.root.right.point->tests[test].is_decided())
    return unsolved;
  auto refined = refine(problem, event.point(), staying(), tolerance);
  if (!refined || refined->errors[0] > tolerance * problem.scaled().width()) return unsolved;
  refined->point.spectrum.exponents.clear();
  return std::move(*refined);
}

Candidate fold_at(const Event& event) {
  return {PointType::cycle_fold, test_of_fold(event)};
}

/// The zero of the candidate's test.
Certified<Refined<Problem>> solve_test(Problem& problem, const Event& event,
                                       const Candidate& candidate, double tolerance,
                                       bool is_regular = false) {
  const Index test = candidate.test;
  auto refined =
      refine(problem, event.point(),
             is_regular ? homing(test, slope_between(test, event.root.left, event.root.right))
                        : locating(event, test),
             tolerance);
  if (candidate.type == PointType::cycle_fold &&
      (!refined || refined->errors[0] > tolerance * problem.scaled().width())) {
    if (auto on_canard = fold_on_canard(problem, event, candidate.test, tolerance))
      return on_canard;
  }
  if (!refined || refined->errors[0] > unconverged_error * problem.scaled().width())
    return unsolved;
  const linalg::Spectrum& spectrum = refined->point.spectrum;
  if (candidate.type == PointType::cycle_branch_point && !spectrum.neutral.empty()) {
    // Within its own distance from 1, the neutral multiplier cannot be told from the critical one.
    const continuation::Point& left = *event.root.left.point;
    const continuation::Point& right = *event.root.right.point;
    refined->errors[0] += 2 * std::abs(spectrum.neutral[0]) * std::abs(right.x[0] - left.x[0]) /
                          (distance_from(left.spectrum, 1) + distance_from(right.spectrum, 1));
  }
  if (candidate.type == PointType::cycle_branch_point &&
      distance_from(spectrum, 1) > jumped_multiplier)
    return refuted("no multiplier is 1 there");
  const bool doubles = candidate.type == PointType::period_doubling;
  if (!spectrum.is_positive && (doubles || candidate.type == PointType::cycle_fold) &&
      distance_from(spectrum, doubles ? -1 : 1) > steep_multiplier) {
    // Nor can that of one that stays positive. Otherwise only the branch's turning shows that it
    // has passed through 1, and through -1 right after, and not through a pole.
    const bool stays_positive = !doubles && candidate.test != Problem::fold_test;
    if (!stays_positive && !turns_clearly(event, problem.scaled()))
      return Rejection{"its multiplier passes faster than rounding resolves"};
    refined->point.spectrum.exponents.clear();
  }
  if (candidate.type == PointType::torus) {
    if (spectrum.exponents.empty()) return unsolved;
    const Complex exponent = spectrum.exponents[candidate.test - Problem::first_modulus_test];
    if (exponent.imag() == 0 || std::abs(exponent.imag()) == std::numbers::pi)
      return refuted("the multipliers are real there");
    if (std::abs(exponent.real()) > jumped_multiplier) return refuted("the multipliers jump there");
  }
  return std::move(*refined);
}

}  // namespace

std::vector<Candidate> candidates_at(const Event& event) {
  std::vector<Candidate> found;
  Candidate through_one{PointType::cycle_branch_point, Problem::branch_test, 0};
  Candidate through_minus_one{PointType::period_doubling, Problem::doubling_test, 0};
  const auto& exponents = event.point().spectrum.exponents;
  for (Index k = std::ssize(exponents); k-- > 0;) {
    const Index test = Problem::first_modulus_test + k;
    if (!event.has(test)) continue;
    const bool is_negative = has_argument(exponents[k], std::numbers::pi);
    if (is_negative || has_argument(exponents[k], 0)) {
      Candidate& real = is_negative ? through_minus_one : through_one;
      // The product of an even number of them keeps its sign.
      if (++real.multiplicity > 1 && !event.has(real.test)) real.test = test;
    } else if (exponents[k].imag() > 0 || !event.has(test - 1)) {
      // The first of a pair shows no change of sign if it has just been at 1, at a fold.
      found.push_back({PointType::torus, test});
    }
  }
  if (event.has(Problem::fold_test) && !event.has(Problem::branch_test))
    found.push_back(fold_at(event));
  for (Candidate real : {through_minus_one, through_one}) {
    real.multiplicity = std::max(real.multiplicity, 1);
    if (event.has(real.test)) found.push_back(real);
  }
  return found;
}

Certified<Bifurcation> certify(Problem& problem, const Event& event, const Candidate& candidate,
                               double tolerance) {
  const auto as = [](Certified<Refined<Problem>> refined,
                     PointType type) -> Certified<Bifurcation> {
    if (!refined) return refined.rejection;
    return Bifurcation{std::move(*refined), type};
  };
  const bool is_fold = candidate.type == PointType::cycle_fold;
  if (candidate.type == PointType::cycle_branch_point && candidate.multiplicity == 1 &&
      event.has(Problem::fold_test) && problem.stays_regular(event.point()))
    return as(solve_test(problem, event, {candidate.type, Problem::fold_test}, tolerance, true),
              candidate.type);
  // The system for a crossing is regular only if one multiplier is 1.
  if ((!is_fold &&
       (candidate.type != PointType::cycle_branch_point || candidate.multiplicity > 1)) ||
      !event.point().spectrum.neutral.empty())
    return as(solve_test(problem, event, candidate, tolerance), candidate.type);

  auto crossing = solve_crossing(problem, event.point(), tolerance);
  if (crossing && distance_from(crossing->point.spectrum, 1) > jumped_multiplier)
    crossing = refuted("no multiplier is 1 there");
  // A growing mode can change the determinant's sign on the same step as a fold.
  if (!is_fold && !(crossing.rejection.is_refuted && event.has(Problem::fold_test))) {
    // The unfolding has no simple saddle where the branches touch.
    if (crossing.rejection.is_refuted) crossing = solve_test(problem, event, candidate, tolerance);
    return as(std::move(crossing), candidate.type);
  }
  auto fold = solve_test(problem, event, fold_at(event), tolerance);
  // A mesh that lacks the symmetry of a pitchfork or a doubling makes one of its sides fold.
  const bool is_crossing =
      crossing &&
      (!fold || std::abs(fold->point.x[0] - crossing->point.x[0]) <=
                    continuation::error_margin * (fold->errors[0] + crossing->errors[0]));
  return is_crossing ? as(std::move(crossing), PointType::cycle_branch_point)
                     : as(std::move(fold), PointType::cycle_fold);
}

double doubling_window(const Event& event, const Refined<Problem>& refined) {
  const continuation::Point& point = refined.point;
  if (point.spectrum.exponents.empty()) return 0;
  constexpr Index test = Problem::doubling_test;
  // The event's slope is a secant over a good part of a step, so it only says how far to look.
  double slope = continuation::slope_between(test, event.root.left, event.root.right);
  const continuation::Sample centre{0, &point};
  continuation::Segment segment(*refined.problem);
  segment.begin(point.tangent);
  const double step = std::min(probing_move / std::abs(slope), refined.problem->small_step());
  if (const auto beside = segment.solve(step, centre, centre))
    slope = continuation::slope_between(test, centre, *beside);
  return std::abs(point.tangent[0] / slope);
}

Certified<Refined<Problem>> solve_at(Problem& problem, const continuation::Point& point,
                                     const continuation::Level& level, double tolerance) {
  const auto offset = [level](Discretised& finer, const Vector& x) {
    return dynamic_cast<Problem&>(finer).measure(x, level.component) - level.value;
  };
  auto refined =
      refine(problem, point,
             level.is_derived ? meeting(offset) : holding(level.component, level.value), tolerance);
  if (!refined) return unsolved;
  if (single_revolution(problem.scaled(), refined->problem->sampled_finely(refined->point.x),
                        refined_accuracy))
    return refuted("it goes round twice");
  return std::move(*refined);
}

}  // namespace furca::cycles
