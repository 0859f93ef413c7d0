#pragma once

#include "store/solution_store.hpp"

namespace furca::store {

/// What a diagram in one parameter says of the plane of two.
struct Transect {
  Index varied = 0;
  double other = 0;  ///< the value of the other parameter
  std::vector<Regime> regimes;
  /// The solutions of each branch, as far as it is not outside the non-negative region.
  std::vector<std::vector<Solution>> branches;
  std::vector<std::pair<PointType, double>> points;
};

/// `scaled` and `store` are those of that diagram.
Transect transect_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                     std::vector<Regime> regimes, Index varied, double other);

/// Where a curve crosses a transect.
struct Crossing {
  const KnownBranch* curve = nullptr;
  BranchInterpolant::Pass pass;
  std::optional<double> point;  ///< the transect's own value for it
  bool is_missing = false;      ///< whether it has fewer such points there than curves cross
};

/// `scaled` has both parameters.
std::vector<Crossing> crossings_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                                   const Transect& transect);

/// Whether the bifurcating solution has no unstable direction, so that an attractor can change.
bool is_on_border(PointType type, const Solution& solution);

/// A stretch of a curve at which an attractor can change, in shares of the ranges.
struct Border {
  std::vector<PlanePoint> line;
  bool must_divide = false;  ///< whether one does
};

/// They pass exactly through the points of `transects`.
std::vector<Border> borders_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                               const std::vector<Transect>& transects);

/// Lines that close the gaps which curves leave where they end on each other.
std::vector<std::array<PlanePoint, 2>> links_between(const std::vector<Border>& borders);

/// The point between `from` and `to` that is nearest to `place`.
PlanePoint nearest_between(PlanePoint from, PlanePoint to, PlanePoint place);

inline double distance_between(PlanePoint a, PlanePoint b) {
  return std::sqrt(square(a.first - b.first) + square(a.second - b.second));
}

}  // namespace furca::store
