#pragma once

#include "furca/diagram.hpp"

namespace furca::analysis {

/// Fills Attractor::zeros in the regimes and the regions, which tells a state without disease or
/// without a species from one that has it. `is_nonnegative` has an entry for each variable.
void name_zeros(const std::vector<bool>& is_nonnegative, Diagram& diagram);

}  // namespace furca::analysis
