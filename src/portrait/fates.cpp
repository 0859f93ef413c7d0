#include "portrait/fates.hpp"

#include <deque>
#include <numbers>
#include <numeric>

#include "explore/setup.hpp"
#include "formats/yaml/writer.hpp"
#include "model/algebraic.hpp"
#include "model/configure.hpp"
#include "model/delays.hpp"
#include "portrait/invariant_sets.hpp"
#include "systems/kind.hpp"

namespace furca::portrait {
namespace {

// So many trajectories are alive at once, which keeps their memory in the cache.
constexpr Index fate_batch = 256;
// The steps that a trajectory gets; fewer where it may well be on a torus or chaos.
constexpr int patient_tries = 50000;
constexpr int irregular_tries = 3000;

model::Definition prepared_at_own_values(const model::Definition& definition,
                                         const Options& options,
                                         explore::Diagnostics& diagnostics) {
  model::require_no_delays(definition, "basins");
  const Model model =
      Model::from_yaml(formats::yaml::write(reporting_itself(definition)), definition.source);
  std::vector<std::string> said_before;
  model::Definition prepared = definition_of(model);
  model::resolve_algebraic(prepared, model::AlgebraicUse::picture);
  prepared = model::configure(prepared, options, said_before);
  explore::prepare(prepared, options, diagnostics);
  return prepared;
}

/// A step through `count` things that visits each once, and spreads any run of them evenly.
Index golden_stride(Index count) {
  auto stride = static_cast<Index>(static_cast<double>(count) / std::numbers::phi);
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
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
  if (solution.slides) trap.slides_in = &scaled();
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

void Fates::wrap_angles(Values& values, Values* alongside) const {
  const std::vector<double>& periods = scaled().system().periods();
  for (std::size_t i = 0; i < std::min(periods.size(), values.size()); ++i) {
    if (periods[i] == 0) continue;
    const double shift =
        periods[i] * std::floor((values[i] - definition_.variables[i].turn_start) / periods[i]);
    for (std::size_t j = 0; j < periods.size(); ++j) {
      const auto& carrier = definition_.variables[j].carrier;
      if (j != i && (!carrier || carrier->angle != i)) continue;
      const double own = j == i ? shift : carrier.value_or(model::Carrier()).factor * shift;
      values[j] -= own;
      if (alongside != nullptr) (*alongside)[j] -= own;
    }
  }
}

std::vector<std::string> Fates::warnings() const {
  const model::ParameterTransform& transform = definition_.varied().transform;
  const auto holds_value = [own = transform.value(value())](const Range& stretch) {
    return stretch.low <= own && own <= stretch.high;
  };
  std::vector<std::string> warnings;
  for (Doubt& doubt : diagnostics_.doubts(transform)) {
    if (doubt.level == DoubtLevel::warning && std::ranges::any_of(doubt.where, holds_value))
      warnings.push_back(std::move(doubt.message));
  }
  return warnings;
}

void Fates::settle(std::vector<search::Trajectory*> open) const {
  using search::Outcome;
  while (!open.empty()) {
    search::integrate(scaled(), open, search::search_tolerance, search::search_floor,
                      options_.threads, [] { return true; });
    // What it rests on or repeats is no attractor, so it will leave again.
    std::erase_if(open, [](const search::Trajectory* one) {
      return one->tries >= one->most_tries ||
             (one->outcome() != Outcome::rest && one->outcome() != Outcome::revolution);
    });
    for (search::Trajectory* one : open)
      one->outcome() == Outcome::rest ? one->wake() : one->resume();
  }
}

std::vector<Fate> Fates::of(const Matrix& starts, std::optional<double> cell_width) const {
  const Index count = starts.cols();
  const Index stride = golden_stride(count);
  std::vector<Fate> fates(count);
  std::vector<Fate> numbered;
  Tracks tracks(cell_width.value_or(1));
  for (Index first = 0; first < count; first += fate_batch) {
    const Index size = std::min(fate_batch, count - first);
    std::deque<search::Trajectory> batch;
    std::vector<search::Trajectory*> open;
    std::vector<Tracks::Walk> walks(size);
    for (Index k = 0; k < size; ++k) {
      const Vector start = starts.col((first + k) * stride % count);
      search::Trajectory& one = batch.emplace_back(
          scaled(), systems::kind_of(scaled()).chart_from(scaled(), start), start, value());
      one.traps = &traps_;
      one.bound = search::escape_size;
      one.may_skip = false;
      one.most_tries = lingering_.kind == AttractorKind::unknown ? patient_tries : irregular_tries;
      if (cell_width)
        one.is_known = [&, k] { return tracks.visit(one.chart(), one.coordinates, walks[k]); };
      open.push_back(&one);
    }
    settle(std::move(open));
    for (Index k = 0; k < size; ++k) {
      Fate& fate = fates[(first + k) * stride % count];
      fate = walks[k].is_decided ? numbered[walks[k].fate] : fate_of(batch[k]);
      if (std::ranges::count(numbered, fate) == 0) numbered.push_back(fate);
      fate.is_inferred = walks[k].is_decided;
      if (fate.kind != AttractorKind::unknown)
        tracks.add(walks[k],
                   static_cast<int>(std::ranges::find(numbered, fate) - numbered.begin()));
    }
  }
  return fates;
}

}  // namespace furca::portrait
