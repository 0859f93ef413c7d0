#pragma once

#include <map>
#include <string>

#include "formats/draft.hpp"

namespace furca::formats {

/// `draft` with an entry for each element of its arrays, and with neither sizes nor indices.
/// `sizes` win over its own, and are completed with the others.
Draft with_arrays_written_out(Draft draft, const Locator& locator,
                              std::map<std::string, double>& sizes);

}  // namespace furca::formats
