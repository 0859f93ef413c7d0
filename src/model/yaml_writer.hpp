#pragma once

#include <string>

#include "model/definition.hpp"

namespace furca::model {

/// A model file that reads back as the same model, every number exactly.
std::string to_yaml(const Definition& definition);

}  // namespace furca::model
