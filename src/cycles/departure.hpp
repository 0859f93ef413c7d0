#pragma once

#include <optional>

#include "cycles/problem.hpp"

namespace furca::cycles {

/// How a branch of cycles leaves a bifurcation: near it, the cycles are `base` plus a multiple of
/// `mode`.
struct Departure {
  Vector parameters;
  flow::Trace base;
  flow::Trace mode;      ///< with the times of `base`
  Vector scalars;        ///< the mode's change of the parameters, and of the period's logarithm
  double distance = 0;   ///< the multiple to try first
  double amplitude = 0;  ///< of the base; 0 for an equilibrium

  /// From a Hopf point with the eigenvector `mode`, in the model's units.
  static Departure from_hopf(const model::Frame& frame, const Vector& parameters,
                             const Vector& state, double frequency, const ComplexVector& mode);
  /// From a cycle with the `multiplier` 1 or -1; nothing if its mode cannot be computed.
  static std::optional<Departure> from_cycle(Problem& problem, const continuation::Point& point,
                                             double multiplier, int variant);

  [[nodiscard]] Departure opposite() const;

  /// Sets up `problem` with the cycle at `multiple` of the mode, whose tangent points onwards.
  std::optional<continuation::Point> step_out(Problem& problem, double multiple) const;
};

/// Sets up `problem` with the cycle that is near `guess` at these parameters. Its tangent points
/// to where the first parameter grows.
std::optional<continuation::Point> settle_on_cycle(Problem& problem, const flow::Trace& guess,
                                                   const Vector& parameters);

}  // namespace furca::cycles
