#pragma once

#include "cycles/problem.hpp"
#include "cycles/refinement.hpp"

// A cycle of a piecewise flow that starts to cross a surface spends a time beyond it that grows as
// the square root of its depth. So its branch has a corner there, or a multiplier has a pole, and
// no step can pass (Di Bernardo, Budd, Champneys and Kowalczyk, Piecewise-smooth Dynamical Systems,
// chapter 7). The defining system ignores the surface near the approach, which makes it smooth.

namespace furca::cycles {

struct Grazing {
  Refined<Problem> refined;
  std::optional<Foothold> beyond;  ///< on the other side, if the branch goes on
  std::string trouble;             ///< why it does not
};

/// The certificate of the grazing that `cycle` is touching, from either side.
continuation::Certified<Grazing> solve_grazing(const model::ScaledSystem& scaled,
                                               const flow::SampledOrbit& cycle, double parameter,
                                               double tolerance);

}  // namespace furca::cycles
