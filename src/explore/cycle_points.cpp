#include "explore/cycle_points.hpp"

#include <fmt/format.h>

#include <numbers>

#include "cycles/normal_form.hpp"
#include "cycles/signature.hpp"
#include "cycles/switching.hpp"
#include "explore/cycle_branch.hpp"
#include "flow/measures.hpp"
#include "search/search.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

/// A forced cycle from where the time is a whole number of periods.
flow::SampledOrbit from_phase_zero(const flow::SampledOrbit& cycle) {
  const Index phase = cycle.dimension() - 1;
  const double first = cycle.points()(phase, 0);
  const double turns = cycle.turns()[phase];
  const double share = ((turns > 0 ? std::ceil(first) : std::floor(first)) - first) / turns;
  flow::SampledOrbit two_revolutions = cycle;
  two_revolutions.append(cycle);
  return two_revolutions.between(share * cycle.duration(), (1 + share) * cycle.duration());
}

/// Whether the leading multiplier passes -1, and moves by its own size within a sliver of the
/// range. Then the doubled cycles cannot be stable for longer.
bool is_sudden(const Settings& settings, const continuation::Event& event,
               const cycles::Refined<cycles::Problem>& refined) {
  const auto& exponents = refined.point.spectrum.exponents;
  const bool is_leading = exponents.empty() || exponents[0].real() < 1;
  // A cycle of many turns costs more to follow, and needs a wider window to be worth it.
  const double weight =
      square(std::max(1.0, refined.problem->cost(refined.point.x) / search::plain_turns));
  return is_leading &&
         doubling_window(event, refined) < weight * settings.invisible_width(refined.point.x[0]);
}

}  // namespace

std::optional<Criticality> criticality_of(cycles::Problem& problem,
                                          const continuation::Point& point, PointType type) {
  if (!cycles::has_criticality(type)) return std::nullopt;
  return problem.criticality(point.x, cycles::critical_argument(type, point.spectrum));
}

Sequel leave_cycle(const Settings& settings, cycles::Problem& problem,
                   const continuation::Point& point, const store::KnownPoint& known,
                   Index multiplicity) {
  const Solution& solution = known.point.solution;
  const bool doubles = known.point.type == PointType::period_doubling;
  const bool is_simple = multiplicity == 1;
  const std::string name = settings.name(known.point.type, solution);
  if (doubles && 2 * known.cycle.jump_count() > limits::jumps) {
    return {{},
            {{Severity::note, DoubtKind::branch, solution,
              fmt::format("cycles of more than {} steps or events are left out", limits::jumps)}}};
  }
  Seed::Origin origin{known.point.type,
                      {solution, known.signature},
                      doubles && is_simple,
                      UnstableCount::leaving(point.spectrum, multiplicity)};
  if (doubles && solution.criticality && solution.criticality != Criticality::degenerate)
    origin.unstable_count.settle(solution.criticality == Criticality::subcritical);
  if (doubles) origin.row = twice_round(settings.scaled(), known);
  Sequel sequel;
  auto [departures, is_complete, has_drifter] =
      cycles::leave_orbit(problem, point, continuation::error_margin * known.signature.error,
                          doubles ? -1 : 1, multiplicity);
  for (cycles::Departure& side : departures) {
    Seed& seed =
        sequel.seeds.emplace_back(cycle_seed(settings, std::move(side), origin, is_complete));
    seed.doublings = doubles ? 1 : 0;
    if (solution.criticality == Criticality::subcritical) seed.rank = Rank::unstable;
  }
  if (has_drifter) {
    sequel.diagnostics.push_back(
        {Severity::note, DoubtKind::branch, solution,
         "patterns that drift or sway round the ring start at " + name + ", and have no branch",
         "drifting patterns"});
  } else if (sequel.seeds.empty()) {
    sequel.diagnostics.push_back({Severity::warning, DoubtKind::branch, solution,
                                  "no other branch could be started at " + name});
  } else if (!is_complete) {
    sequel.diagnostics.push_back(
        {Severity::warning, DoubtKind::branch, solution,
         fmt::format("{} multipliers cross together at {}, so some of its branches may be missing",
                     multiplicity, name)});
  }
  return sequel;
}

Row twice_round(const model::ScaledSystem& scaled, const store::KnownPoint& known) {
  flow::SampledOrbit cycle = known.cycle;
  cycle.append(known.cycle);
  Solution solution = known.point.solution;
  solution.period = cycle.duration();
  solution.criticality.reset();
  for (int& turns : solution.winding) turns *= 2;
  if (solution.min.empty()) solution.min = solution.max = solution.values;
  for (Multiplier& multiplier : solution.multipliers) {
    multiplier = {2 * multiplier.log_modulus,
                  std::remainder(2 * multiplier.argument, 2 * std::numbers::pi)};
  }
  const Vector parameters = Vector::Constant(1, solution.parameter);
  solution.measures = flow::measures_over(scaled.system(), cycle, parameters);
  return {solution,
          cycles::signature_of(scaled, parameters, cycle, cycles::Problem::usual_tolerance)};
}

Solution describe_cycle(cycles::Quantities& quantities, const flow::SampledOrbit& sampled,
                        const continuation::Point& point, Index parameters, Index rows) {
  const systems::Facts facts = systems::facts_of(quantities.field().system());
  const bool is_discrete = facts.is_discrete;
  // A cycle in one variable has no neighbours to lose.
  Solution solution{point.x[0], sampled.dimension() == 1 && !is_discrete && !facts.has_memory
                                    ? Stability::stable
                                    : point.spectrum.stability()};
  solution.period = sampled.duration();
  solution.slides = !point.spectrum.neutral.empty();
  if (parameters == 2) solution.second_parameter = point.x[1];
  const bool starts_anywhere = !facts.has_steady_states && sampled.is_unbroken();
  const flow::SampledOrbit shifted =
      starts_anywhere ? from_phase_zero(sampled) : flow::SampledOrbit();
  const flow::SampledOrbit& cycle = starts_anywhere ? shifted : sampled;
  quantities.describe(cycle, point.x.head(parameters), solution);
  solution.measures =
      flow::measures_over(quantities.field().system(), sampled, point.x.head(parameters));
  solution.multipliers = systems::multipliers_of(point.spectrum);
  if (rows > 0 || is_discrete) solution.outline = quantities.orbit(cycle, std::max<Index>(rows, 1));
  return solution;
}

FoundPoint cycle_point(cycles::Problem& problem, continuation::Point point, const Vector& errors,
                       double relative_error, PointType type) {
  const model::ScaledSystem& scaled = problem.scaled();
  const Index count = scaled.parameter_count();
  if (!point.spectrum.exponents.empty()) problem.resolve_multipliers(point);
  const flow::SampledOrbit sampled = problem.sampled_finely(point.x);
  cycles::Quantities quantities(scaled.fields->in(sampled.chart()));
  SpecialPoint special{.type = type,
                       .solution = describe_cycle(quantities, sampled, point, count, cycle_rows)};
  special.orbit = special.solution.outline;
  if (!systems::facts_of(scaled).is_discrete) special.solution.outline = {};
  special.relative_error = relative_error;
  if (type != PointType::report || count == 2) {
    special.solution.stability = Stability::undecided;
    special.error = errors[0];
  }
  if (count == 2) special.second_error = errors[1];
  continuation::Signature signature =
      cycles::signature_of(scaled, point.x.head(count), sampled, 10 * cycles::refined_accuracy);
  signature.error += relative_error;
  signature.parameter_error = errors.cwiseQuotient(scaled.widths()).maxCoeff() + least_point_error;
  return {{std::move(special), std::move(signature), sampled}, 0, count == 1};
}

continuation::Certified<FoundPoint> cycle_bifurcation(const Settings& settings,
                                                      cycles::Problem& problem,
                                                      const continuation::Event& event,
                                                      const cycles::Candidate& candidate) {
  const auto refined = certify(problem, event, candidate, settings.options().tolerance);
  if (!refined) return refined.rejection;
  const PointType type = refined->type;
  FoundPoint found_point = cycle_point(*refined, type);
  // Only an accurate place can stand in for a multiplier that passes too fast to be seen.
  const auto& multipliers = found_point.known.point.solution.multipliers;
  if (type == PointType::period_doubling && !multipliers.empty() &&
      refined->errors[0] > settings.options().tolerance * settings.scaled().width() &&
      std::ranges::all_of(multipliers, [](const Multiplier& one) { return one.argument == 0; }))
    return continuation::Rejection{"its multiplier passes faster than rounding resolves"};
  found_point.crossings = type == PointType::torus ? 2 : candidate.multiplicity;
  found_point.is_sudden =
      type == PointType::period_doubling && is_sudden(settings, event, *refined);
  if (!found_point.is_sudden && (type == PointType::torus || candidate.multiplicity == 1))
    found_point.known.point.solution.criticality =
        criticality_of(*refined->problem, refined->point, type);
  Sequel sequel;
  if (found_point.is_sudden) {
    sequel.diagnostics.push_back(
        {Severity::note, DoubtKind::branch, found_point.known.point.solution,
         "doubled cycles that are stable over too short a stretch to be seen are left out"});
  } else if (type == PointType::period_doubling || type == PointType::cycle_branch_point) {
    sequel = leave_cycle(settings, *refined->problem, refined->point, found_point.known,
                         candidate.multiplicity);
  }
  found_point.sequel = [sequel] { return sequel; };
  return found_point;
}

}  // namespace furca::explore
