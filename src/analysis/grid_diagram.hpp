#pragma once

#include <optional>
#include <vector>

#include "furca/diagram.hpp"
#include "linalg/algebra.hpp"
#include "model/space.hpp"

namespace furca::analysis {

/// The diagram of a model with space on one grid, in terms that are the same on all grids.
struct GridDiagram {
  /// Where a branch has profiles that the grid does not resolve.
  struct RoughStretch {
    int branch = 0;
    Range where;
    bool attracts = false;
    bool is_of_cycles = false;
    double roughness = 0;  ///< at most, as a share of a profile's size
  };

  /// `computed` has the variables of the grid.
  GridDiagram(Diagram computed, const model::Space& space, int degree);

  /// The most unstable modes that an equilibrium has.
  [[nodiscard]] std::ptrdiff_t most_unstable() const;

  Diagram diagram;
  int degree;
  std::vector<RoughStretch> rough;
  /// Where a resolved equilibrium may be unstable to waves that are too short for the grid, and the
  /// most half waves that then fit into the interval; 0 if nowhere.
  Range short_waves{infinity, -infinity};
  double half_waves = 0;
};

/// A point's counterpart on another grid, and how far they are apart.
struct Counterpart {
  const SpecialPoint* point = nullptr;
  double shift = 0;   ///< of the parameters, as a share of their ranges
  double change = 0;  ///< of the profiles and the period, as a share of their sizes
};

/// For each point of `own`; no two have the same.
std::vector<std::optional<Counterpart>> counterparts(const Diagram& own, const Diagram& other);

/// For each branch of `own`, the one of `other` that has the same ends; null if there is none. No
/// two have the same.
std::vector<const Branch*> branch_counterparts(const Diagram& own, const Diagram& other);

using model::drawn_accuracy;

}  // namespace furca::analysis
