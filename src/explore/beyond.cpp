#include "explore/beyond.hpp"

#include "equilibria/problem.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/equilibrium_branch.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

// As shares of the range: how far beyond it Hopf points are sought, and how far within it their
// cycles are taken over.
constexpr double beyond_reach = 0.5;
constexpr double takeover_inset = 1.3e-4;
// The cycles of a larger model cost too much for the chance that they come back.
constexpr Index largest_scouted_dimension = 16;

/// Whether a pair of eigenvalues that goes on as it has from `inner` to `last` crosses the
/// imaginary axis within `reach`.
bool heads_for_hopf(const Solution& inner, const Solution& last, double reach) {
  const double steps = reach / std::abs(last.parameter - inner.parameter);
  return !inner.eigenvalues.empty() && std::ranges::any_of(last.eigenvalues, [&](Complex now) {
    const Complex before = std::ranges::min(inner.eigenvalues, {},
                                            [now](Complex other) { return std::abs(other - now); });
    return now.imag() > 0 && now.real() * (now + steps * (now - before)).real() < 0;
  });
}

/// Explores from the equilibrium `x` on an end of the range as far as `limit`, and queues the
/// cycles that come back.
void queue_entering_cycles(Explorer& explorer, const Vector& x, double limit) {
  const Settings& settings = explorer.settings();
  const double inset = std::copysign(takeover_inset * settings.scaled().width(), x[0] - limit);
  model::ScaledSystem scaled = settings.scaled();
  scaled.ranges[0] = {std::min(x[0] + 2 * inset, limit), std::max(x[0] + 2 * inset, limit)};
  model::Definition definition = settings.definition();
  definition.continuation.value().reports = {x[0] + inset};
  Options options = for_starts(settings.options());
  options.max_doublings = 0;

  const Settings outer(definition, scaled, options);
  store::SolutionStore store(outer.scaled());
  Diagnostics diagnostics;
  Explorer scout(outer, store, diagnostics, explorer.context().monitor);
  scout.explore(equilibrium_seed(outer, {x}));
  scout.explore_queued();
  for (const store::KnownPoint& known : store.points()) {
    if (known.point.type != PointType::report || known.cycle.size() == 0) continue;
    Seed seed = cycle_seed(settings, known.cycle, {x[0] + inset}, Stability::undecided);
    if (known.point.solution.stability != Stability::stable) seed.rank = Rank::unstable;
    explorer.queue(std::move(seed));
  }
}

}  // namespace

void explore_from_beyond(Explorer& explorer) {
  const Settings& settings = explorer.settings();
  const model::ScaledSystem& scaled = settings.scaled();
  // In the plane, simulations backwards in time find all unstable cycles.
  if (!settings.options().cycles || systems::mode_count(scaled) < 3 ||
      scaled.dimension() > largest_scouted_dimension || systems::facts_of(scaled).is_discrete)
    return;
  const auto [low, high] = scaled.ranges[0];
  for (const store::KnownBranch& known : explorer.store().branches()) {
    const Branch& branch = known.branch;
    const std::size_t count = branch.solutions.size();
    if (branch.kind != BranchKind::equilibrium || count < 2) continue;
    for (const auto& [end, last, inner] :
         {std::tuple{&branch.first_end, std::size_t{0}, std::size_t{1}},
          std::tuple{&branch.last_end, count - 1, count - 2}}) {
      const continuation::Signature& place = known.interpolant.points()[last];
      const Vector x = equilibria::unknowns_of(scaled, place);
      const double edge = x[0] - low < high - x[0] ? low : high;
      double limit = edge + (edge == low ? -beyond_reach : beyond_reach) * scaled.width();
      // A parameter that keeps its sign in the range may mean nothing with the other.
      if (low * high >= 0 && limit * (low + high) < 0) limit = 0;
      if (end->reason == EndReason::range && !settings.is_outside(place) &&
          heads_for_hopf(branch.solutions[inner], branch.solutions[last], std::abs(limit - edge)))
        queue_entering_cycles(explorer, x, limit);
    }
  }
}

}  // namespace furca::explore
