#pragma once

#include <map>
#include <span>
#include <vector>

#include "expr/graph.hpp"
#include "linalg/algebra.hpp"

namespace furca::model {

/// A linear equation whose coefficients are expressions.
struct LinearEquation {
  std::map<Index, expr::NodeId> coefficients;  ///< by unknown; those that are not always 0
  expr::NodeId right = expr::no_node;
};

struct Elimination {
  std::vector<expr::NodeId> unknowns;
  /// Their product is the determinant, but for its sign.
  std::vector<expr::NodeId> pivots;
};

/// Solves as many `equations` as there are unknowns, which must be regular at the point of
/// `symbols`. It uses rotations, so the formulas have a pole only where the matrix is singular; a
/// fixed choice of pivots would have others.
Elimination eliminate(expr::Graph& graph, std::vector<LinearEquation> equations,
                      std::span<const double> symbols);

}  // namespace furca::model
