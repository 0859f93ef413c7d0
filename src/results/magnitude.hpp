#pragma once

#include <cstddef>

#include "furca/diagram.hpp"

namespace furca::results {

/// The usual size of one of the Values: the largest of its medians along the branches. Unlike a
/// maximum, it is not swayed by a pole or by the tail of an unbounded branch.
double typical_magnitude(const Diagram& diagram, std::size_t quantity);

/// Whether a variable is zero throughout, but for rounding: it is never more than that beside the
/// usual size of the others, nor beside its side of any searched box, and it reaches zero.
bool is_mere_noise(const Diagram& diagram, std::size_t quantity);

/// The typical magnitude, or infinity for a variable that is mere noise.
double magnitude_for_noise(const Diagram& diagram, std::size_t quantity);

/// `value`, or zero if it is mere rounding noise in a quantity of this typical magnitude.
double without_noise(double value, const SpecialPoint& point, double magnitude);

}  // namespace furca::results
