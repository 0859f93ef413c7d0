#pragma once

#include <span>
#include <vector>

#include "linalg/pseudorandom.hpp"
#include "model/definition.hpp"

// Values of all parameters, at which a model's formulas are tried. Only the varied ones ever differ
// from the model's own.

namespace furca::model {

std::vector<double> own_parameters(const Definition& model);

/// At a random place in the ranges.
std::vector<double> general_parameters(const Definition& model, Pseudorandom& random);

/// At each of these `shares` of the way through the ranges, in all combinations.
std::vector<std::vector<double>> parameters_across(const Definition& model,
                                                   std::span<const double> shares);

}  // namespace furca::model
