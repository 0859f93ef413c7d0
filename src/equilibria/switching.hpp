#pragma once

#include <vector>

#include "continuation/problem.hpp"
#include "equilibria/certificates.hpp"
#include "model/scaled_system.hpp"

namespace furca::equilibria {

/// Equilibria close to a branch point, one on each half of every other branch through it.
struct Offshoots {
  std::vector<continuation::Point> points;
  /// Whether further tries found no more, and the indices of those on either side agree.
  bool is_complete = true;
};

Offshoots leave_branch_point(const model::ScaledSystem& scaled, const Solved& crossing);

}  // namespace furca::equilibria
