#pragma once

#include "portrait/portrait.hpp"

namespace furca::portrait {

struct Basin {
  AttractorKind kind = AttractorKind::unknown;
  std::optional<Solution> solution;  ///< of an equilibrium or a cycle
  double share = 0;                  ///< of the starts
  /// From the starts on its border, each of which stands for a cell that it owns in part, and from
  /// those that are undecided.
  double error = 0;
};

/// Which attractor the middle of each cell of a grid leads to.
struct Basins {
  std::vector<Basin> basins;  ///< the largest first
  std::size_t side = 0;       ///< the cells along each axis
  /// Row by row from below: an index into `basins`, or nothing outside the domain.
  std::vector<std::optional<std::size_t>> cells;
};

/// The variables that are not on the axes of `window` start at their initial values. Throws
/// InputError if that does not determine the state.
Basins compute_basins(const model::Definition& definition, const Window& window, std::size_t side,
                      int threads);

}  // namespace furca::portrait
