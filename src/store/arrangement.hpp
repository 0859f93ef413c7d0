#pragma once

#include <span>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::store {

/// The cells into which straight lines cut the unit square, as a doubly connected list of edges (de
/// Berg and others, Computational Geometry, chapter 2). The lines' ends are put on a fine lattice,
/// so that every decision is exact. A grid is added, which keeps the cells small and without holes.
class Arrangement {
 public:
  static constexpr int grid_side = 96;
  static constexpr int grid_tag = -1;
  static constexpr int outside = -1;

  struct Line {
    PlanePoint from;
    PlanePoint to;
    int tag = 0;
  };

  /// One side of an edge, with its cell on the left.
  struct Side {
    int corner = 0;  ///< at which it starts
    int next = 0;    ///< round the cell
    int cell = outside;
    int tag = grid_tag;  ///< the greatest of the lines that it lies on
  };

  struct Cell {
    std::vector<int> sides;
    double area = 0;
    PlanePoint middle;  ///< of its corners
  };

  explicit Arrangement(std::span<const Line> lines);

  [[nodiscard]] static int twin(int side) { return side ^ 1; }
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] PlanePoint start(int side) const { return corners_[sides_[side].corner]; }
  [[nodiscard]] PlanePoint end(int side) const { return start(twin(side)); }
  [[nodiscard]] int beyond(int side) const { return sides_[twin(side)].cell; }

 private:
  void trace_cells();

  std::vector<PlanePoint> corners_;
  std::vector<Side> sides_;
  std::vector<Cell> cells_;
};

}  // namespace furca::store
