#pragma once

#include "continuation/certificate.hpp"
#include "continuation/engine.hpp"
#include "curves/hopf_curve.hpp"
#include "curves/normal_form.hpp"
#include "curves/zero_curve.hpp"

// A point of codimension two on a curve of equilibria solves the curve's own equations and one
// more, which is its test. That system is regular, and the engine has solved it. The certificate
// checks what else the type needs:
//
// - Bogdanov-Takens: the null vectors are at right angles, and their product has no jump.
// - Zero-Hopf, double Hopf: another real part is 0, and the pair's frequency exceeds its error.
// - Bautin: the first Lyapunov coefficient is 0, and has no pole.
// - Cusp: the quadratic coefficient is 0, and the cubic one is not.
// - Isola: the first parameter does not load the null vector; the quadratic coefficient is not 0.
// - Degenerate pitchfork: the cubic coefficient is 0, and the quadratic one is 0 all along.
// - Degenerate transcritical: the quadratic coefficient is 0, but not all along.
//
// The last four have no pole and no second zero eigenvalue either. The last two are singular on a
// curve of folds, and are solved on that of the branch points.

namespace furca::curves {

struct Degeneracy {
  PointType type = PointType::cusp;
  continuation::Point point;  ///< its unknowns start with the parameters and the state
  Vector uncertainty;
  Coefficients coefficients;
  double frequency = 0;  ///< of a pair that crosses there, beside the curve's own
};

/// A coefficient vanishes at an event if it falls below this share of what it is on either side.
inline constexpr double vanishing_share = 0.1;

/// Whether `test` changes sign at `event` without vanishing.
bool is_pole(const continuation::Event& event, Index test);

/// Each is for the first test of `event`.
continuation::Certified<Degeneracy> certify_on_hopf(HopfCurve& curve,
                                                    const continuation::Event& event);
continuation::Certified<Degeneracy> certify_on_folds(ZeroCurve& curve,
                                                     const continuation::Event& event);
continuation::Certified<Degeneracy> certify_on_branch_points(ZeroCurve& curve,
                                                             const continuation::Event& event);

/// Where the curve of `folds` meets one of branch points, within `reach` of `point`.
continuation::Certified<Degeneracy> solve_meeting(ZeroCurve& folds,
                                                  const continuation::Point& point, double reach);

}  // namespace furca::curves
