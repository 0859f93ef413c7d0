#pragma once

#include "model/definition.hpp"
#include "model/source.hpp"

namespace furca::model {

/// The model in a YAML file. Throws InputError.
Definition read_yaml(const Source& source);

}  // namespace furca::model
