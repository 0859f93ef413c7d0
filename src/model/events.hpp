#pragma once

#include <optional>
#include <string>

#include "model/definition.hpp"

namespace furca::model {

/// Why a model cannot be analysed as it is, because of its events or its use of time, with the
/// place and the cure. The parameters' formulas must be written out.
std::optional<std::string> obstacle_to_analysis(Definition& model);

/// Sets the jumps of a map or of a model with events, which must have no obstacle and set only
/// variables. The rates of a map become the changes in one step, so that its fixed points are
/// equilibria.
void derive_jumps(Definition& model);

/// Appends a variable at rest in the place of each parameter that an event sets, so that the state
/// holds all that changes.
void make_targets_variables(Definition& model);

}  // namespace furca::model
