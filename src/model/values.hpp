#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/definition.hpp"

namespace furca::model {

/// Sets parameters and initial values by name: the part of `configure` that needs no continuation.
/// A value for `t` freezes time. Throws InputError for another name, and for a value that is not
/// finite.
void set_values(Definition& definition, const std::map<std::string, double>& values);

/// The part of `configure` that sets what to vary and report.
void choose_variations(Definition& model, const Options& options,
                       std::vector<std::string>& warnings);

}  // namespace furca::model
