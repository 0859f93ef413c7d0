#pragma once

#include "continuation/certificate.hpp"
#include "cycles/polish.hpp"
#include "maps/problem.hpp"

namespace furca::maps {

/// A special point. One with flights has been solved again at tighter tolerances.
struct Solved {
  std::unique_ptr<Problem> problem;
  continuation::Point point;
  Vector errors;              ///< of the parameters
  double relative_error = 0;  ///< of the orbit
};

/// Does `task` near the point of `event`, until the errors are the `wanted` share of the ranges.
continuation::Certified<Solved> solve(const Problem& problem, const continuation::Event& event,
                                      const cycles::Task& task, double wanted);

/// The zero of one of the tests of `event`.
continuation::Certified<Solved> locate(const Problem& problem, const continuation::Event& event,
                                       Index test, double wanted);

/// The same for a test of a branch, which must be a true bifurcation:
///
/// | test | is one if |
/// | fold, branch point | a multiplier is 1 |
/// | period doubling | a multiplier is -1 |
/// | torus | the two multipliers whose product is 1 are not real |
continuation::Certified<Solved> certify(const Problem& problem, const continuation::Event& event,
                                        Index test, double wanted);

}  // namespace furca::maps
