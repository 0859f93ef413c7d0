#pragma once

#include "cli/request.hpp"

namespace furca::cli {

/// Adds the parameters and the state of the point that `--from` names to the request's values, as
/// far as its model has them and `--set` has not given them. Throws InputError.
void take_stored_point(Request& request);

}  // namespace furca::cli
