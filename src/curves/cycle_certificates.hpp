#pragma once

#include "curves/cycle_curve.hpp"
#include "cycles/refinement.hpp"

// A point of codimension two on a curve of periodic orbits is the zero of its test, solved on finer
// and finer meshes.
//
// | type | the further equation | not degenerate if |
// | resonance | a multiplier is double, or the pair has that argument | they are there at the end |
// | fold-flip and its kin | another multiplier has modulus 1 | it has that at the end |
// | generalized doubling, Chenciner | the cubic coefficient is 0 | it has no pole |
// | cusp | both parameters turn back | they stop there |
// | isola | the second parameter turns back | the first moves on |

namespace furca::curves {

struct CycleDegeneracy : cycles::Refined<CycleCurve> {
  PointType type = PointType::cycle_cusp;
  /// The bifurcation whose curve passes through it with the same orbit, if any.
  std::optional<cycles::Critical> other;
};

/// What `test` proposes at `event`.
PointType proposed_type(const CycleCurve& curve, const continuation::Event& event, Index test);

continuation::Certified<CycleDegeneracy> certify(CycleCurve& curve,
                                                 const continuation::Event& event, Index test,
                                                 double tolerance);

/// The unknowns of the branch point within `reach` of `point`, if there is one.
std::optional<Vector> branch_point_near(CycleCurve& curve, const continuation::Point& point,
                                        double reach);

}  // namespace furca::curves
