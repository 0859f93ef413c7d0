#include "figures/profile_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "figures/profile_figure.hpp"
#include "furca/errors.hpp"
#include "results/csv_header.hpp"
#include "results/magnitude.hpp"
#include "results/numbers.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

// What fits on a page.
constexpr std::size_t most_sheet_rows = 6;

/// The first ones get a row, if not all can.
enum class Merit : std::uint8_t { stable_report, attractor, report, bifurcation };

struct ShownState {
  std::string words;
  const Solution* solution = nullptr;
  const Orbit* orbit = nullptr;
  Merit merit = Merit::attractor;
  bool is_uniform = false;
};

std::string with_pattern(const Diagram& diagram, const Branch& branch, std::string words) {
  return results::in_terms_of(diagram.dynamics, std::move(words)) +
         (branch.pattern.empty() ? "" : " (" + branch.pattern + ')');
}

ShownState state_at(const Diagram& diagram, const SpecialPoint& point) {
  const Branch& branch = results::branch_of(diagram, point);
  const Stability stability = point.solution.stability;
  const bool is_report = point.type == PointType::report;
  // A stored result may lack a point's stability, which is not to say that that is in doubt.
  const std::string words =
      is_report && !branch.curve_of && stability == Stability::undecided
          ? with_pattern(diagram, branch, std::string(results::keyword(branch)))
          : results::plain_words(diagram, point);
  const Merit of_report = stability == Stability::stable ? Merit::stable_report : Merit::report;
  return {point.label + ": " + words, &point.solution, &point.orbit,
          is_report ? of_report : Merit::bifurcation};
}

/// The stable solution nearest to the middle of `regime`, and if possible one with an orbit.
const Solution* stable_within(const Branch& branch, const Regime& regime) {
  const auto drawback = [&](const Solution& solution) {
    return std::pair{solution.outline.times.empty(),
                     std::abs(solution.parameter - (regime.from + regime.to) / 2)};
  };
  const Solution* best = nullptr;
  for (const Solution& solution : branch.solutions) {
    if (solution.stability == Stability::stable && solution.parameter >= regime.from &&
        solution.parameter <= regime.to &&
        (best == nullptr || drawback(solution) < drawback(*best)))
      best = &solution;
  }
  return best;
}

/// One solution of each branch that attracts and is not `shown`, where it does so the longest.
void add_attractors(const Diagram& diagram, std::set<int> shown, std::vector<ShownState>& states) {
  std::vector<Regime> regimes = diagram.regimes;
  std::ranges::stable_sort(regimes, {}, [](const Regime& one) { return one.from - one.to; });
  for (const Regime& regime : regimes) {
    for (const Attractor& attractor : regime.attractors) {
      if (!attractor.branch) continue;
      const Branch& branch = diagram.branches.at(static_cast<std::size_t>(*attractor.branch - 1));
      const Solution* solution = stable_within(branch, regime);
      if (solution == nullptr || !shown.insert(branch.copy_of.value_or(branch.id)).second) continue;
      states.push_back(
          {with_pattern(diagram, branch, results::plain_words(branch.kind, Stability::stable)),
           solution, &solution->outline});
    }
  }
}

std::vector<ShownState> candidate_states(const Diagram& diagram) {
  std::vector<ShownState> states;
  std::set<int> reported;
  for (const SpecialPoint& point : diagram.points) {
    if (!point.copy_of.empty()) continue;
    states.push_back(state_at(diagram, point));
    if (states.back().merit == Merit::stable_report)
      reported.insert(results::branch_of(diagram, point).copy_of.value_or(point.branch));
  }
  add_attractors(diagram, std::move(reported), states);
  return states;
}

std::vector<Profile> chosen_profiles(const Diagram& diagram, const View& view) {
  std::vector<Profile> profiles =
      profiles_in(results::quantity_names(diagram), diagram.display_names);
  if (view.y.name && !profiles.empty()) {
    std::vector<std::string> names;
    names.reserve(profiles.size());
    for (const Profile& profile : profiles) names.push_back(profile.name);
    return {profiles[view.y.find_among(names, 0)]};
  }
  profiles.resize(std::min(profiles.size(), most_profiles_shown));
  return profiles;
}

std::vector<ProfileFigures> columns_for(const Diagram& diagram,
                                        const std::vector<Profile>& profiles, const View& view) {
  std::vector<ProfileFigures> columns;
  columns.reserve(profiles.size());
  for (const Profile& profile : profiles)
    columns.emplace_back(profile, view, results::typical_magnitude(diagram, profile.members[0]));
  return columns;
}

Sheet sheet_of(const Diagram& diagram, const std::vector<ShownState>& states,
               const std::vector<ProfileFigures>& columns) {
  const std::string time = results::CsvHeader(diagram).claim("t");
  const auto setting = [&](const std::string& name, double value) {
    return ", " + results::display_name(diagram.display_names, name) + " = " +
           results::rounded(value);
  };
  Sheet sheet{diagram.name};
  for (const ShownState& state : states) {
    const Solution& solution = *state.solution;
    Sheet::Row& row = sheet.rows.emplace_back();
    row.title = state.words + setting(diagram.parameter, solution.parameter);
    if (diagram.second && solution.second_parameter)
      row.title += setting(diagram.second->name, *solution.second_parameter);
    for (const ProfileFigures& column : columns)
      row.figures.push_back(
          column.of(solution, *state.orbit, time, results::is_discrete(diagram.dynamics)));
  }
  return sheet;
}

}  // namespace

Sheet profile_sheet(const Diagram& diagram, std::span<const SpecialPoint> points,
                    const View& view) {
  const std::vector<Profile> profiles = chosen_profiles(diagram, view);
  if (profiles.empty()) {
    throw InputError(
        "this result has no indexed variables to draw as a profile; for the state space, use "
        "`furca portrait`");
  }
  std::vector<ShownState> states;
  for (const SpecialPoint& point : points) states.push_back(state_at(diagram, point));
  Sheet sheet = sheet_of(diagram, states, columns_for(diagram, profiles, view));
  sheet.title = view.title.value_or(sheet.title);
  return sheet;
}

std::optional<Sheet> profile_overview(const Diagram& diagram) {
  const View view;
  const std::vector<Profile> profiles = chosen_profiles(diagram, view);
  if (profiles.empty()) return std::nullopt;
  const std::vector<ProfileFigures> columns = columns_for(diagram, profiles, view);
  std::vector<ShownState> states = candidate_states(diagram);
  for (ShownState& state : states) {
    state.is_uniform = state.solution->min.empty() &&
                       std::ranges::all_of(columns, [&](const ProfileFigures& column) {
                         return column.is_uniform(state.solution->values);
                       });
  }
  // The table says all that there is to say about those.
  std::erase_if(states, [](const ShownState& state) {
    return state.is_uniform && state.merit == Merit::bifurcation;
  });
  if (states.empty()) return std::nullopt;
  std::ranges::stable_sort(states, {}, [](const ShownState& state) {
    return std::pair{state.is_uniform && state.merit != Merit::stable_report, state.merit};
  });
  states.resize(std::min(states.size(), most_sheet_rows));
  std::ranges::stable_sort(states, {},
                           [](const ShownState& state) { return state.solution->parameter; });
  return sheet_of(diagram, states, columns);
}

}  // namespace furca::figures
