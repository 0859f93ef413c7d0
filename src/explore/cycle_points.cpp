#include "explore/cycle_points.hpp"

#include <fmt/core.h>

#include <numbers>

#include "model/vocabulary.hpp"

namespace furca::explore {
namespace {

using continuation::Event;
using cycles::Problem;

constexpr std::size_t most_multipliers = 24;
constexpr Index orbit_rows = 100;
constexpr Index polished_detail = 12;

bool is_near_angle(Complex exponent, double angle) {
  return std::abs(std::abs(exponent.imag()) - angle) < 1e-3;
}

/// The largest difference between the two halves of a cycle.
double gap_between_laps(const flow::Trace& cycle) {
  const double half = cycle.duration() / 2;
  double gap = 0;
  for (Index k = 0; cycle.times()[k] < half; ++k) {
    gap = std::max(gap, (cycle.at(cycle.times()[k] + half) - cycle.points().col(k)).norm());
  }
  return gap;
}

}  // namespace

Solution describe_cycle(cycles::Quantities& quantities, const flow::Trace& trace,
                        const continuation::Point& point, const VectorView& parameters) {
  Solution solution{parameters[0], point.spectrum.stability()};
  solution.period = std::exp(point.x[parameters.size()]);
  quantities.describe(trace, parameters, solution);
  for (const Complex exponent : point.spectrum.exponents) {
    if (solution.multipliers.size() < most_multipliers)
      solution.multipliers.push_back({exponent.real(), exponent.imag()});
  }
  return solution;
}

std::optional<PointType> CyclePoints::type_at(const Event& event) const {
  if (event.tests.empty() || event.root.is_jump) return std::nullopt;
  const Index test = event.tests.front();
  if (test == Problem::branch_test) return PointType::cycle_branch_point;
  if (test == Problem::fold_test) return PointType::cycle_fold;
  if (test == Problem::doubling_test) return PointType::period_doubling;
  if (test >= problem_->first_wall_test()) return std::nullopt;
  const Complex exponent = event.point().spectrum.exponents[test - Problem::first_modulus_test];
  if (is_near_angle(exponent, std::numbers::pi)) return PointType::period_doubling;
  return event.root.at.is_interpolated ? PointType::cycle_branch_point : PointType::torus;
}

std::optional<cycles::Polished> CyclePoints::polish(const continuation::Point& point,
                                                    const cycles::Task& task) {
  return cycles::polish(*problem_, point, task, run_->options().tolerance, [this] {
    return std::make_unique<Problem>(run_->frame(), problem_->method());
  });
}

Finding CyclePoints::finding_of(cycles::Polished& polished, PointType type) {
  cycles::Scheme& scheme = polished.problem->scheme();
  const continuation::Point& point = polished.point;
  flow::Trace trace;
  scheme.sample(point.x, polished_detail, trace);
  cycles::Quantities quantities(scheme.field());
  SpecialPoint special{.type = type,
                       .solution = describe_cycle(quantities, trace, point, point.x.head(1))};
  special.orbit = quantities.orbit(trace, orbit_rows);
  special.relative_error = polished.relative_error;
  if (type != PointType::report) {
    special.solution.stability = Stability::undecided;
    special.error = polished.errors[0];
  }
  const double spread = cycles::spread_of(polished.problem->frame(), point.fingerprint);
  return {
      {std::move(special), point.fingerprint, 2e-4 * spread + 1e-6 + 10 * polished.relative_error}};
}

void CyclePoints::add_origins(Finding& finding, cycles::Polished& polished,
                              int multiplicity) const {
  const SpecialPoint& point = finding.landmark.point;
  const bool doubles = point.type == PointType::period_doubling;
  auto& problem = dynamic_cast<Problem&>(*polished.problem);
  for (int variant = 0; variant < (multiplicity == 1 ? 1 : 3 * multiplicity); ++variant) {
    const auto departure =
        cycles::Departure::from_cycle(problem, polished.point, doubles ? -1 : 1, variant);
    if (!departure) {
      finding.warning =
          fmt::format("no other branch could be started at the {} at {}",
                      model::words_for(point.type).phrase, run_->at(point.solution.parameter));
      return;
    }
    CycleOrigin origin{*departure,      point.type,
                       point.solution,  polished.point.fingerprint,
                       doubles ? 1 : 0, multiplicity == 1};
    if (doubles) {
      origin.solution.period = departure->base.duration();
      for (Multiplier& multiplier : origin.solution.multipliers) {
        multiplier = {2 * multiplier.log_modulus,
                      std::remainder(2 * multiplier.argument, 2 * std::numbers::pi)};
      }
      cycles::compute_fingerprint(run_->frame(), departure->parameters,
                                  departure->base.in(model::linear_chart(run_->frame().scales)),
                                  origin.fingerprint);
    }
    finding.cycles.push_back(origin);
    // The two sides of a doubling are one cycle, shifted by a lap.
    origin.departure = departure->opposite();
    if (!doubles) finding.cycles.push_back(std::move(origin));
  }
  if (multiplicity > 1) {
    finding.warning = fmt::format(
        "{} multipliers cross together at the {} at {}, so some of its branches may be missing",
        multiplicity, model::words_for(point.type).phrase, run_->at(point.solution.parameter));
  }
}

std::optional<Finding> CyclePoints::bifurcation(const Event& event, PointType type) {
  auto polished = polish(event.point(), cycles::locating(event));
  if (!polished) return std::nullopt;
  Finding finding = finding_of(*polished, type);
  if (type == PointType::period_doubling || type == PointType::cycle_branch_point) {
    const auto crossings = std::count_if(event.tests.begin(), event.tests.end(), [&](Index test) {
      return test >= Problem::first_modulus_test && test < problem_->first_wall_test();
    });
    add_origins(finding, *polished, std::max(1, static_cast<int>(crossings)));
  }
  return finding;
}

std::optional<Finding> CyclePoints::report(const continuation::Point& near, double parameter) {
  auto polished = polish(near, cycles::holding(0, parameter));
  if (!polished) return std::nullopt;
  return finding_of(*polished, PointType::report);
}

std::optional<flow::Trace> CyclePoints::merged_lap(const Event& event) {
  const double gap_before = gap_between_laps(problem_->trace(event.root.left.point->x));
  const flow::Trace& cycle = problem_->trace(event.point().x);
  if (gap_between_laps(cycle) > 0.3 * gap_before) return std::nullopt;
  return cycle.between(0, cycle.duration() / 2);
}

}  // namespace furca::explore
