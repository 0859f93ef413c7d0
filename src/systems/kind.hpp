#pragma once

#include <memory>

#include "flow/ensemble.hpp"
#include "linalg/eigenvalue_solver.hpp"
#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"
#include "systems/facts.hpp"
#include "systems/segment.hpp"

namespace furca::systems {

/// A linear map with the stability of a steady state, and the quadratic form that one step of it
/// adds to a Lyapunov function.
struct LinearStep {
  Matrix step;
  Matrix form;
};

/// All that the methods need to know of how a kind of system evolves.
///
/// Steady states are the zeros of the system's rates for every kind, so they share one problem. A
/// kind has no state: `kind_of` gives the one for a system.
class Kind {
 public:
  Kind() = default;
  Kind(const Kind&) = delete;
  Kind(Kind&&) = delete;
  Kind& operator=(const Kind&) = delete;
  Kind& operator=(Kind&&) = delete;
  virtual ~Kind() = default;

  [[nodiscard]] virtual Facts facts(const model::System& system) const = 0;

  // Steady states

  /// Which eigenvalues of the rates' Jacobian can decide stability.
  [[nodiscard]] virtual linalg::Wanted deciding_eigenvalues() const = 0;
  /// The most that a steady state has; a periodic orbit of a flow has one less.
  [[nodiscard]] virtual Index mode_count(const model::System& system) const {
    return system.dimension();
  }
  /// Where the past matters, replaces those with the roots of the characteristic matrix. Returns
  /// whether none that is unstable can be missing.
  [[nodiscard]] virtual bool find_roots(const model::FieldEvaluator& /*evaluator*/,
                                        linalg::Spectrum& /*spectrum*/) const {
    return true;
  }
  /// Turns those into the exponents at which perturbations grow, and one of these back.
  virtual void find_exponents(linalg::Spectrum& spectrum) const = 0;
  [[nodiscard]] virtual Complex eigenvalue_of(Complex exponent) const = 0;
  /// Completes the `solution` of a steady `state`, whose values `evaluator` has given.
  virtual void describe(model::FieldEvaluator& evaluator, const VectorView& state,
                        const linalg::Spectrum& exponents, Solution& solution) const = 0;
  /// Whether a steady state that meets a jump of the rates may go on by sliding along that.
  [[nodiscard]] virtual bool slides_on_jumps() const = 0;
  /// Empty if `jacobian` is singular.
  [[nodiscard]] virtual LinearStep linear_step(const Matrix& jacobian) const = 0;

  // Periodic orbits

  /// A steady state as a periodic orbit, if it has a period of its own. Otherwise it is empty, and
  /// a pair of exponents that crosses there is a Hopf point.
  [[nodiscard]] virtual flow::SampledOrbit orbit_at_rest(const model::ScaledSystem& scaled,
                                                         const VectorView& state) const = 0;
  /// The converse.
  [[nodiscard]] virtual bool is_at_rest(const flow::SampledOrbit& orbit) const = 0;
  /// For orbits with jumps, to `tolerance`; null if it has none. `scaled` must outlive the result.
  [[nodiscard]] virtual std::unique_ptr<Propagator> make_propagator(
      const model::ScaledSystem& scaled, double tolerance) const = 0;
  /// The name that a point of a periodic orbit has in results.
  [[nodiscard]] virtual PointType name_of(PointType type) const = 0;

  // Trajectories

  /// The chart for a trajectory from `start`.
  [[nodiscard]] virtual model::Chart chart_from(const model::ScaledSystem& scaled,
                                                const Vector& start) const = 0;
  /// Advances each member until it leaves, fails, or has had its `most_tries`.
  virtual void advance(const model::ScaledSystem& scaled, const model::Chart& chart,
                       const flow::Accuracy& accuracy, std::span<flow::Member* const> members,
                       const std::function<bool()>& proceed) const = 0;
  /// How much the logarithm of a volume changes where `evaluator` was linearised, in a step or in
  /// its fastest time. NaN if that says nothing of the volumes along a trajectory.
  [[nodiscard]] virtual double change_of_volume(const model::FieldEvaluator& evaluator) const = 0;
};

const Kind& kind_of(const model::System& system);

inline const Kind& kind_of(const model::ScaledSystem& scaled) {
  return kind_of(scaled.system());
}

inline Facts facts_of(const model::System& system) {
  return kind_of(system).facts(system);
}

inline Facts facts_of(const model::ScaledSystem& scaled) {
  return facts_of(scaled.system());
}

inline Index mode_count(const model::ScaledSystem& scaled) {
  return kind_of(scaled).mode_count(scaled.system());
}

/// The largest of those whose logarithms `spectrum` holds.
std::vector<Multiplier> multipliers_of(const linalg::Spectrum& spectrum);

/// Of a spectrum, so many are listed: enough for a reader to see what is about to happen, in a
/// model of any size.
inline constexpr Index most_listed_exponents = 24;

}  // namespace furca::systems
