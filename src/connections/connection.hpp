#pragma once

#include <vector>

#include "connections/equilibrium.hpp"
#include "continuation/problem.hpp"
#include "flow/sampled_orbit.hpp"

namespace furca::connections {

/// An orbit that comes close to joining two equilibria, as a guide to the one that does.
struct Leg {
  Equilibrium from;
  Equilibrium to;
  flow::SampledOrbit guide;
};

/// A connecting orbit, or a loop of them, at the parameters where it exists.
struct Connection {
  Vector parameters;
  double error = 0;                  ///< of the parameter that was solved for
  std::vector<Equilibrium> saddles;  ///< in the order of the flow; a loop's first is not repeated
  flow::SampledOrbit orbit;          ///< in the linear chart of the scaled system's scales
  /// The leg whose breaking defines it; none for a loop that persists, and only changes stability.
  std::optional<Leg> defining_leg;
  bool is_loop = false;
};

/// Whether two connections exist at the same value of the first parameter.
bool coexist(const model::ScaledSystem& scaled, const Connection& a, const Connection& b);

/// The box around an orbit, in scaled variables: its lower corner, then its upper one.
Vector bounds_of(const model::ScaledSystem& scaled, const flow::SampledOrbit& orbit);
/// Its longest side.
double extent_of(const Vector& bounds);

/// The signature of an orbit that joins `saddles`.
continuation::Signature signature_of(const model::ScaledSystem& scaled,
                                     const VectorView& parameters,
                                     std::span<const Equilibrium> saddles,
                                     const flow::SampledOrbit& orbit);

/// Fills in a point of a curve of connections, with the tests of saddle_tests.hpp that need no
/// more than its `leg`.
void inspect_connection(const model::ScaledSystem& scaled, const Leg& leg,
                        continuation::Point& point);

}  // namespace furca::connections
