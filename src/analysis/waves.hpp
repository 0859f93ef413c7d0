#pragma once

#include <span>

#include "linalg/algebra.hpp"

namespace furca::analysis {

/// The largest wavenumber k above `least` at which a wave grows at some place, as far as the
/// coefficients there tell: A - k^2 D has an unstable eigenvalue. It is 0 if there is none, and
/// infinite if waves grow however short they are.
///
/// `terms` are A and D, by columns, for each place in turn. They have so many `profiles`.
double largest_unstable_wavenumber(std::span<const double> terms, Index profiles, double least);

}  // namespace furca::analysis
