#include "explore/leap_points.hpp"

#include "cycles/normal_form.hpp"
#include "explore/cycle_points.hpp"
#include "maps/normal_form.hpp"

namespace furca::explore {

Solution describe_leaps(maps::Problem& problem, const continuation::Point& point, Index rows) {
  const model::Frame& frame = problem.frame();
  const Index count = frame.parameter_count();
  // The one multiplier of a flight in one variable is that along the flow.
  const bool has_multipliers = frame.system().is_map() || frame.dimension() > 1;
  Solution solution{point.x[0], has_multipliers ? point.spectrum.stability() : Stability::stable};
  if (count == 2) solution.second_parameter = point.x[1];
  solution.multipliers = multipliers_of(point.spectrum);
  const flow::Trace orbit = problem.trace(point.x);
  if (orbit.size() == 0) {
    solution.values.assign(frame.system().quantities().size(), not_a_number);
    solution.min = solution.max = solution.values;
    return solution;
  }
  solution.period = orbit.duration();
  cycles::Quantities quantities(frame.fields->in(orbit.chart()));
  quantities.describe(orbit, point.x.head(count), solution);
  if (problem.is_fixed_point()) {
    // A curve lists extremes for any period.
    solution.min = solution.max = count == 2 ? solution.values : Values();
  } else if (rows > 0 || frame.system().is_map()) {
    solution.outline = quantities.orbit(orbit, std::max<Index>(rows, 1));
  }
  return solution;
}

Finding leap_point(const maps::Solved& solved, PointType type, PointType kind) {
  // As a share of the range: the least error of the parameter that identity reckons with.
  constexpr double least_error = 1e-11;
  maps::Problem& problem = *solved.problem;
  const model::Frame& frame = problem.frame();
  const continuation::Point& point = solved.point;
  const bool is_on_curve = frame.parameter_count() == 2;
  Finding finding{{{.type = type, .solution = describe_leaps(problem, point, cycle_rows)},
                   point.signature,
                   problem.trace(point.x)},
                  type == PointType::torus ? 2 : 1,
                  !is_on_curve};
  SpecialPoint& special = finding.known.point;
  special.orbit = special.solution.outline;
  if (!frame.system().is_map()) special.solution.outline = {};
  special.relative_error = solved.relative_error;
  if (type != PointType::report || is_on_curve) {
    special.solution.stability = Stability::undecided;
    special.error = solved.errors[0];
  }
  if (is_on_curve) special.second_error = solved.errors[1];
  // There a multiplier has its pole.
  if (kind == PointType::grazing) special.solution.multipliers.clear();
  if ((type == kind || type == PointType::report) &&
      cycles::NormalForm::exists(kind, frame.dimension())) {
    special.solution.criticality = maps::criticality_of(
        maps::cubic_coefficient(*problem.sibling(maps::Problem::usual_tolerance), point.x,
                                cycles::critical_argument(kind, point.spectrum)));
  }
  continuation::Signature& signature = finding.known.signature;
  signature.error += solved.relative_error;
  signature.parameter_error = least_error;
  for (Index k = 0; k < solved.errors.size(); ++k)
    signature.parameter_error += solved.errors[k] / frame.width(k);
  if (type == PointType::report && !is_on_curve) finding.crossings = 0;
  return finding;
}

}  // namespace furca::explore
