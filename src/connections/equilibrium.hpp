#pragma once

#include <optional>

#include "equilibria/root_finder.hpp"
#include "furca/diagram.hpp"
#include "linalg/spectrum.hpp"
#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"
#include "systems/kind.hpp"

namespace furca::connections {

/// An equilibrium that an orbit may leave or reach.
struct Equilibrium {
  Vector state;
  Matrix jacobian;            ///< in scaled variables
  Matrix drift;               ///< the state's derivative by each parameter
  linalg::Spectrum spectrum;  ///< empty where the field has no Jacobian

  [[nodiscard]] bool is_singular() const { return spectrum.exponents.empty(); }
  [[nodiscard]] Index unstable_count() const { return spectrum.unstable_count(); }
  [[nodiscard]] bool is_saddle() const;
  /// The eigenvalues next to the imaginary axis on either side, of a saddle.
  [[nodiscard]] Complex leading_unstable() const {
    return spectrum.exponents[unstable_count() - 1];
  }
  [[nodiscard]] Complex leading_stable() const { return spectrum.exponents[unstable_count()]; }
};

/// Of two that were solved at the same parameters.
bool is_same(const model::ScaledSystem& scaled, const Equilibrium& a, const Equilibrium& b);

/// Follows equilibria through small changes of the parameters.
class EquilibriumFinder {
 public:
  /// An equilibrium that seems to have moved further in one step is likely to be another.
  static constexpr double usual_reach = 0.2;

  explicit EquilibriumFinder(const model::ScaledSystem& scaled);

  /// The equilibrium within a scaled distance `reach` of `guess`. A component that is zero there,
  /// on an invariant axis, stays zero.
  std::optional<Equilibrium> near(const VectorView& guess, const VectorView& parameters,
                                  double reach = usual_reach);

 private:
  const model::ScaledSystem* scaled_;
  model::FieldEvaluator evaluator_;
  equilibria::RootFinder finder_;
};

/// Whether both manifolds of a saddle are lines, whose distance tells where they connect.
inline bool has_separatrices(const model::ScaledSystem& scaled) {
  return systems::mode_count(scaled) == 2;
}

}  // namespace furca::connections
