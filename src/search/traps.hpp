#pragma once

#include <optional>
#include <vector>

#include "model/evaluator.hpp"
#include "store/solution_store.hpp"

namespace furca::search {

/// The relative error of a step of the search's trajectories.
inline constexpr double search_tolerance = 1e-4;

/// A scaled distance that the error of a trajectory may account for.
inline constexpr double search_blur = continuation::error_margin * search_tolerance;

/// An ellipsoid round a stable equilibrium, from which no trajectory leaves.
///
/// With A' P + P A = -I for the scaled Jacobian A, the norm |z| = sqrt(z' P z) of the way from the
/// equilibrium falls at the rate 1 / (2 |P|) at least, as far as the field is linear. The ellipsoid
/// reaches as far as the remainder takes back less than half of that. The remainder is sampled,
/// from the inside out. For a map, C' P C - P = -I gives the same bound for each step.
class Ellipsoid {
 public:
  /// Round the equilibrium at the scaled `centre`; nothing if that does not attract, in this
  /// direction of time.
  static std::optional<Ellipsoid> around(const model::ScaledSystem& scaled, double parameter,
                                         const Vector& centre, bool is_backward);

  /// `offset` is the scaled way from the centre.
  [[nodiscard]] bool holds(const Vector& offset) const;

 private:
  Matrix form_;   // P over the squared radius
  Vector reach_;  // in each component
};

/// A known solution that trajectories may end on, at one value of the parameter.
struct Trap {
  continuation::Signature signature;
  const store::KnownBranch* branch = nullptr;
  /// Whether its branch says that it attracts. Otherwise only trajectories can tell.
  bool is_sure = true;
  Vector state;  ///< on it, or close to it
  /// Of a cycle: the leading multiplier, if that is positive; otherwise 0.
  double multiplier = 0;
  std::optional<Ellipsoid> ellipsoid;
  bool has_one_way_out = false;  ///< of an equilibrium: whether just one eigenvalue is unstable
  /// If it slides: its system. Trajectories may then end anywhere on its circle.
  const model::ScaledSystem* slides_in = nullptr;

  [[nodiscard]] bool is_cycle() const {
    return signature.kind() == continuation::Signature::Kind::cycle;
  }

  /// Of an equilibrium: whether a scaled state is in its ellipsoid.
  [[nodiscard]] bool encloses(const model::ScaledSystem& scaled, const Vector& unitless) const;
  /// Of an equilibrium: whether a scaled state is on it, within a relative `error`.
  [[nodiscard]] bool is_within(const model::ScaledSystem& scaled, const Vector& unitless,
                               double error) const;

  /// Of an equilibrium: the scaled way to a scaled state, or as much as sliding leaves of that.
  [[nodiscard]] Vector offset_of(const model::ScaledSystem& scaled, const Vector& unitless) const;
  /// Of a cycle: how far a revolution is from it, in errors of the two.
  [[nodiscard]] double distance(const continuation::Signature& revolution) const;
  /// Whether a revolution is on it, or would end on it by contracting from the `earlier` one as the
  /// multiplier says.
  [[nodiscard]] bool draws_in(const continuation::Signature& revolution,
                              const continuation::Signature* earlier) const;
};

}  // namespace furca::search
