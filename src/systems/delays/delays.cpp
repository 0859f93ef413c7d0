#include "systems/delays/delays.hpp"

#include "flow/delay_ensemble.hpp"
#include "systems/delays/roots.hpp"

namespace furca::systems {
namespace {

// Of the infinitely many, so many are watched beyond one for each variable.
constexpr Index watched_roots = 256;

}  // namespace

Facts Delays::facts(const model::System& system) const {
  Facts facts = Flow::facts(system);
  facts.has_memory = facts.has_room_for_chaos = true;
  facts.has_responses = false;
  return facts;
}

Index Delays::mode_count(const model::System& system) const {
  return system.dimension() + watched_roots;
}

bool Delays::find_roots(const model::FieldEvaluator& evaluator, linalg::Spectrum& spectrum) const {
  const bool is_complete = find_characteristic_roots(model::Characteristic(evaluator), spectrum);
  const Index most = mode_count(evaluator.field().system());
  if (spectrum.size() <= most) return is_complete;
  spectrum.exponents.resize(most);
  spectrum.own_errors.resize(most);
  return is_complete && spectrum.exponents.back().real() < 0;
}

void Delays::advance(const model::ScaledSystem& scaled, const model::Chart& chart,
                     const flow::Accuracy& accuracy, std::span<flow::Member* const> members,
                     const std::function<bool()>& proceed) const {
  flow::integrate_with_delays(scaled.fields->in(chart), accuracy, members, proceed);
}

}  // namespace furca::systems
