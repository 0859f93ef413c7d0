#pragma once

#include <string>

#include "portrait/basins.hpp"

// `portrait` has the names and the window that the basins were computed for.
namespace furca::results {

/// Such as "equilibrium at x = 1, y = 0".
std::string plain_words(const portrait::Portrait& portrait, const Basin& basin);

std::string basins_table(const portrait::Portrait& portrait, const Basins& map);
std::string basins_json(const portrait::Portrait& portrait, const Basins& map);

}  // namespace furca::results
