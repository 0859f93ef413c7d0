#pragma once

#include <string>

#include "model/definition.hpp"

namespace furca::output {

/// What furca understood of a model, for people to read.
std::string model_summary(const model::Definition& definition);

}  // namespace furca::output
