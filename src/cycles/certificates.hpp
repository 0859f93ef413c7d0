#pragma once

#include <vector>

#include "continuation/certificate.hpp"
#include "cycles/problem.hpp"
#include "cycles/refinement.hpp"

// A test function only proposes a bifurcation of cycles. Its certificate solves the defining
// system, which is the cycle's with one condition on the multipliers, on finer and finer meshes;
// checks that the point is not degenerate; and gives its error, which is the change from the mesh
// before.

namespace furca::cycles {

/// A bifurcation that an event points to.
struct Candidate {
  PointType type = PointType::cycle_fold;
  Index test = 0;  ///< that defines it
  int multiplicity = 1;
};

std::vector<Candidate> candidates_at(const continuation::Event& event);

/// A certified point. Where a multiplier is 1, its type may not be that of its candidate.
struct Bifurcation : Refined<Problem> {
  PointType type = PointType::cycle_fold;
};

/// | type | condition | not degenerate if |
/// | fold | a multiplier is 1 | the meshes agree on its place, and no branch crosses there |
/// | branch point | see crossing.hpp | it does not unfold, and a multiplier is 1 there |
/// | period doubling | a multiplier is -1 | the meshes agree on its place |
/// | torus | a pair's modulus is 1 | the pair is not real |
continuation::Certified<Bifurcation> certify(Problem& problem, const continuation::Event& event,
                                             const Candidate& candidate, double tolerance);

/// The cycle near `point` that is on a `level`, which must have its least period.

continuation::Certified<Refined<Problem>> solve_at(Problem& problem,
                                                   const continuation::Point& point,
                                                   const continuation::Level& level,
                                                   double tolerance);

/// At the doubling of `event`: the change of the parameter that would move its multiplier by 1.
double doubling_window(const continuation::Event& event, const Refined<Problem>& refined);

}  // namespace furca::cycles
