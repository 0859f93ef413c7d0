#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "model/chart.hpp"

namespace furca::portrait {

/// The small cells of the state space that trajectories have passed through, each with where they
/// all ended. A trajectory that keeps meeting the cells of one fate shares it, long before it
/// arrives there: the method of recurrences (Datseris and Wagemakers, Chaos 32, 023104).
class Tracks {
 public:
  using Cell = std::uint64_t;

  /// One trajectory's way through the cells.
  struct Walk {
    std::vector<Cell> cells;
    int fate = -1;     ///< of the last known cells
    int agreeing = 0;  ///< how many of those it has met since one of another fate
    bool is_decided = false;
  };

  /// `width` is that of a cell, in the coordinates of any chart.
  explicit Tracks(double width) : width_(width) {}

  /// Adds a place to `walk`, and returns whether its fate is now known.
  bool visit(const model::Chart& chart, const Vector& coordinates, Walk& walk) const;
  /// `fate` is a number that is not negative.
  void add(const Walk& walk, int fate);

 private:
  double width_;
  std::unordered_map<Cell, int> fates_;
};

}  // namespace furca::portrait
