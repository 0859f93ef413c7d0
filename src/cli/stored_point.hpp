#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "cli/request.hpp"
#include "furca/diagram.hpp"

namespace furca::cli {

/// Of the `diagram` that was read from `result`. Throws InputError, which names the `option`.
SpecialPoint labelled_point(std::string_view option, const std::filesystem::path& result,
                            const Diagram& diagram, const std::string& label);

/// Adds the parameters and the state of the point that `--from` names to the request's values, as
/// far as its model has them and `--set` has not given them. Throws InputError.
void take_stored_point(Request& request);

}  // namespace furca::cli
