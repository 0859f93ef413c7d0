#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/definition.hpp"

// Where a model repeats itself: in its angles, and in time. The parameters' formulas must be
// written out.
namespace furca::model {

/// Gives each angle its period and its turn, and frees it of bounds. Variables that go round with
/// one get it as their carrier. Returns the names of those in which the model is periodic too, but
/// which a finite domain keeps from going round. Throws InputError if the model does not repeat
/// after a declared period.
std::vector<std::string> find_angles(Definition& model, bool allows_carriers = true);

/// The least period in time of the equations and events, as a formula of the parameters.
std::optional<expr::NodeId> forcing_period(Definition& model);

/// Whether `root` has that `period`.
bool has_period(Definition& model, expr::NodeId root, expr::NodeId period);

/// Makes a model that is periodic in time autonomous: its last variable becomes the phase of the
/// forcing, an angle with the period 1. One that does not use time stays as it is.
void add_phase(Definition& model);

}  // namespace furca::model
