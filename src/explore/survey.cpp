#include "explore/survey.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "explore/beyond.hpp"
#include "explore/connection_points.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/identity.hpp"
#include "explore/limit_branch.hpp"
#include "search/conclusions.hpp"
#include "search/orbit_diagram.hpp"
#include "search/values.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

// If the search may have missed what more of the starts lead to, the whole table is in doubt.
constexpr double doubtful_share = 0.1;

/// The branch of equilibria that a connection leaves.
const store::KnownBranch& branch_of_saddle(const Explorer& explorer,
                                           const connections::Connection& connection) {
  const model::ScaledSystem& scaled = explorer.settings().scaled();
  const Vector saddle = connection.saddles.front().state.cwiseQuotient(scaled.scales);
  const store::KnownBranch* nearest = &explorer.store().branches().front();
  double least = infinity;
  for (const store::KnownBranch& known : explorer.store().branches()) {
    if (known.branch.kind != BranchKind::equilibrium) continue;
    for (const auto& pass :
         known.interpolant.crossings(connection.parameters[0] / scaled.width())) {
      Vector offset = pass.signature.centre() - saddle;
      scaled.remove_turns(offset);
      const double distance = offset.norm();
      if (distance < least) std::tie(least, nearest) = std::pair{distance, &known};
    }
  }
  return *nearest;
}

std::optional<search::SolvedCycle> solved_cycle(const Context& context,
                                                const flow::SampledOrbit& revolution,
                                                double parameter, double& work) {
  if (!affords_cycles(context.settings.scaled(), context.settings.options().method))
    return std::nullopt;
  const Seed seed = cycle_seed(context.settings, revolution, {parameter}, Stability::undecided);
  const auto start = seed.start(context, 1);
  // A try that fails takes its branch type with it, and has cost a few iterations on each step's
  // interval.
  work += start ? 0
                : continuation::error_margin * static_cast<double>(revolution.size()) *
                      context.settings.interval_work();
  if (!start) return std::nullopt;
  search::SolvedCycle cycle{start->point.signature, start->point.spectrum.stability()};
  // No trajectory ends on an unstable one, unless time can run backwards.
  if (cycle.stability != Stability::unstable ||
      systems::facts_of(context.settings.scaled()).cycles_enclose) {
    cycle.orbit = start->branch_type->orbit_to_keep(start->point);
    cycle.branch = branch_through(context, seed, *start);
  }
  work += start->branch_type->take_work();
  return cycle;
}

Diagnostic diagnostic_for(const Settings& settings, const search::OpenQuestion& question) {
  using enum search::OpenQuestion::Reason;
  Diagnostic diagnostic{question.is_slight ? Severity::note : Severity::warning,
                        DoubtKind::attractor, question.where};
  diagnostic.remedy = settings.more_effort();
  switch (question.reason) {
    case lingering:
      diagnostic.topic = "trajectories stay bounded {}, but what they settle on could not be told";
      break;
    case drifting:
      diagnostic.topic = "trajectories had not yet settled {}, so an attractor may be missing";
      break;
    case slow:
      diagnostic.severity = Severity::note;
      diagnostic.topic = "some trajectories were too slow to be followed to their ends {}";
      break;
    case loose_end:
      diagnostic.topic = "an attractor that was seen close by may or may not exist {}";
      break;
    case unsolved_cycle:
      diagnostic.kind = DoubtKind::branch;
      diagnostic.topic =
          "trajectories settle on a cycle {} that could not be solved, so it has no branch";
      diagnostic.remedy = systems::facts_of(settings.scaled()).has_memory ? "rates that do not jump"
                          : settings.options().method == Method::shooting ? "--method collocation"
                                                                          : "--method shooting";
      break;
    case unfollowed_cycle:
      diagnostic.kind = DoubtKind::branch;
      diagnostic.topic = "a stable cycle {} has no branch, so its bifurcations are missing";
      break;
    case narrow_cycle:
      diagnostic.kind = DoubtKind::branch;
      diagnostic.topic =
          "stable cycles of many turns follow each other closely {}, and have no branches";
      diagnostic.remedy = "a narrower --range";
      break;
    case window:
      diagnostic = {Severity::note, DoubtKind::branch, question.where};
      diagnostic.topic =
          "narrow windows of stable cycles lie within the irregular motion {}, and are left out";
      diagnostic.remedy = "a narrower --range";
      break;
    case pile_up:
      diagnostic.topic =
          "events come ever faster {}, and pile up within a finite time, so what such trajectories "
          "lead to is missing";
      diagnostic.remedy.clear();
      break;
    case dwelling:
      diagnostic.topic =
          "trajectories go from saddle to saddle {}, so a heteroclinic cycle seems to attract";
      diagnostic.remedy.clear();
      break;
    case breakdown:
      diagnostic.topic = "trajectories reach states at which the equations have no value {}";
      diagnostic.remedy = "equations that have a value wherever trajectories go";
      if (!settings.definition().relaxation || settings.definition().space) break;
      diagnostic.topic =
          "trajectories end {} where the algebraic equations are singular, or have no value";
      diagnostic.remedy = "a fast differential equation in their place, to see where they jump";
      break;
  }
  diagnostic.text = fmt::format(fmt::runtime(diagnostic.topic), settings.over(question.where));
  return diagnostic;
}

}  // namespace

Survey::Survey(Explorer& explorer, Scaling& scaling, bool is_aside)
    : explorer_(explorer),
      scaling_(scaling),
      settings_(explorer.settings()),
      search_{settings_.scaled(), explorer.store(), settings_.options(), box(), {},
              scaling.asked(),    is_aside},
      roots_(search_) {
  search_.record = search_.box.record(settings_.definition());
  search_.propose_equilibrium = [this](const Vector& x) {
    explorer_.queue(equilibrium_seed(settings_, {x}));
  };
  search_.propose_cycle = [this](const flow::SampledOrbit& revolution, double parameter,
                                 Stability expected, search::Window window) {
    // A branch that started on a level would not be seen to cross it.
    Seed seed = cycle_seed(settings_, revolution, {search::beside(settings_.scaled(), parameter)},
                           expected);
    if (window == search::Window::narrow) seed.rank = seed.best_rank = Rank::unstable;
    // Whether the search comes on a narrower one is a matter of chance.
    const double effort = settings_.options().effort / (search_.is_aside ? effort_for_starts : 1);
    if (window != search::Window::asked)
      seed.least_window = search::Census::bound(effort) * settings_.scaled().width() / 2;
    explorer_.queue(std::move(seed));
  };
  search_.solve_cycle = [this](const flow::SampledOrbit& revolution, double parameter,
                               double& work) {
    return solved_cycle(explorer_.context(), revolution, parameter, work);
  };
  search_.is_starved = [this] { return explorer_.tasks().is_starved(Rank::stable); };
  search_.proceed = [this](std::string_view activity) {
    return explorer_.context().monitor.proceed(activity);
  };

  explorer.tasks().add(Rank::roots, [this](Turn& turn) { return find_roots(turn); });
  if (scaling.whole()) queue_simulations();
  explorer.tasks().add(Rank::closing, [this](Turn& /*turn*/) { return round_off(); });
}

search::Box Survey::box() const {
  return {settings_.scaled(), explorer_.store(), scaling_.pilots(), settings_.given_value()};
}

bool Survey::find_roots(Turn& turn) {
  search_.box = box();
  turn.spent[Rank::roots] = roots_.advance(turn.limit[Rank::roots]);
  has_all_roots_ = turn.spent[Rank::roots] == 0;
  return !has_all_roots_;
}

void Survey::queue_simulations() {
  explorer_.tasks().add(Rank::simulation, [this](Turn& turn) {
    // The queue gives one task half of what its rank has.
    const double share = explorer_.tasks().left()[Rank::simulation] / 2;
    if (!attractors_) attractors_.emplace(search_, share / search::AttractorSearch::overtime);
    turn.spent[Rank::simulation] = attractors_->advance(turn.limit[Rank::simulation]);
    simulated_changes_ = explorer_.store().changes().size();
    return !attractors_->is_idle();
  });
}

bool Survey::round_off() {
  if (!std::exchange(has_rounded_off_, true)) {
    if (!search_.is_aside) explore_from_beyond(explorer_);
    add_connections();
    return true;
  }
  // Branches that came later may have stable stretches, with something new beyond them.
  const std::size_t changes = explorer_.store().changes().size();
  if (!attractors_ || std::exchange(simulated_changes_, changes) == changes) return false;
  queue_simulations();
  return true;
}

void Survey::add_connections() {
  const systems::Facts facts = systems::facts_of(settings_.scaled());
  if (!settings_.options().cycles || !facts.cycles_enclose || !facts.has_steady_states) return;
  for (const connections::Connection& connection : search::search_connections(search_)) {
    if (settings_.is_in_range(connection.parameters)) {
      explorer_.add_point(connection_point(settings_, connection, type_of(connection)),
                          branch_of_saddle(explorer_, connection));
    }
  }
}

void Survey::check_coverage(const search::Census& census) {
  Diagnostics& diagnostics = explorer_.diagnostics();
  const Range range = settings_.scaled().ranges[0];
  if (const auto lacking = roots_.lacking_value()) {
    diagnostics.add(
        {Severity::warning,
         DoubtKind::branch,
         *lacking,
         fmt::format("the flow is trapped in the domain, and the indices of the equilibria at "
                     "{} show that one is missing",
                     settings_.at(*lacking)),
         {},
         settings_.more_effort()});
  } else if (!has_all_roots_) {
    diagnostics.add({Severity::warning,
                     DoubtKind::branch,
                     range,
                     "new branches kept turning up until the effort ended, so more may be missing",
                     {},
                     settings_.more_effort()});
  }
  if (!scaling_.whole())
    return diagnostics.warn(DoubtKind::attractor, range,
                            "the model is too large for the search to simulate it");
  // Those that were given up have their own doubts, with their places.
  const double share = search::Census{census.starts, census.seen_once}.unseen_share();
  if (census.starts >= census.wanted_starts(settings_.options().effort)) return;
  diagnostics.add(
      {share > doubtful_share ? Severity::warning : Severity::note,
       DoubtKind::attractor,
       range,
       fmt::format("the effort reached for {} starts, so an attractor that draws in less "
                   "than about {:.2g}% of all may be missing",
                   census.starts, 100 * share),
       {},
       settings_.more_effort()});
}

std::vector<store::Observation> Survey::conclude(Diagram& diagram) {
  search::Conclusions found;
  search::Census census;
  if (attractors_) {
    attractors_->close();
    census = attractors_->census();
    found = search::conclusions_of(search_, attractors_->samples());
    if (attractors_->has_loose_rest()) add_limit_branches(explorer_, scaling_, found.observations);
    if (systems::facts_of(settings_.scaled()).is_discrete && !search_.is_aside)
      diagram.iterates = search::orbit_diagram(search_, attractors_->samples());
  }
  if (!explorer_.context().monitor.is_stopped()) {
    for (const search::OpenQuestion& question : found.open)
      explorer_.diagnostics().add(diagnostic_for(settings_, question));
    check_coverage(census);
  }

  SearchRecord& record = diagram.search.emplace(std::move(search_.record));
  record.box = search_.box.record(settings_.definition()).box;
  record.unseen_share = census.unseen_share();
  auto& values = record.parameter_values;
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  diagram.irregular = std::move(found.irregular);
  return std::move(found.observations);
}

}  // namespace furca::explore
