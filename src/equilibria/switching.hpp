#pragma once

#include <vector>

#include "continuation/problem.hpp"
#include "model/frame.hpp"

namespace furca::equilibria {

/// Equilibria close to a branch point on the other branches through it, on both sides. `nullity`
/// is the number of zero eigenvalues there; with more than one, some branches may be missed.
std::vector<continuation::Point> leave_branch_point(const model::Frame& frame,
                                                    const continuation::Point& point,
                                                    Index nullity);

}  // namespace furca::equilibria
