#pragma once

#include "explore/family.hpp"
#include "maps/certificates.hpp"

namespace furca::explore {

/// An orbit with jumps as a row of a branch. Its outline gets about so many `rows`.
Solution describe_leaps(maps::Problem& problem, const continuation::Point& point, Index rows);

/// A special point of such a branch, or of a curve of `kind`.
Finding leap_point(const maps::Solved& solved, PointType type, PointType kind);

}  // namespace furca::explore
