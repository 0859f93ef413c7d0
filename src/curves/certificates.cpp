#include "curves/certificates.hpp"

#include <functional>

#include "continuation/corrector.hpp"

namespace furca::curves {
namespace {

using continuation::Certified;
using continuation::Event;
using continuation::Point;
using continuation::refuted;

constexpr continuation::Rejection has_pole = refuted("its test has a pole there");
constexpr continuation::Rejection not_simple = refuted("a second eigenvalue vanishes there");

Degeneracy at(const Event& event, PointType type) {
  return {type, event.point(), event.root.uncertainty};
}

Certified<Degeneracy> certify_takens(EquilibriumCurve& curve, const Event& event) {
  if (is_pole(event, EquilibriumCurve::takens_test)) return has_pole;
  Degeneracy takens = at(event, PointType::bogdanov_takens);
  curve.linearise(takens.point.x);
  takens.coefficients =
      takens_coefficients(curve.evaluator(), curve.state(takens.point.x), curve.scaled().scales);
  return takens;
}

/// Where further eigenvalues reach the imaginary axis: `of_pair` if they are complex.
Certified<Degeneracy> certify_crossing(const EquilibriumCurve& curve, const Event& event,
                                       PointType of_pair, std::optional<PointType> of_zero) {
  const Index test = event.tests.front();
  const std::vector<Complex> others = curve.other_eigenvalues(event.point());
  const Index number = test - EquilibriumCurve::first_eigenvalue_test;
  if (number >= std::ssize(others)) return has_pole;
  const double frequency = std::abs(others[number].imag());
  if (event.root.at.is_interpolated || !event.has(test + 1) ||
      frequency <= event.point().tests[test].noise) {
    if (!of_zero) return refuted("its two zero eigenvalues have two eigenvectors");
    return at(event, *of_zero);
  }
  Degeneracy crossing = at(event, of_pair);
  crossing.frequency = frequency;
  return crossing;
}

/// Whether `size` is far less at `event` than on either side.
bool vanishes(const Event& event, const std::function<double(const Point&)>& size) {
  return size(event.point()) <=
         vanishing_share * std::min(size(*event.root.left.point), size(*event.root.right.point));
}

/// Three equilibria merge where the quadratic coefficient vanishes. On an invariant face, that is a
/// threshold which turns from forward to backward.
Degeneracy triple_point(ZeroCurve& curve, Degeneracy point) {
  const model::ScaledSystem& scaled = curve.scaled();
  const Vector state = curve.state(point.point.x);
  std::vector<Index> zeros;
  for (Index i = 0; i < state.size(); ++i) {
    if (std::abs(state[i]) < std::sqrt(epsilon) * scaled.scales[i]) zeros.push_back(i);
  }
  const bool is_on_face = !scaled.system().invariant_subset(zeros).empty();
  point.type = is_on_face ? PointType::degenerate_transcritical : PointType::cusp;
  curve.linearise(point.point.x);
  point.coefficients = cusp_coefficients(curve.evaluator(), state, scaled.scales);
  return point;
}

}  // namespace

bool is_pole(const Event& event, Index test) {
  const double nearby =
      std::min(std::abs(event.root.left.value(test)), std::abs(event.root.right.value(test)));
  return std::abs(event.root.at.value(test)) >
         vanishing_share * nearby + event.point().tests[test].noise;
}

Certified<Degeneracy> certify_on_hopf(HopfCurve& curve, const Event& event) {
  const Index test = event.tests.front();
  if (event.has(EquilibriumCurve::takens_test)) return certify_takens(curve, event);
  if (test < curve.meeting_test())
    return certify_crossing(curve, event, PointType::double_hopf, PointType::zero_hopf);
  if (is_pole(event, test)) return has_pole;
  Degeneracy bautin = at(event, PointType::bautin);
  const Vector& x = bautin.point.x;
  curve.linearise(x);
  bautin.coefficients = bautin_coefficients(curve.evaluator(), curve.state(x),
                                            curve.scaled().scales, HopfCurve::frequency(x));
  return bautin;
}

Certified<Degeneracy> certify_on_folds(ZeroCurve& curve, const Event& event) {
  const Index test = event.tests.front();
  if (event.has(EquilibriumCurve::takens_test)) return certify_takens(curve, event);
  if (test < curve.meeting_test()) return certify_crossing(curve, event, PointType::zero_hopf, {});
  if (is_pole(event, test)) return has_pole;
  if (curve.has_second_zero(event.point())) return not_simple;
  const Point& point = event.point();
  if (test == curve.meeting_test())
    return solve_meeting(curve, point, continuation::error_margin * curve.tuning().stencil);
  if (test == curve.isola_test()) {
    // The equilibria lie between the two folds that meet at the centre of an isola.
    const Point& beside = *event.root.left.point;
    if (!point.tests[curve.coefficient_test()].is_decided() || !curve.linearise(beside.x))
      return refuted("the fold is degenerate there");
    const bool encloses = curve.load(0).value * curve.quadratic_coefficient(beside.x).value *
                              (point.x[0] - beside.x[0]) <
                          0;
    return at(event, encloses ? PointType::isola_centre : PointType::isola_merger);
  }
  const auto cubic = [&](const Point& at) {
    return curve.linearise(at.x) ? std::abs(curve.cubic_coefficient(at.x).value) : not_a_number;
  };
  if (vanishes(event, cubic)) return refuted("its cubic coefficient vanishes too");
  curve.linearise(point.x);
  Degeneracy cusp = at(event, PointType::cusp);
  cusp.coefficients =
      cusp_coefficients(curve.evaluator(), curve.state(point.x), curve.scaled().scales);
  return cusp;
}

Certified<Degeneracy> certify_on_branch_points(ZeroCurve& curve, const Event& event) {
  const Index test = event.tests.front();
  if (event.has(EquilibriumCurve::takens_test)) return certify_takens(curve, event);
  if (test < curve.meeting_test()) return certify_crossing(curve, event, PointType::zero_hopf, {});
  if (is_pole(event, test)) return has_pole;
  if (curve.has_second_zero(event.point())) return not_simple;
  const Degeneracy point = at(event, PointType::degenerate_pitchfork);
  return test == curve.meeting_test() ? triple_point(curve, point) : point;
}

Certified<Degeneracy> solve_meeting(ZeroCurve& folds, const Point& point, double reach) {
  constexpr continuation::Rejection none = refuted("no curve of branch points is near");
  ZeroCurve curve(folds.scaled(), folds.derivatives(), point.x, true);
  // The two curves are tangent in the plane.
  Vector normal = Vector::Zero(curve.start().size());
  normal.head(2) = point.tangent.head(2);
  Point start{curve.start()};
  if (!continuation::Corrector(curve).approach(start, normal, reach)) return none;
  curve.inspect(start);
  if (!curve.objection().empty()) return none;

  const bool is_pitchfork = std::isnan(start.tests[curve.meeting_test()].value);
  const Index test = is_pitchfork ? curve.coefficient_test() : curve.meeting_test();
  continuation::Segment segment(curve);
  segment.begin(start.tangent);
  const continuation::Sample centre{0, &start};
  const auto beside = segment.solve(curve.tuning().stencil, centre, centre);
  const auto root =
      beside ? home_in(segment, test, centre, slope_between(test, centre, *beside), reach)
             : std::nullopt;
  if (!root) return none;
  const Degeneracy meeting{PointType::degenerate_pitchfork, *root->at.point, root->uncertainty};
  return is_pitchfork ? meeting : triple_point(curve, meeting);
}

}  // namespace furca::curves
