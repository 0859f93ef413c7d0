#include "model/chebyshev.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>

namespace furca::model {

ChebyshevGrid::ChebyshevGrid(int degree) : degree_(degree), nodes_(degree + 1) {
  assert(degree >= 2 && degree % 2 == 0);
  for (Index j = 0; j <= degree_; ++j) nodes_[j] = square(std::sin(angle_of(j) / 2));
  nodes_[degree_ / 2] = 0.5;
}

double ChebyshevGrid::angle_of(Index node) const {
  return std::numbers::pi * static_cast<double>(node) / static_cast<double>(degree_);
}

double ChebyshevGrid::weight_of(Index node) const {
  return (node % 2 == 0 ? 1 : -1) * (node == 0 || node == degree_ ? 0.5 : 1);
}

Matrix ChebyshevGrid::differentiation() const {
  Matrix matrix = Matrix::Zero(degree_ + 1, degree_ + 1);
  for (Index i = 0; i <= degree_; ++i) {
    for (Index j = 0; j <= degree_; ++j) {
      // As a product, the distance of two close nodes keeps its digits.
      const double distance = std::sin(angle_of(i + j) / 2) * std::sin(angle_of(i - j) / 2);
      if (j != i) matrix(i, j) = weight_of(j) / weight_of(i) / distance;
    }
    matrix(i, i) = -matrix.row(i).sum();
  }
  return matrix;
}

Vector ChebyshevGrid::integration_weights() const {
  Vector weights = Vector::Zero(degree_ + 1);
  for (Index j = 1; j < degree_; ++j) {
    for (Index odd = 1; odd < degree_; odd += 2)
      weights[j] += std::sin(angle_of(odd * j)) / static_cast<double>(odd);
    weights[j] *= 2 * std::sin(angle_of(j)) / static_cast<double>(degree_);
  }
  return weights;
}

std::vector<expr::NodeId> ChebyshevGrid::interpolation_weights(expr::Graph& graph,
                                                               expr::NodeId place) const {
  // Products from either side have no 0/0 at a node. The 4 keeps them near 1.
  const auto factor = [&](Index node) {
    return graph.multiply(graph.constant(4), graph.subtract(place, graph.constant(nodes_[node])));
  };
  std::vector weights(degree_ + 1, graph.constant(1));
  for (Index j = 1; j <= degree_; ++j) weights[j] = graph.multiply(weights[j - 1], factor(j - 1));
  expr::NodeId later = graph.constant(1);
  for (Index j = degree_; j >= 0; --j) {
    double own = 1;
    for (Index k = 0; k <= degree_; ++k) own *= k == j ? 1 : 4 * (nodes_[j] - nodes_[k]);
    weights[j] = graph.divide(graph.multiply(weights[j], later), graph.constant(own));
    if (graph.is_constant(place, nodes_[j])) weights[j] = graph.constant(1);
    later = graph.multiply(later, factor(j));
  }
  return weights;
}

double ChebyshevGrid::tail_of(const Vector& values) const {
  double last = 0;
  double before = 0;
  for (Index j = 0; j <= degree_; ++j) {
    last += weight_of(j) * values[j];
    before += 2 * weight_of(j) * std::cos(angle_of(j)) * values[j];
  }
  return std::max(std::abs(last), std::abs(before)) / static_cast<double>(degree_);
}

}  // namespace furca::model
