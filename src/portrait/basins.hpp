#pragma once

#include "furca/state_space.hpp"
#include "portrait/portrait.hpp"

namespace furca::portrait {

/// Along each axis.
inline constexpr std::size_t most_starts = 2000;

/// As furca::compute_basins, for a definition that is fit to be analysed.
Basins compute_basins(const model::Definition& definition, const Window& window, std::size_t side,
                      int threads);

}  // namespace furca::portrait
