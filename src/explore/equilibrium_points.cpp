#include "explore/equilibrium_points.hpp"

#include <fmt/format.h>

#include <numbers>

#include "cycles/mesh_cycle.hpp"
#include "cycles/signature.hpp"
#include "cycles/switching.hpp"
#include "equilibria/branch_point.hpp"
#include "equilibria/hopf.hpp"
#include "equilibria/isotropy.hpp"
#include "equilibria/switching.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/cycle_points.hpp"
#include "explore/equilibrium_branch.hpp"
#include "flow/measures.hpp"
#include "model/sliding.hpp"

namespace furca::explore {
namespace {

using equilibria::Solved;

Sequel leave_branch_point(const Settings& settings, const Solved& crossing, const Solution& place) {
  const Index n = settings.scaled().dimension();
  const double floor = continuation::Tuning{}.noise_floor;
  const std::size_t own =
      model::symmetries_of(settings.scaled(), crossing.point.x.tail(n), floor).size();
  const auto [points, is_complete] = equilibria::leave_branch_point(settings.scaled(), crossing);
  Sequel sequel;
  const bool is_symmetric =
      crossing.multiplicity > 1 && is_complete && settings.scaled().symmetry != nullptr;
  for (const continuation::Point& point : points) {
    // Where many branches meet, each is followed from there only, and not through it.
    const bool leaves =
        is_symmetric &&
        model::symmetries_of(settings.scaled(), point.x.tail(n), floor).size() < own;
    Seed& seed = sequel.seeds.emplace_back(equilibrium_seed(settings, point, leaves));
    seed.fork = crossing.point.signature;
    if (leaves) seed.origin = {PointType::branch_point, {place, crossing.point.signature}};
  }
  const std::string name = settings.name(PointType::branch_point, {crossing.point.x[0]});
  if (points.empty() && !settings.is_at_end_of_range(crossing.point.x)) {
    sequel.diagnostics.push_back({Severity::warning, DoubtKind::branch, crossing.point.x[0],
                                  "no other branch could be started at " + name});
  } else if (!is_complete) {
    sequel.diagnostics.push_back(
        {Severity::warning, DoubtKind::branch, crossing.point.x[0],
         fmt::format("{} eigenvalues vanish together at {}, so some of its branches may be missing",
                     crossing.multiplicity, name)});
  }
  return sequel;
}

FoundPoint hopf_point(const Settings& settings, equilibria::Problem& problem, const Solved& hopf,
                      double frequency) {
  FoundPoint found_point = equilibrium_point(problem, hopf, PointType::hopf);
  found_point.crossings *= 2;
  Solution& solution = found_point.known.point.solution;
  const double period = 2 * std::numbers::pi / frequency;
  solution.period = period;
  found_point.known.signature = cycles::shrunk_onto(found_point.known.signature, period);

  const model::ScaledSystem& scaled = settings.scaled();
  const Vector state = hopf.point.x.tail(scaled.dimension());
  solution.measures = flow::measures_at(scaled.system(), state, hopf.point.x.head(1), period);
  const bool is_simple = hopf.multiplicity == 1;
  problem.linearise(hopf.point.x);
  Sequel sequel;
  const equilibria::CriticalSpace space = equilibria::critical_space_at(
      scaled, problem.evaluator(), state, 0, frequency, hopf.multiplicity);
  found_point.known.point.pattern = space.pattern();
  const auto leave = [&](const ComplexVector& mode, bool is_certain, const std::string& pattern) {
    if (!settings.options().cycles) return;
    cycles::Departure departure = cycles::departure_from_hopf(
        scaled, settings.options().method, hopf.point.x[0], state, frequency, mode);
    sequel.seeds.push_back(
        cycle_seed(settings, std::move(departure),
                   {PointType::hopf,
                    {as_cycle(solution), found_point.known.signature},
                    is_simple,
                    UnstableCount::leaving(hopf.point.spectrum, found_point.crossings, 1)},
                   is_certain));
    sequel.seeds.back().pattern = pattern;
  };
  const auto axes = is_simple ? std::vector<equilibria::CriticalSpace::Axis>() : space.axes();
  for (const auto& [mode, pattern] : axes) leave(mode.cwiseProduct(scaled.scales), true, pattern);
  const bool is_explained = hopf.multiplicity == 2 && !axes.empty();
  const Index tries = is_simple ? 1 : is_explained ? 0 : cycles::tries_per_mode * hopf.multiplicity;
  for (int variant = 0; variant < tries; ++variant) {
    const equilibria::Eigenpair pair =
        equilibria::eigenpair_of(problem.evaluator(), scaled.scales, {0, frequency}, variant);
    if (is_simple) {
      equilibria::Forms forms = settings.forms();
      forms.move_to(state, problem.evaluator());
      const auto lyapunov =
          equilibria::first_lyapunov(problem.evaluator(), forms, scaled.scales, pair);
      if (std::isfinite(lyapunov.value)) solution.lyapunov = lyapunov.value;
      solution.criticality = lyapunov.criticality();
    }
    leave(pair.right, is_simple, is_simple ? space.pattern() : "");
  }
  if (!is_simple && !is_explained) {
    sequel.diagnostics.push_back(
        {Severity::warning, DoubtKind::branch, solution,
         fmt::format("{} pairs of eigenvalues cross together at {}, so it has no one criticality, "
                     "and some of the cycles that leave it may be missing",
                     hopf.multiplicity, settings.name(PointType::hopf, solution))});
  }
  found_point.sequel = [sequel] { return sequel; };
  return found_point;
}

/// Where the steady state is a periodic orbit too, exponents that cross with a `frequency` are its
/// doubling or its torus bifurcation.
FoundPoint orbit_point(const Settings& settings, equilibria::Problem& problem, const Solved& solved,
                       double frequency) {
  const bool doubles = frequency == std::numbers::pi;
  const PointType type = doubles ? PointType::period_doubling : PointType::torus;
  FoundPoint found_point = equilibrium_point(problem, solved, type);
  found_point.crossings *= doubles ? 1 : 2;
  store::KnownPoint& known = found_point.known;
  known.signature = cycles::shrunk_onto(known.signature, known.cycle.duration());

  const model::ScaledSystem& scaled = settings.scaled();
  const auto orbit = cycles::problem_for(scaled, known.cycle, settings.options().method);
  continuation::Point point{orbit->start_from(known.cycle, solved.point.x.head(1)),
                            solved.point.tangent,
                            {},
                            solved.point.spectrum};
  point.tangent.tail(scaled.dimension()).array() /= scaled.scales.array();
  if (solved.multiplicity == 1)
    known.point.solution.criticality = orbit->criticality(point.x, frequency);
  if (doubles && settings.options().cycles) {
    found_point.sequel = [sequel = leave_cycle(settings, *orbit, point, known,
                                               solved.multiplicity)] { return sequel; };
  }
  return found_point;
}

}  // namespace

FoundPoint equilibrium_point(equilibria::Problem& problem, const Solved& solved, PointType type) {
  const model::ScaledSystem& scaled = problem.scaled();
  FoundPoint found_point{
      {{.type = type, .solution = describe_equilibrium(problem.evaluator(), solved.point)}},
      solved.multiplicity};
  SpecialPoint& point = found_point.known.point;
  point.relative_error = solved.uncertainty.cwiseQuotient(problem.sizes()).maxCoeff();
  if (type != PointType::report) {
    point.solution.stability = Stability::undecided;
    point.error = solved.uncertainty[0];
  }
  continuation::Signature& signature = found_point.known.signature;
  equilibria::sign_equilibrium(scaled, solved.point.x, signature);
  const double state_error =
      solved.uncertainty.tail(scaled.dimension()).cwiseQuotient(scaled.scales).maxCoeff();
  signature.error =
      state_error + (type == PointType::report ? problem.tuning().newton : signature.error);
  signature.parameter_error = solved.uncertainty[0] / scaled.width() + problem.tuning().newton;
  // A branch point is followed in two parameters within its invariant subspace, as a steady state.
  if (type != PointType::branch_point && type != PointType::report)
    found_point.known.cycle =
        systems::kind_of(scaled).orbit_at_rest(scaled, solved.point.x.tail(scaled.dimension()));
  return found_point;
}

continuation::Certified<FoundPoint> equilibrium_bifurcation(
    const Settings& settings, equilibria::Problem& problem, const continuation::Event& event,
    const equilibria::Candidate& candidate) {
  const PointType type = candidate.type;
  const auto solved = type == PointType::fold   ? certify_fold(problem, event)
                      : type == PointType::hopf ? certify_hopf(problem, event, candidate)
                                                : certify_branch_point(problem, event);
  if (!solved) return solved.rejection;
  if (type == PointType::hopf) {
    const Index number = candidate.test - equilibria::Problem::first_eigenvalue_test;
    const double frequency = solved->point.spectrum.exponents[number].imag();
    if (describe_equilibrium(problem.evaluator(), solved->point).period)
      return orbit_point(settings, problem, *solved, frequency);
    return hopf_point(settings, problem, *solved, frequency);
  }
  FoundPoint found_point = equilibrium_point(problem, *solved, type);
  if (type == PointType::branch_point && solved->multiplicity == 1 &&
      solved->point.spectrum.neutral.empty() && problem.linearise(solved->point.x)) {
    SpecialPoint& point = found_point.known.point;
    const Vector state = solved->point.x.tail(problem.scaled().dimension());
    point.solution.slides =
        equilibria::turning_mode(problem.scaled(), problem.evaluator(), state, 0).has_value();
    std::tie(point.form, point.solution.criticality) = equilibria::form_of_branch_point(
        problem.scaled(), problem.evaluator(), settings.forms(), state, point.relative_error);
  }
  if (type == PointType::branch_point && problem.linearise(solved->point.x)) {
    const model::ScaledSystem& scaled = problem.scaled();
    found_point.known.point.pattern =
        equilibria::critical_space_at(
            scaled, problem.evaluator(), solved->point.x.tail(scaled.dimension()),
            found_point.known.point.relative_error, 0, solved->multiplicity,
            std::ssize(solved->point.spectrum.neutral))
            .pattern();
  }
  if (type == PointType::branch_point)
    found_point.sequel = [&settings, crossing = *solved, place = found_point.known.point.solution] {
      return leave_branch_point(settings, crossing, place);
    };
  return found_point;
}

}  // namespace furca::explore
