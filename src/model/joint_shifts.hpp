#pragma once

#include <vector>

#include "model/conserved.hpp"
#include "model/definition.hpp"

// Pendula that a spring joins repeat only if all of them go round together. One is then an angle,
// and the others are computed as their leads over it. Results show the variables themselves.
namespace furca::model {

/// The shifts of two or more unbounded variables of a flow that change nothing but the arguments of
/// its sines, cosines and tangents. Each moves its `dependent` by 1, which no other moves.
std::vector<Conservation> joint_shifts_of(const Definition& model);

/// Makes the `dependent` of `shift` the carrier of the others.
void carry(Definition& model, const Conservation& shift);

}  // namespace furca::model
