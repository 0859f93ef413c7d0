#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "model/definition.hpp"

// Parameters and initial values that formulas give. Each is computed once, at the start: in such a
// formula a variable stands for its initial value, and time for 0.
namespace furca::model {

/// Brings their values up to date. If some depend on each other in a circle, it changes none, and
/// returns the number of one's symbol.
std::optional<std::size_t> evaluate_formulas(Definition& model);

/// Writes the parameters' formulas out wherever they are used, so that they follow a parameter that
/// is varied. Afterwards no expression uses a parameter that has a formula, unless an event sets
/// it, and the formulas use only parameters that no event sets. The texts stay as they are.
void expand_formulas(Definition& model);

/// Throws InputError for an initial value that is not finite, and for an undefined parameter that
/// an equation uses.
void require_values(const Definition& model);

/// Of a model with delays. Any variables that it gets later are 0.
History history_of(Definition model);

/// A parameter whose first value is a formula of time gets that as its past.
void give_parameters_their_past(Definition& model);

}  // namespace furca::model
