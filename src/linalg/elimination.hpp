#pragma once

#include <vector>

#include "linalg/pattern.hpp"

namespace furca::linalg {

/// Where the factors L and U of a sparse matrix have entries, if its variables are eliminated in an
/// order that keeps those few, and rows are never exchanged.
struct Elimination {
  explicit Elimination(const Pattern& pattern);

  /// The entries of one row of the factors: L from `begin`, the pivot at `diagonal`, then U.
  struct Row {
    int variable;
    int begin;
    int diagonal;
    int end;
  };

  [[nodiscard]] const Row& row_of(Index variable) const { return rows[position[variable]]; }

  std::vector<Row> rows;      ///< in the order of elimination
  std::vector<int> position;  ///< of each variable's row
  std::vector<int> columns;   ///< the variable of each entry
  std::vector<int> slots;     ///< the entry for each of the pattern's
};

/// About the multiplications of one such factorisation, and of one solve with it.
struct EliminationCost {
  double factor;
  double solve;
};
EliminationCost cost_of_elimination(const Pattern& pattern);

}  // namespace furca::linalg
