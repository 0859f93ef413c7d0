#pragma once

#include <map>
#include <string>

#include "model/definition.hpp"

namespace furca::model {

/// Sets parameters and initial values by name: the part of `configure` that needs no continuation.
/// Throws InputError for another name, and for a value that is not finite.
void set_values(Definition& definition, const std::map<std::string, double>& values);

}  // namespace furca::model
