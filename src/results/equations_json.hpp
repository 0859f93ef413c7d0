#pragma once

#include <string>

#include "model/definition.hpp"

namespace furca::results {

/// The right-hand sides for other programs, as `steps` of which each uses only earlier ones.
std::string equations_json(const model::Definition& definition);

}  // namespace furca::results
