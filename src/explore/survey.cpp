#include "explore/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "cycles/laps.hpp"
#include "explore/beyond.hpp"
#include "explore/connection_points.hpp"
#include "explore/cycle_family.hpp"
#include "explore/equilibrium_family.hpp"
#include "explore/limit_branch.hpp"
#include "explore/limits.hpp"
#include "explore/windows.hpp"
#include "search/search.hpp"
#include "search/values.hpp"

namespace furca::explore {
namespace {

/// The id of the branch of equilibria that a connection leaves.
int branch_of_saddle(const Explorer& explorer, const connections::Connection& connection) {
  const model::Frame& frame = explorer.study().frame();
  const Vector saddle = connection.saddles.front().state.cwiseQuotient(frame.scales);
  int nearest = 1;
  double least = infinity;
  for (const atlas::KnownBranch& known : explorer.atlas().branches()) {
    if (known.branch.kind != BranchKind::equilibrium) continue;
    for (const auto& pass : known.path.crossings(connection.parameters[0] / frame.width())) {
      Vector offset = pass.signature.centre() - saddle;
      frame.remove_turns(offset);
      const double distance = offset.norm();
      if (distance < least) std::tie(least, nearest) = std::pair{distance, known.branch.id};
    }
  }
  return nearest;
}

search::Search make_search(Explorer& explorer, const Terrain& terrain, Windows& windows) {
  const Study& study = explorer.study();
  const search::Box box(study.frame(), explorer.atlas(), terrain.pilots(), study.given_value());
  const auto follow_equilibrium = [&explorer, &study](const Vector& x) {
    const atlas::KnownBranch* known = explorer.explore(equilibrium_seed(study, {x}));
    explorer.explore_queued(Priority::equilibria);
    return known;
  };
  return {study.frame(),
          explorer.atlas(),
          study.options(),
          box,
          box.record(study.definition()),
          terrain.asked(),
          follow_equilibrium,
          std::bind_front(&Windows::follow, &windows),
          [&explorer](std::string_view activity) {
            return explorer.context().monitor.proceed(activity);
          },
          std::bind_front(&Windows::is_worth_branch, &windows),
          std::bind_front(&Windows::solve, &windows)};
}

}  // namespace

std::vector<atlas::Sighting> survey(Explorer& explorer, Terrain& terrain, double most_turns,
                                    Diagram& diagram) {
  const Study& study = explorer.study();
  Remarks& remarks = explorer.remarks();
  Windows windows(explorer, terrain.asked(), most_turns);
  search::Search search = make_search(explorer, terrain, windows);
  const bool is_forced = study.frame().system().has_phase();
  if (is_forced && study.frame().system().jumps().empty()) search::search_responses(search);
  const auto lacking = is_forced ? std::nullopt : search::search_equilibria(search);
  if (lacking) {
    remarks.warn(
        fmt::format("the flow is trapped in the domain, and the indices of the equilibria at "
                    "{} show that one is missing",
                    study.at(*lacking)));
  }
  explorer.explore_queued(Priority::stable);

  search::Attractors found;
  if (terrain.whole()) found = search::search_attractors(search, terrain.pilots());
  explorer.explore_queued(Priority::outside);
  windows.warn_of_left_out();
  if (most_turns == infinity) explore_from_beyond(explorer);
  if (found.has_loose_rest) add_limit_branches(explorer, terrain, found.sightings);
  if (!terrain.whole()) remarks.warn("the model is too large for the search to simulate it");
  if (found.is_cut_down)
    remarks.note(
        "simulations of this model are costly, so the search used fewer starts or cut some short");
  if (!found.unsolved_cycles.empty()) {
    remarks.warn(fmt::format("a simulation at {} settles on a cycle that could not be solved",
                             study.at(found.unsolved_cycles.front())));
  }
  if (!found.pile_ups.empty()) {
    remarks.warn(
        fmt::format("at {}, events come ever faster and pile up within a finite time, so the "
                    "search stopped such trajectories, and what they lead to is missing",
                    study.at(std::ranges::min(found.pile_ups))));
  }
  if (study.options().cycles && study.frame().system().is_planar() && !is_forced) {
    for (const connections::Connection& connection : search::search_connections(search)) {
      if (study.is_in_range(connection.parameters)) {
        explorer.add_point(connection_point(study, connection, type_of(connection)),
                           branch_of_saddle(explorer, connection));
      }
    }
  }

  SearchRecord& record = diagram.search.emplace(std::move(search.record));
  record.box = search.box.record(study.definition()).box;
  auto& values = record.parameter_values;
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  diagram.irregular = std::move(found.irregular);
  diagram.iterates = std::move(found.iterates);
  return std::move(found.sightings);
}

}  // namespace furca::explore
