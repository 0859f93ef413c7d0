#pragma once

#include "continuation/certificate.hpp"
#include "cycles/problem.hpp"
#include "cycles/refinement.hpp"

// Where two branches of periodic orbits cross, their equations F(x) = 0 are singular, and any error
// unfolds the crossing into two curves that veer: that of a mesh too. The system here is regular.
// It lets the orbit miss its start by u times a fixed load, which makes u a function of the orbit
// and the parameters on a smooth surface. The branches are its level u = 0, and a crossing is a
// saddle point of it (Moore, The numerical treatment of non-trivial bifurcation points, Numer.
// Funct. Anal. Optim. 2, 1980). An error only changes the height of that saddle, the *unfolding*.
// Branches meet if that falls to zero as the mesh is refined.
//
// This holds for a pitchfork, a transcritical point and, twice round, a doubling. It needs no
// knowledge of the symmetry or the invariant plane that is behind them.

namespace furca::cycles {

/// A step of Newton's method towards a saddle point of the unfolding.
struct CrossingStep {
  Vector correction;
  Vector tangent;        ///< in two parameters: of the curve of crossings
  double unfolding = 0;  ///< at the saddle point
  /// In two parameters: about how far the crossing opens over a unit length of its curve.
  double drift = 0;
  bool is_extreme = false;  ///< whether that is no saddle, but the centre of an isola
};

/// From `x`, which was the last to be linearised. With one parameter, `row` is along a branch. With
/// two it is along the curve, and the correction keeps it.
std::optional<CrossingStep> step_to_crossing(Problem& problem, const Vector& x, const Vector& row);

/// Whether the branches meet all along a curve, within the error of `problem`.
inline bool persists(const Problem& problem, const CrossingStep& step) {
  return std::abs(step.unfolding) <= problem.error() &&
         step.drift <= continuation::error_margin * problem.error();
}

/// In two parameters: the crossing within `reach` of `x`, abreast of it along `row`, if it
/// persists.
std::optional<Vector> crossing_near(Problem& problem, const Vector& x, const Vector& row,
                                    double reach);

/// Whether the branches that seem to cross at `point` surely pass each other.
bool is_near_miss(Problem& problem, const continuation::Point& point);

/// The crossing within a small step of `point`, on finer and finer meshes. It is refuted if there
/// is none on the first.
continuation::Certified<Refined<Problem>> solve_crossing(Problem& problem,
                                                         const continuation::Point& point,
                                                         double tolerance);

}  // namespace furca::cycles
