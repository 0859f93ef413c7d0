#pragma once

#include <span>
#include <string>

#include "furca/diagram.hpp"
#include "model/definition.hpp"

namespace furca::results {

/// What furca understood of a model, for people to read.
std::string model_summary(const model::Definition& definition);

/// The same with the `angles` that a run has found, so that they are not sought again.
std::string model_summary(const model::Definition& as_run, std::span<const Angle> angles);

}  // namespace furca::results
