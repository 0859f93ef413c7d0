#pragma once

#include <vector>

#include "expr/graph.hpp"
#include "linalg/algebra.hpp"

namespace furca::model {

/// Polynomials of an even degree on [0, 1], given by their values at both ends and at Gauss's
/// nodes.
///
/// Equations that hold at those nodes leave a residual at right angles to all polynomials of lower
/// degree. So eigenvalues and bifurcations err by about the square of what the profiles do (de Boor
/// and Swartz, SIAM J. Numer. Anal. 10, 1973).
class GaussGrid {
 public:
  explicit GaussGrid(int degree);

  [[nodiscard]] const Vector& nodes() const { return nodes_; }
  /// Takes the values at the nodes to the slopes there.
  [[nodiscard]] Matrix differentiation() const;
  /// They are 0 at the ends, where a formula may be singular.
  [[nodiscard]] const Vector& integration_weights() const { return integration_weights_; }
  /// For each node, the polynomial in `place` that is 1 there and 0 at the others.
  std::vector<expr::NodeId> interpolation_weights(expr::Graph& graph, expr::NodeId place) const;
  /// The larger of the last two Chebyshev coefficients: about what a finer grid would add.
  [[nodiscard]] double tail_of(const Vector& values) const;

 private:
  Index degree_;
  Vector nodes_;
  Vector integration_weights_;
  Vector barycentric_weights_;  // 1 over the product of 4 times the ways from the other nodes
};

}  // namespace furca::model
