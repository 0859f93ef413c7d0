#include "systems/kind.hpp"

#include "systems/delays/delays.hpp"
#include "systems/maps/map.hpp"
#include "systems/resets/resets.hpp"

namespace furca::systems {

const Kind& kind_of(const model::System& system) {
  static const Flow flow;
  static const Map map;
  static const Resets resets;
  static const Delays delays;
  if (system.unfolded() != nullptr) return delays;
  if (system.is_map()) return map;
  return system.has_events() ? resets : flow;
}

std::vector<Multiplier> multipliers_of(const linalg::Spectrum& spectrum) {
  std::vector<Multiplier> multipliers;
  for (const Complex exponent : spectrum.exponents) {
    if (std::ssize(multipliers) < most_listed_exponents)
      multipliers.push_back({exponent.real(), exponent.imag()});
  }
  return multipliers;
}

}  // namespace furca::systems
