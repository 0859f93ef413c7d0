#pragma once

#include <string>
#include <vector>

#include "cli/request.hpp"
#include "model/definition.hpp"

namespace furca::cli {

/// The requested model with the options applied, for showing it: unlike one that is to be analysed,
/// it may depend on time and need not name a parameter to vary. Throws InputError.
model::Definition read_for_showing(const Request& request, std::vector<std::string>& warnings);

/// The model with the options applied, fit to be analysed at the values of its parameters.
model::Definition read_at_own_values(const Request& request);

}  // namespace furca::cli
