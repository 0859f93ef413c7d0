#pragma once

#include <optional>
#include <vector>

#include "sweep/axis.hpp"
#include "sweep/share.hpp"
#include "sweep/table.hpp"
#include "sweep/worker.hpp"

namespace furca::cli {

/// What the options of `furca sweep` ask for.
struct SweepRequest {
  std::vector<sweep::Axis> axes;
  sweep::TableFile table;  ///< without a path if there is none
  std::optional<sweep::Share> share;
  sweep::TimeLimit time_limit;
};

}  // namespace furca::cli
