#include "portrait/fates.hpp"

#include <deque>

#include "explore/setup.hpp"
#include "formats/yaml/writer.hpp"
#include "model/configure.hpp"
#include "portrait/invariant_sets.hpp"
#include "systems/kind.hpp"

namespace furca::portrait {
namespace {

// So many trajectories are alive at once, which keeps their memory in the cache.
constexpr Index fate_batch = 256;
// The steps that a trajectory gets; fewer where it may well be on a torus or chaos.
constexpr int patient_tries = 50000;
constexpr int irregular_tries = 3000;
// Scaled: below the first size errors are absolute, and beyond the second a trajectory has escaped.
constexpr double fate_floor = 3e-5;
constexpr double fate_bound = 1e9;

model::Definition prepared_at_own_values(const model::Definition& definition,
                                         const Options& options,
                                         explore::Diagnostics& diagnostics) {
  const Model model =
      Model::from_yaml(formats::yaml::write(reporting_itself(definition)), definition.source);
  std::vector<std::string> said_before;
  model::Definition prepared = model::configure(definition_of(model), options, said_before);
  explore::prepare(prepared, options, diagnostics);
  return prepared;
}

}  // namespace

Fates::Fates(const model::Definition& definition, int threads)
    : options_{.threads = threads},
      definition_(prepared_at_own_values(definition, options_, diagnostics_)),
      monitor_(options_),
      line_(definition_, options_, diagnostics_, monitor_) {
  line_.begin(/*is_aside=*/false);
  while (line_.step()) {
  }
  Diagram diagram;
  line_.conclude(diagram);
  for (const store::KnownPoint& known : line_.store().points()) {
    if (known.point.type != PointType::report) continue;
    solutions_.push_back(&known);
    if (known.point.solution.stability == Stability::stable) add_trap(known);
  }
  for (const Regime& regime : diagram.regimes) {
    for (const Attractor& attractor : regime.attractors) {
      const bool is_irregular =
          attractor.kind == AttractorKind::torus || attractor.kind == AttractorKind::chaos;
      if (is_irregular && regime.from <= value() && value() <= regime.to)
        lingering_.kind = attractor.kind;
    }
  }
}

void Fates::add_trap(const store::KnownPoint& known) {
  const Solution& solution = known.point.solution;
  search::Trap& trap = traps_.emplace_back(search::Trap{known.signature});
  trap.state = store::state_in(scaled(), solution.values);
  if (!trap.is_cycle()) {
    trap.ellipsoid = search::Ellipsoid::around(scaled(), value(), trap.signature.centre(), false);
  } else if (!solution.multipliers.empty() && solution.multipliers[0].argument == 0) {
    trap.multiplier = std::exp(solution.multipliers[0].log_modulus);
  }
  trapped_.push_back({trap.is_cycle() ? AttractorKind::cycle : AttractorKind::equilibrium, &known});
}

Fate Fates::fate_of(const search::Trajectory& ended) const {
  switch (ended.outcome()) {
    case search::Outcome::trapped: return trapped_[&ended.trap() - traps_.data()];
    case search::Outcome::open: return lingering_;
    case search::Outcome::escape: return {AttractorKind::escape};
    case search::Outcome::breakdown:
      return ended.is_racing() ? Fate{AttractorKind::escape} : Fate{};
    default: return {};
  }
}

std::vector<Fate> Fates::of(const Matrix& starts) const {
  using search::Outcome;
  std::vector<Fate> fates;
  for (Index first = 0; first < starts.cols(); first += fate_batch) {
    std::deque<search::Trajectory> batch;
    std::vector<search::Trajectory*> open;
    for (Index k = first; k < std::min(first + fate_batch, starts.cols()); ++k) {
      const Vector start = starts.col(k);
      search::Trajectory& one = batch.emplace_back(
          scaled(), systems::kind_of(scaled()).chart_from(scaled(), start), start, value());
      one.traps = &traps_;
      one.bound = fate_bound;
      one.may_skip = false;
      one.most_tries = lingering_.kind == AttractorKind::unknown ? patient_tries : irregular_tries;
      open.push_back(&one);
    }
    while (!open.empty()) {
      search::integrate(scaled(), open, search::search_tolerance, fate_floor, options_.threads,
                        [] { return true; });
      // What it rests on or repeats is no attractor, so it will leave again.
      std::erase_if(open, [](const search::Trajectory* one) {
        return one->tries >= one->most_tries ||
               (one->outcome() != Outcome::rest && one->outcome() != Outcome::revolution);
      });
      for (search::Trajectory* one : open)
        one->outcome() == Outcome::rest ? one->wake() : one->resume();
    }
    for (const search::Trajectory& one : batch) fates.push_back(fate_of(one));
  }
  return fates;
}

}  // namespace furca::portrait
