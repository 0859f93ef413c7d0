#include "connections/loop.hpp"

#include <algorithm>
#include <cassert>

#include "connections/projection.hpp"
#include "connections/secant.hpp"
#include "connections/splitting.hpp"

namespace furca::connections {
namespace {

constexpr std::size_t most_slow_samples = 16;
// As shares of the cycle's extent: how close it must come to a saddle, and how far it must then go
// for its return to be another passage.
constexpr double passing_distance = 0.15;
constexpr double leaving_distance = 0.3;
// A cycle that is as good as a loop comes this close to its saddles, and may pass others.
constexpr double met_distance = 1e-3;
// A component that ranges over less than this share of the extent is measured as if it did.
constexpr double least_span = 0.02;
// A cycle lingers where its speed is below this share of its highest.
constexpr double slow_share = 0.3;
// Two guesses that lead to saddles this close, in scaled distance, have led to the same one.
constexpr double tied_distance = 1e-9;
// The secant method's first steps, as shares of the range: short, but well above the noise of the
// splitting and of the eigenvalues.
constexpr double splitting_step = 1e-6;
constexpr double resonance_step = 1e-5;
// The rounding of the contraction, which is a sum of logarithms of eigenvalues.
constexpr double resonance_rounding = 1e-13;
// Cycles near a resonance converge to it far more slowly than to a loop that breaks.
constexpr double resonance_reach = 100;

std::optional<Equilibrium> saddle_near(EquilibriumFinder& finder, const model::ScaledSystem& scaled,
                                       const Vector& state, const Vector& parameters,
                                       double reach) {
  // A singular point on an axis cannot be reached by Newton's method from outside.
  Vector on_axes = state;
  for (Index i = 0; i < state.size(); ++i) {
    if (scaled.system().has_invariant_axis(i) && std::abs(state[i]) < reach * scaled.scales[i])
      on_axes[i] = 0;
  }
  std::optional<Equilibrium> best;
  for (const Vector* guess : std::array<const Vector*, 2>{&state, &on_axes}) {
    const auto saddle = finder.near(*guess, parameters, reach);
    if (!saddle || !(saddle->is_saddle() || saddle->is_singular())) continue;
    if (!best ||
        scaled.distance(saddle->state, state) < scaled.distance(best->state, state) - tied_distance)
      best = saddle;
  }
  return best;
}

std::vector<Leg> legs_between(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                              const std::vector<Passage>& passages) {
  flow::SampledOrbit two_revolutions = cycle;
  two_revolutions.append(cycle);
  std::vector<Leg> legs;
  for (std::size_t k = 0; k < passages.size(); ++k) {
    const bool wraps = k + 1 == passages.size();
    const Passage& next = passages[wraps ? 0 : k + 1];
    const double end = next.time + (wraps ? cycle.duration() : 0);
    Leg& leg = legs.emplace_back(
        Leg{passages[k].rest, next.rest, two_revolutions.between(passages[k].time, end)});
    leg.from.state = scaled.copy_near(leg.from.state, leg.guide.state(0));
    leg.to.state = scaled.copy_near(leg.to.state, leg.guide.state(leg.guide.size() - 1));
  }
  return legs;
}

/// A loop that persists gives birth to a cycle where its stability changes.
std::optional<Connection> solve_resonance(const model::ScaledSystem& scaled,
                                          const std::vector<Leg>& legs, const Vector& parameters,
                                          double reach) {
  EquilibriumFinder finder(scaled);
  Connection connection{parameters};
  const auto contraction = [&](double value) -> std::optional<double> {
    connection.parameters[0] = value;
    std::vector<Equilibrium> saddles;
    for (const Leg& leg : legs) {
      const auto saddle = finder.near(leg.from.state, connection.parameters);
      if (!saddle || !saddle->is_saddle()) return std::nullopt;
      saddles.push_back(*saddle);
    }
    return loop_contraction(scaled, saddles);
  };
  const double width = scaled.width();
  const auto zero = find_zero(contraction, parameters[0], parameters[0] + resonance_step * width,
                              resonance_rounding * width, reach);
  if (!zero) return std::nullopt;
  connection.parameters[0] = zero->at;
  connection.error = zero->error + resonance_rounding / std::abs(zero->slope);
  return connection;
}

/// Adds the saddles and the whole orbit of a loop, at the parameters that were solved for.
Connection completed(const model::ScaledSystem& scaled, Connection connection,
                     std::span<const Leg> legs) {
  EquilibriumFinder finder(scaled);
  connection.orbit.reset(scaled.chart());
  connection.is_loop = true;
  for (const Leg& leg : legs) {
    connection.saddles.push_back(
        finder.near(leg.from.state, connection.parameters).value_or(leg.from));
    connection.orbit.append(leg.guide);
  }
  return connection;
}

/// `solved` has a connection for each leg that does not persist.
std::vector<Connection> lobes_or_loop(const model::ScaledSystem& scaled,
                                      std::vector<Connection> solved,
                                      const std::vector<Leg>& legs) {
  const bool has_one_saddle = std::all_of(
      legs.begin(), legs.end(), [&](const Leg& leg) { return is_same(scaled, leg.from, leg.to); });
  if (!has_one_saddle || solved.size() != legs.size())
    return {completed(scaled, solved.front(), legs)};
  for (std::size_t k = 0; k < solved.size(); ++k)
    solved[k] = completed(scaled, solved[k], {&legs[k], 1});
  return solved;
}

/// Whether a change of one parameter breaks `leg`.
bool can_break(const model::ScaledSystem& scaled, const Leg& leg, const Vector& parameters) {
  return has_separatrices(scaled) ? !persists(scaled, leg, parameters)
                                  : codimension_of(scaled, leg) == 1;
}

}  // namespace

std::vector<Index> slow_samples(const flow::SampledOrbit& unitless) {
  const Vector speeds = unitless.rates().colwise().norm();
  const Index count = speeds.size() - 1;
  const double slow = slow_share * speeds.maxCoeff();
  std::vector<Index> samples;
  for (Index k = 0; k < count; ++k) {
    if (speeds[k] < slow && speeds[k] < speeds[(k + count - 1) % count] &&
        speeds[k] <= speeds[k + 1])
      samples.push_back(k);
  }
  std::stable_sort(samples.begin(), samples.end(),
                   [&](Index a, Index b) { return speeds[a] < speeds[b]; });
  samples.resize(std::min(samples.size(), most_slow_samples));
  return samples;
}

std::vector<Passage> find_passages(const model::ScaledSystem& scaled,
                                   const flow::SampledOrbit& cycle, const Vector& parameters) {
  const flow::SampledOrbit unitless = cycle.in(scaled.chart());
  Vector spans = unitless.points().rowwise().maxCoeff() - unitless.points().rowwise().minCoeff();
  // Nothing is further than half a turn away.
  for (const Index i : scaled.system().angles()) spans[i] = std::min(spans[i], 0.5);
  const double extent = spans.maxCoeff();
  const Vector units = spans.cwiseMax(least_span * extent);
  EquilibriumFinder finder(scaled);
  std::vector<Equilibrium> saddles;
  for (const Index sample : slow_samples(unitless)) {
    const auto saddle =
        saddle_near(finder, scaled, unitless.state(sample), parameters, passing_distance * extent);
    const auto is_known = [&](const Equilibrium& other) { return is_same(scaled, other, *saddle); };
    if (saddle && std::none_of(saddles.begin(), saddles.end(), is_known))
      saddles.push_back(*saddle);
  }

  std::vector<Passage> passages;
  for (const Equilibrium& saddle : saddles) {
    const Vector centre = saddle.state.cwiseQuotient(scaled.scales);
    Matrix offsets = unitless.points().colwise() - centre;
    scaled.remove_turns(offsets);
    const Vector distances = (offsets.array().colwise() / units.array()).abs().colwise().maxCoeff();
    Index farthest = 0;
    distances.maxCoeff(&farthest);
    Index closest = farthest;
    for (Index step = 1; step <= distances.size(); ++step) {
      const Index k = (farthest + step) % distances.size();
      if (distances[k] < distances[closest]) closest = k;
      if (distances[k] < leaving_distance || distances[closest] > passing_distance) continue;
      passages.push_back({saddle, unitless.times()[closest], distances[closest]});
      closest = k;
    }
  }
  std::sort(passages.begin(), passages.end(),
            [](const Passage& a, const Passage& b) { return a.time < b.time; });
  return passages;
}

double loop_contraction(const model::ScaledSystem& scaled,
                        const std::vector<Equilibrium>& saddles) {
  double sum = 0;
  for (std::size_t k = 0; k < saddles.size(); ++k) {
    const Equilibrium& saddle = saddles[k];
    if (!saddle.is_saddle()) return not_a_number;
    // On the boundary, what counts is how fast the component falls that the last saddle had.
    const Equilibrium& before = saddles[(k + saddles.size() - 1) % saddles.size()];
    double contraction = infinity;
    for (Index i = 0; i < scaled.dimension(); ++i) {
      if (scaled.system().has_invariant_axis(i) && saddle.state[i] == 0 && before.state[i] != 0 &&
          saddle.jacobian(i, i) < 0) {
        contraction = std::min(contraction, -saddle.jacobian(i, i));
      }
    }
    if (contraction == infinity) contraction = -saddle.leading_stable().real();
    sum += std::log(contraction / saddle.leading_unstable().real());
  }
  return sum;
}

std::vector<Connection> close_loop(const model::ScaledSystem& scaled, Method method,
                                   const flow::SampledOrbit& cycle, const Vector& parameters,
                                   const std::vector<Passage>& passages, double reach,
                                   double tolerance) {
  assert(!passages.empty());
  if (scaled.dimension() > cycles::largest_dense_dimension || systems::facts_of(scaled).has_memory)
    return {};
  std::vector<Leg> legs = legs_between(scaled, cycle, passages);
  // No loop leads to a saddle of more unstable directions, so the cycle only passes one of them.
  if (std::ranges::any_of(legs, [&](const Leg& leg) { return codimension_of(scaled, leg) > 1; })) {
    std::vector<Passage> closer = passages;
    closer.erase(std::ranges::max_element(closer, {}, &Passage::distance));
    return close_loop(scaled, method, cycle, parameters, closer, reach, tolerance);
  }
  std::vector<Connection> solved;
  for (Leg& leg : legs) {
    if (!can_break(scaled, leg, parameters)) continue;
    const auto connection =
        has_separatrices(scaled)
            ? solve_splitting(scaled, leg, parameters,
                              parameters[0] + splitting_step * scaled.width(), reach)
            : solve_projection(scaled, method, leg, parameters, tolerance);
    if (!connection || !connection->defining_leg ||
        std::abs(connection->parameters[0] - parameters[0]) > reach)
      return {};
    // Several legs can break at once only by a symmetry.
    if (!solved.empty() && !coexist(scaled, *connection, solved[0])) return {};
    leg = *connection->defining_leg;
    solved.push_back(*connection);
  }
  if (solved.empty()) {
    const auto resonance = solve_resonance(scaled, legs, parameters, resonance_reach * reach);
    if (!resonance) return {};
    return {completed(scaled, *resonance, legs)};
  }
  return lobes_or_loop(scaled, std::move(solved), legs);
}

std::vector<Connection> loop_along(const model::ScaledSystem& scaled,
                                   const flow::SampledOrbit& cycle, std::vector<Passage> passages,
                                   Connection limit) {
  std::erase_if(passages, [](const Passage& passage) { return passage.distance > met_distance; });
  const std::vector<Leg> legs = legs_between(scaled, cycle, passages);
  std::vector<Connection> solved;
  for (const Leg& leg : legs) {
    if (!can_break(scaled, leg, limit.parameters)) continue;
    limit.defining_leg = leg;
    solved.push_back(limit);
  }
  return solved.empty() ? solved : lobes_or_loop(scaled, std::move(solved), legs);
}

}  // namespace furca::connections
