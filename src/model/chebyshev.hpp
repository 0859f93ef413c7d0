#pragma once

#include <vector>

#include "expr/graph.hpp"
#include "linalg/algebra.hpp"

namespace furca::model {

/// Polynomials on [0, 1], given by their values at the extrema of Chebyshev's of an even degree.
class ChebyshevGrid {
 public:
  explicit ChebyshevGrid(int degree);

  [[nodiscard]] const Vector& nodes() const { return nodes_; }
  /// Takes the values at the nodes to the slopes there.
  [[nodiscard]] Matrix differentiation() const;
  /// Those of Fejér's second rule, which are 0 at the ends, where a formula may be singular.
  [[nodiscard]] Vector integration_weights() const;
  /// For each node, the polynomial in `place` that is 1 there and 0 at the others.
  std::vector<expr::NodeId> interpolation_weights(expr::Graph& graph, expr::NodeId place) const;
  /// The larger of the last two Chebyshev coefficients: about what a finer grid would add.
  [[nodiscard]] double tail_of(const Vector& values) const;

 private:
  [[nodiscard]] double angle_of(Index node) const;
  /// That of the barycentric formula.
  [[nodiscard]] double weight_of(Index node) const;

  Index degree_;
  Vector nodes_;
};

}  // namespace furca::model
