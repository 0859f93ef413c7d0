#pragma once

#include <array>
#include <vector>

#include "linalg/chain_solver.hpp"
#include "linalg/dense.hpp"
#include "linalg/tableau.hpp"

namespace furca::linalg {

/// The linear system of a periodic orbit whose intervals feel any earlier ones, also those of
/// earlier periods. An interval has `width` unknowns for each component: its start, then its
/// stages, the last of which is its end.
///
/// A march through one period writes each unknown in terms of a few that are kept: those that are
/// felt before they are reached, and those at which the march has grown too much. These solve a
/// dense system.
class CausalChain final : public ChainSolver {
 public:
  static constexpr Index width = Tableau::most_stages;

  /// A `row` of an interval has this combination of one component of another on its right side.
  struct Link {
    Index row = 0;
    Index interval = 0;
    Index component = 0;
    Index periods_ago = 0;
    std::array<double, width> weights{};
  };

  struct Block {
    RowMajorMatrix inverse;  ///< of its equations in its own unknowns
    RowMajorMatrix loads;    ///< on the right side: by each scalar, then the residual
    std::vector<Link> links;
  };

  void resize(Index intervals, Index dimension, Index scalars);
  Block& block(Index interval) { return blocks_[interval]; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  /// How far the end of the last interval is beyond the last mesh point.
  Vector& end_gap() { return end_gap_; }

  void close(double sign, const Vector& gap) override;
  bool factor() override;
  [[nodiscard]] double orientation() override { return solver_.determinant_sign(); }
  void solve(double share, const Vector& right_side, Vector& solution) override;
  /// Of the last solution: the unknowns of each interval in a column.
  [[nodiscard]] const Matrix& values() const { return values_; }
  /// The unknowns that the last march had.
  [[nodiscard]] Index kept_count() const { return std::ssize(kept_); }

 private:
  /// The columns of a march are the scalars, the residual, the boundary's loads, then what is kept.
  [[nodiscard]] Index first_kept() const { return scalars_ + 1 + dimension_; }
  [[nodiscard]] Index block_size() const { return width * dimension_; }
  void keep(Index unknown);
  void keep_what_is_ahead();
  void add_link(Index interval, const Link& link, RowMajorMatrix& sides) const;
  void march_through(Index interval);
  void write_system();

  std::vector<Block> blocks_;
  Vector end_gap_;
  Vector gap_;
  double multiplier_ = 1;  // from one period to the next
  std::vector<Index> kept_;
  std::vector<Index> columns_;        // of each unknown, or -1
  std::vector<RowMajorMatrix> rows_;  // of each interval, with as many columns as there were then
  std::vector<Vector> equations_;     // what the march gave for each that is kept
  RowMajorMatrix sides_;
  Matrix system_;  // by all columns; its rows are the borders, then the equations
  DenseSolver solver_;
  Matrix values_;
};

}  // namespace furca::linalg
