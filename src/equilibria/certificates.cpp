#include "equilibria/certificates.hpp"

#include <algorithm>
#include <cassert>

#include "continuation/corrector.hpp"
#include "equilibria/eigenpair.hpp"

namespace furca::equilibria {
namespace {

using continuation::Certified;
using continuation::Corrector;
using continuation::error_margin;
using continuation::Event;
using continuation::Point;
using continuation::refuted;

// The first scaled distance at which a fold's turning can show above rounding, and the factor to
// the next one.
constexpr double first_turning_distance = 1e-6;
constexpr double turning_distance_factor = 8;
// Eigenvalues that grow more than this from a root's neighbours to the root have a pole there.
constexpr double pole_growth = 4;
// Where branches cross, rounding splits a double zero into a pair, below this share of its size on
// the neighbouring points.
constexpr double split_zero = 0.01;
// An eigenvalue has vanished below this share of its size on a neighbouring point.
constexpr double vanished_share = 0.1;
// A scaled error by rounding beyond which an equilibrium is none.
constexpr double largest_rounding = 1e-5;
// A line of equilibria is tried this far along, where its rates stay below this share of usual
// ones.
constexpr double line_step = 0.01;
constexpr double least_line_rate = 1e-10;
// Inverse iteration must reproduce a frequency to this share.
constexpr double frequency_agreement = 1e-3;

bool is_at_pole(const Problem& problem, const continuation::Root& root) {
  const auto radius_at = [&](const continuation::Sample& sample) {
    double largest = 0;
    for (const Complex eigenvalue : problem.eigenvalues_at(*sample.point))
      largest = std::max(largest, std::abs(eigenvalue));
    return largest;
  };
  return root.is_jump ||
         radius_at(root.at) > pole_growth * std::max(radius_at(root.left), radius_at(root.right));
}

/// The eigenvalues of `point` that vanish, as those do that are far smaller than the one of
/// `beside` that is nearest to them.
Index count_zeros(const Problem& problem, const Point& point, const Point& beside) {
  const auto others = problem.eigenvalues_at(beside);
  const auto has_vanished = [&](Complex value) {
    const auto nearest = std::min_element(
        others.begin(), others.end(),
        [value](Complex a, Complex b) { return std::norm(a - value) < std::norm(b - value); });
    return nearest != others.end() && std::abs(value) < vanished_share * std::abs(*nearest);
  };
  return std::ranges::count_if(problem.eigenvalues_at(point), has_vanished);
}

/// A branch that turns where it meets others changes no further sign, if their number is even.
/// Several eigenvalues then vanish, and [f_p J] loses rank. A fold with a Hopf point close by has
/// only the first of these, and one with a branch point close by only the second.
bool meets_others(Problem& problem, const Event& event) {
  const Point& point = event.point();
  const double error = problem.norm(event.root.uncertainty + problem.rounding_error(point));
  if (problem.gains_symmetry(point, std::fmin(error, problem.tuning().stencil / error_margin)))
    return true;
  const double distance = problem.tuning().stencil;
  Point beside{point.x - distance * point.tangent};
  if (Corrector(problem).correct(beside, point.tangent, distance)) {
    problem.inspect(beside);
  } else {
    beside = *event.root.left.point;
  }
  return count_zeros(problem, point, beside) > 1 && problem.loses_rank(point, beside);
}

/// Adds the errors that rounding brings, and the least that is claimed for any point.
Vector with_rounding(Problem& problem, const Point& point, const Vector& uncertainty) {
  const Vector rounding = problem.rounding_error(point);
  return uncertainty + accumulated_rounding * problem.sizes() +
         (rounding.allFinite() ? rounding : Vector::Zero(rounding.size()));
}

/// The side to which the parameter leaves that of `fold` along `direction`: 1 or -1; or 0 if it
/// does not leave it by more than its error.
double side_of_departure(Problem& problem, const Solved& fold, double direction) {
  const Point& point = fold.point;
  Corrector corrector(problem);
  for (double distance = first_turning_distance; distance < 1;
       distance *= turning_distance_factor) {
    Point beside{point.x + direction * distance * point.tangent};
    if (!corrector.correct(beside, point.tangent, distance)) continue;
    const double change = beside.x[0] - point.x[0];
    if (std::abs(change) > 2 * fold.uncertainty[0]) return std::copysign(1.0, change);
  }
  return 0;
}

}  // namespace

std::vector<Candidate> candidates_at(Problem& problem, const Event& event) {
  const linalg::Spectrum& spectrum = event.point().spectrum;
  std::vector<Candidate> found;
  Index zeros = 0;
  for (Index k = 0; k < spectrum.size(); ++k) {
    const Index test = Problem::first_eigenvalue_test + k;
    const double frequency = spectrum.exponents[k].imag();
    // The first of a pair shows no change of sign if it has just been 0, at a fold.
    const bool has_partner = frequency > error_margin * spectrum.error(k) &&
                             !event.root.at.is_interpolated && event.has(test + 1) &&
                             k + 1 < spectrum.size() &&
                             spectrum.exponents[k + 1] == std::conj(spectrum.exponents[k]);
    if (!event.has(test) && !has_partner) continue;
    const double split =
        event.root.at.is_interpolated ? split_zero * std::abs(event.root.left.value(test)) : 0;
    if (std::abs(frequency) <= error_margin * spectrum.error(k) + split) {
      ++zeros;
    } else if (frequency > 0) {
      // A double pair splits by the square root of the error.
      const auto twin = std::find_if(found.begin(), found.end(), [&](const Candidate& other) {
        const Complex known = spectrum.exponents[other.test - Problem::first_eigenvalue_test];
        return square(known.imag() - frequency) <= spectrum.error(k) * frequency;
      });
      if (twin == found.end()) {
        found.push_back({PointType::hopf, test});
      } else {
        ++twin->multiplicity;
      }
    }
  }
  const bool turns = event.has(Problem::fold_test);
  if (event.has(Problem::branch_test) || (turns ? meets_others(problem, event) : zeros > 1)) {
    found.insert(found.begin(), {PointType::branch_point, Problem::branch_test});
  } else if (turns) {
    found.insert(found.begin(), {PointType::fold, Problem::fold_test});
  }
  return found;
}

Certified<Solved> certify_fold(Problem& problem, const Event& event) {
  const continuation::Root& root = event.root;
  if (is_at_pole(problem, root)) return refuted("the Jacobian has a pole or a jump there");
  Solved fold{event.point(), root.uncertainty};
  if (root.at.is_interpolated) {
    // Next to a branch point it was only interpolated, but its own defining system is regular.
    const Vector normal = fold.point.tangent;
    continuation::Segment segment(problem);
    segment.begin(normal);
    const double reach = problem.tuning().stencil;
    Point start = event.point();
    const bool is_solved = Corrector(problem).approach(start, normal, reach);
    if (is_solved) problem.inspect(start);
    const double slope = slope_between(Problem::fold_test, root.left, root.right);
    const auto exact =
        is_solved ? home_in(segment, Problem::fold_test, {0, &start}, slope, reach) : std::nullopt;
    if (!exact) return refuted("its defining system is singular, as at a branch point");
    fold = {*exact->at.point, exact->uncertainty};
  }
  fold.uncertainty = with_rounding(problem, fold.point, fold.uncertainty);
  if (!(side_of_departure(problem, fold, 1) * side_of_departure(problem, fold, -1) > 0))
    return refuted("the parameter does not turn back by more than its error");
  return fold;
}

Certified<Solved> certify_branch_point(Problem& problem, const Event& event) {
  const continuation::Root& root = event.root;
  if (is_at_pole(problem, root)) return refuted("the Jacobian has a pole or a jump there");
  if (!problem.is_crossing(event.point(), *root.left.point, root.uncertainty))
    return refuted("the branches pass close without meeting");
  // The points that it was interpolated from have rounding errors of their own.
  return Solved{event.point(), with_rounding(problem, *root.left.point, root.uncertainty),
                std::max<Index>(1, count_zeros(problem, event.point(), *root.left.point))};
}

Certified<Solved> certify_hopf(Problem& problem, const Event& event, const Candidate& candidate) {
  assert(candidate.type == PointType::hopf);
  if (is_at_pole(problem, event.root)) return refuted("the Jacobian has a pole or a jump there");
  const Point& point = event.point();
  const Complex exponent =
      point.spectrum.exponents[candidate.test - Problem::first_eigenvalue_test];
  const Complex eigenvalue = systems::kind_of(problem.scaled()).eigenvalue_of({0, exponent.imag()});
  Solved hopf{point, with_rounding(problem, point, event.root.uncertainty), candidate.multiplicity};
  const Complex confirmed =
      rayleigh_quotient(problem.evaluator(), problem.scaled().scales, eigenvalue);
  if (!(std::abs(confirmed - eigenvalue) < frequency_agreement * std::abs(eigenvalue)))
    return refuted("inverse iteration finds no such eigenvalue");
  return hopf;
}

bool is_isolated(Problem& problem, const Point& point) {
  if (!point.tests[Problem::fold_test].is_decided() ||
      !(problem.norm(problem.rounding_error(point)) < largest_rounding))
    return false;
  const linalg::Spectrum& spectrum = point.spectrum;
  if (spectrum.unstable_count() == spectrum.most_unstable_count()) return true;
  // Pinned components hide a singular Jacobian from Newton's method.
  const Vector& scales = problem.scaled().scales;
  const Vector state = point.x.tail(scales.size());
  model::FieldEvaluator& evaluator = problem.evaluator();
  const double negligible = least_line_rate * line_step * evaluator.fastest_rate();
  const Vector null = eigenpair_of(evaluator, scales, 0).right.real().cwiseQuotient(scales);
  evaluator.evaluate(state + line_step * null.normalized().cwiseProduct(scales));
  if (evaluator.rate().cwiseQuotient(scales).lpNorm<Eigen::Infinity>() <= negligible) return false;
  for (Index i = 0; i < state.size(); ++i) {
    if (state[i] != 0 || !problem.scaled().system().has_invariant_axis(i)) continue;
    evaluator.evaluate(state + line_step * scales[i] * Vector::Unit(state.size(), i));
    if (evaluator.rate()[i] == 0) return false;
  }
  return true;
}

Solved solve_at(Problem& problem, const Event& event, double value) {
  Solved solved{event.point()};
  solved.point.x[0] = value;
  solved.uncertainty = with_rounding(problem, event.point(), event.root.uncertainty);
  // The model may be singular at exactly a round value.
  if (event.tests.empty() && problem.scaled().dimension() < linalg::sparse_dimension)
    problem.inspect(solved.point);
  return solved;
}

}  // namespace furca::equilibria
