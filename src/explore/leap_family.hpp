#pragma once

#include "explore/family.hpp"

namespace furca::explore {

/// The branch through the orbit with jumps near `guess`, at one of `parameters`, which are tried in
/// turn. Only one of the `expected` stability counts, unless that is undecided.
Seed leap_seed(const Study& study, const flow::Trace& guess, std::vector<double> parameters,
               Stability expected);

/// The same for a fixed point of a map, given as [parameter, state].
Seed fixed_point_seed(const Study& study, const Vector& x);

}  // namespace furca::explore
