#include "curves/cycle_certificates.hpp"

#include <numbers>

#include "curves/certificates.hpp"
#include "cycles/crossing.hpp"

namespace furca::curves {
namespace {

using continuation::Certified;
using continuation::Event;
using continuation::Point;
using continuation::refuted;
using cycles::Critical;

// At a cusp the parameters' share of the tangent is below this.
constexpr double resting_parameters = 1e-5;
// A located multiplier is further than this from where it belongs only if it has jumped. A double
// one errs by the square root, and far more beside a loop.
constexpr double misplaced_multiplier = 0.01;
constexpr double misplaced_double = 0.5;

/// The bifurcation that the other multiplier of `test` makes at `point`.
Critical other_at(const CycleCurve& curve, const Point& point, Index test) {
  const std::vector<Complex> others = curve.critical().others_in(point.spectrum);
  const Index k = test - CycleCurve::first_modulus_test;
  const double argument = k < std::ssize(others) ? std::abs(others[k].imag()) : 0;
  if (argument < misplaced_multiplier) return {PointType::cycle_fold};
  if (std::numbers::pi - argument < misplaced_multiplier) return {PointType::period_doubling};
  return {PointType::torus, std::cos(argument)};
}

/// Nothing for two real multipliers at one place, which are a resonance.
std::optional<PointType> meeting_of(PointType one, PointType other) {
  const auto is = [=](PointType a, PointType b) {
    return (one == a && other == b) || (one == b && other == a);
  };
  using enum PointType;
  if (is(cycle_fold, period_doubling)) return fold_flip;
  if (is(cycle_fold, torus)) return fold_torus;
  if (is(cycle_branch_point, period_doubling)) return branch_flip;
  if (is(cycle_branch_point, torus)) return branch_torus;
  if (is(period_doubling, torus)) return flip_torus;
  if (is(torus, torus)) return double_torus;
  return std::nullopt;
}

/// A multiplier at 1 is a fold's, unless another branch crosses there.
Critical told_apart(CycleCurve& curve, const Point& point, Critical critical) {
  if (critical.type == PointType::cycle_fold &&
      branch_point_near(curve, point, vanishing_share * curve.orbit().small_step()))
    critical.type = PointType::cycle_branch_point;
  return critical;
}

Certified<CycleDegeneracy> check_resonance(CycleCurve& curve, const Event& event, Index test,
                                           CycleDegeneracy point) {
  if (test > 1) return point;
  const double angle = static_cast<double>(test) * std::numbers::pi;
  const auto is_there = [=](Complex exponent) {
    return std::hypot(exponent.real(), std::abs(exponent.imag()) - angle) < misplaced_double;
  };
  if (std::ranges::count_if(point.point.spectrum.exponents, is_there) < 2)
    return refuted("no multiplier is double there");
  point.other = curve.critical().type != PointType::torus
                    ? Critical{PointType::torus, std::cos(angle)}
                : test == 1 ? Critical{PointType::period_doubling}
                            : told_apart(curve, event.point(), {PointType::cycle_fold});
  return point;
}

Certified<CycleDegeneracy> check_meeting(CycleCurve& curve, const Event& event, Index test,
                                         CycleDegeneracy point) {
  if (!(std::abs(point.point.tests[test].value) < misplaced_multiplier))
    return refuted("the multiplier jumps there");
  point.other = told_apart(curve, event.point(), other_at(curve, point.point, test));
  const auto type = meeting_of(curve.critical().type, point.other->type);
  if (!type) return refuted("it is a resonance");
  point.type = *type;
  return point;
}

Certified<CycleDegeneracy> check_isola(CycleDegeneracy point) {
  cycles::Problem& orbit = point.problem->orbit();
  const Vector& x = point.point.x;
  if (point.problem->motion_of(point.point).norm() < resting_parameters)
    return refuted("the first parameter stops too");
  const auto step =
      orbit.linearise(x) ? step_to_crossing(orbit, x, Vector::Unit(x.size(), 1)) : std::nullopt;
  if (!step) return cycles::unsolved;
  point.type = step->is_extreme ? PointType::isola_centre : PointType::isola_merger;
  return point;
}

}  // namespace

PointType proposed_type(const CycleCurve& curve, const Event& event, Index test) {
  const PointType own = curve.critical().type;
  if (test < CycleCurve::first_modulus_test) return cycles::resonances.at(test);
  if (test < curve.cusp_test()) {
    return meeting_of(own, other_at(curve, event.point(), test).type)
        .value_or(own == PointType::period_doubling ? PointType::resonance_1_2
                                                    : PointType::resonance_1_1);
  }
  if (test == curve.cusp_test()) return PointType::cycle_cusp;
  if (test == curve.isola_test()) return PointType::isola_merger;
  return own == PointType::torus ? PointType::chenciner : PointType::generalized_period_doubling;
}

Certified<CycleDegeneracy> certify(CycleCurve& curve, const Event& event, Index test,
                                   double tolerance) {
  const PointType type = proposed_type(curve, event, test);
  const bool is_meeting = test >= CycleCurve::first_modulus_test && test < curve.cusp_test();
  if (is_meeting && type <= PointType::resonance_1_2)
    return refuted("a resonance has its own test");
  if (is_meeting && event.has(test - 1) && test > CycleCurve::first_modulus_test)
    return refuted("it is the second of a pair");
  // The coefficient has poles at resonances, and where another multiplier is 1.
  if (test >= curve.cusp_test() &&
      (event.tests.front() < test || is_pole(event, test) ||
       (test == curve.coefficient_test() && curve.critical().is_beside_resonance(event.point()))))
    return refuted("its test has a pole there");
  if (test == curve.cusp_test() && curve.critical().type != PointType::cycle_fold)
    return refuted("only folds have cusps");
  auto refined = cycles::refine(curve, event.point(), cycles::locating(event, test), tolerance);
  if (!refined ||
      refined->errors.cwiseQuotient(curve.scaled().widths()).maxCoeff() > cycles::unconverged_error)
    return cycles::unsolved;
  CycleDegeneracy point{std::move(*refined), type};
  if (test < CycleCurve::first_modulus_test)
    return check_resonance(curve, event, test, std::move(point));
  if (is_meeting) return check_meeting(curve, event, test, std::move(point));
  if (test == curve.isola_test()) return check_isola(std::move(point));
  if (test == curve.cusp_test() && curve.motion_of(point.point).norm() > resting_parameters)
    return refuted("the parameters turn sharply there, but do not stop");
  return point;
}

std::optional<Vector> branch_point_near(CycleCurve& curve, const Point& point, double reach) {
  // Any row will do that the curve of branch points does not keep.
  for (const Index held : {0, 1}) {
    if (auto x = crossing_near(curve.orbit(), point.x, Vector::Unit(point.x.size(), held), reach))
      return x;
  }
  return std::nullopt;
}

}  // namespace furca::curves
