#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::cli {

/// The points of `diagram` with these labels, each with the orbit that the `result` has stored for
/// it, if any. Throws InputError.
std::vector<SpecialPoint> points_with_orbits(const std::filesystem::path& result,
                                             const Diagram& diagram,
                                             const std::vector<std::string>& labels);

}  // namespace furca::cli
