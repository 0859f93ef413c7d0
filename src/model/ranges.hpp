#pragma once

#include <optional>
#include <string>
#include <vector>

#include "furca/options.hpp"

namespace furca::model {

/// Why `range` cannot be the range of a parameter or, with `may_be_infinite`, a side of the domain.
std::optional<std::string> fault_of(Range range, bool may_be_infinite = false);

void sort_distinct(std::vector<double>& values);

}  // namespace furca::model
