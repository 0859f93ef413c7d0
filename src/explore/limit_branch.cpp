#include "explore/limit_branch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "model/sliding.hpp"

namespace furca::explore {
namespace {

// The error of a simulated limit: a share of each variable, plus the second share of its scale.
constexpr double limit_error = 1e-5;
constexpr double limit_floor = 1e-7;
constexpr std::size_t most_filled_rows = 300;

using store::state_in;

bool is_same_limit(const model::ScaledSystem& scaled, const Vector& a, const Vector& b) {
  return ((a - b).array().abs() <=
          continuation::error_margin *
              (limit_error * a.array().abs() + limit_floor * scaled.scales.array()))
      .all();
}

bool is_on_a_branch(const Explorer& explorer, double parameter, const Vector& state) {
  const model::ScaledSystem& scaled = explorer.settings().scaled();
  equilibria::RootFinder finder(scaled);
  const double within = std::clamp(parameter, scaled.ranges[0].low + limit_floor * scaled.width(),
                                   scaled.ranges[0].high - limit_floor * scaled.width());
  for (Vector guess : explorer.store().equilibria_at(within)) {
    guess[0] = parameter;
    const Vector known = finder.damped(guess).value_or(guess).tail(state.size());
    if (is_same_limit(scaled, model::representative_of(scaled, known),
                      model::representative_of(scaled, state)))
      return true;
  }
  return false;
}

void add_row(const Settings& settings, double parameter, const Values& values, Attempt& attempt) {
  const model::ScaledSystem& scaled = settings.scaled();
  Vector x(scaled.dimension() + 1);
  x << parameter, state_in(scaled, values);
  Row row{{parameter, Stability::undecided, values}};
  equilibria::sign_equilibrium(scaled, x, row.signature);
  attempt.known.add(row.solution, row.signature);
  const auto& reports = settings.definition().varied().reports;
  if (!std::binary_search(reports.begin(), reports.end(), parameter)) return;
  attempt.found_points.push_back(
      {{{.type = PointType::report, .solution = row.solution, .relative_error = limit_error},
        row.signature}});
}

void accept_limits(Explorer& explorer, Attempt attempt,
                   std::vector<store::Observation>& observations) {
  const Settings& settings = explorer.settings();
  Branch& branch = attempt.known.branch;
  if (branch.solutions.empty()) return;
  const Range span{branch.solutions.front().parameter, branch.solutions.back().parameter};
  const BranchEnd loose{EndReason::limit, {}, "beyond it, `initial` leads elsewhere"};
  branch.first_end =
      span.low == settings.scaled().ranges[0].low ? BranchEnd{EndReason::range} : loose;
  branch.last_end =
      span.high == settings.scaled().ranges[0].high ? BranchEnd{EndReason::range} : loose;
  const store::KnownBranch& known = *explorer.accept(std::move(attempt));
  explorer.diagnostics().note(DoubtKind::stability, span,
                              fmt::format("the equilibria of branch {} are not isolated, or not "
                                          "regular; it holds those that `initial` "
                                          "leads to, as simulated",
                                          known.branch.id));
  for (store::Observation& observed : observations) {
    if (observed.parameter < span.low || observed.parameter > span.high) continue;
    std::erase_if(observed.attractors, [](const Attractor& seen) {
      return !seen.branch &&
             (seen.kind == AttractorKind::equilibrium || seen.kind == AttractorKind::escape ||
              seen.kind == AttractorKind::unknown);
    });
    observed.attractors.push_back(store::attractor_of(known));
  }
}

}  // namespace

void add_limit_branches(Explorer& explorer, Scaling& scaling,
                        std::vector<store::Observation>& observations) {
  const Settings& settings = explorer.settings();
  const model::ScaledSystem& scaled = settings.scaled();
  std::vector<double> values;
  for (const continuation::Level& level : settings.levels()) values.push_back(level.value);
  for (const search::Pilot& pilot : scaling.pilots()) values.push_back(pilot.parameter);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const auto limits = search::limits_at(scaling.whole().value(), values);

  std::vector<Attempt> runs(1);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::optional<Values>& limit = limits[k];
    if (limit && scaled.clearance(state_in(scaled, *limit)) > -limit_error &&
        !search::is_runaway(scaled, state_in(scaled, *limit)) &&
        !is_on_a_branch(explorer, values[k], state_in(scaled, *limit))) {
      add_row(settings, values[k], *limit, runs.back());
    } else if (runs.back().is_new()) {
      runs.emplace_back();
    }
  }
  for (Attempt& run : runs) accept_limits(explorer, std::move(run), observations);
}

void fill_in_set_aside(Scaling& scaling, Diagram& diagram) {
  const model::ScaledSystem& scaled = scaling.scaled();
  const std::vector<Index>& aside = scaled.system().set_aside();
  if (aside.empty() || !scaling.whole()) return;
  std::vector<Solution*> lacking;
  const auto consider = [&](Solution& solution) {
    if (solution.min.empty() && !solution.second_parameter && !solution.eigenvalues.empty() &&
        lacking.size() < most_filled_rows)
      lacking.push_back(&solution);
  };
  for (SpecialPoint& point : diagram.points) consider(point.solution);
  for (Branch& branch : diagram.branches) {
    for (Solution& row : branch.solutions) {
      if (row.stability == Stability::stable) consider(row);
    }
  }
  // Only a variable whose rate vanishes at an equilibrium can have a limit there.
  const search::Whole& whole = scaling.whole().value();
  model::FieldEvaluator evaluator(whole.scaled.fields->plain());
  std::erase_if(lacking, [&](const Solution* solution) {
    Vector state = Eigen::Map<const Vector>(solution->values.data(), whole.scaled.dimension());
    state(aside).setZero();
    evaluator.set_parameters(Vector::Constant(1, solution->parameter));
    evaluator.choose_modes(state);
    evaluator.linearise(state);
    const Vector blur = limit_floor * (evaluator.jacobian().cwiseAbs() * whole.scaled.scales);
    return (evaluator.rate()(aside).array().abs() > blur(aside).array()).all();
  });
  std::vector<double> values;
  values.reserve(lacking.size());
  for (const Solution* solution : lacking) values.push_back(solution->parameter);
  const auto limits = search::limits_at(whole, values);
  for (std::size_t k = 0; k < lacking.size(); ++k) {
    Values& own = lacking[k]->values;
    const std::optional<Values>& limit = limits[k];
    if (!limit || !is_same_limit(scaled, state_in(scaled, own), state_in(scaled, *limit))) continue;
    for (std::size_t j = 0; j < own.size(); ++j) {
      if (std::isnan(own[j])) own[j] = (*limit)[j];
    }
  }
}

}  // namespace furca::explore
