#pragma once

#include <string>

#include "model/definition.hpp"

namespace furca::results {

/// A section for `furca check` that names the group of a model's symmetries, and its generators.
/// Empty if it has none.
std::string symmetry_section(model::Definition definition);

}  // namespace furca::results
