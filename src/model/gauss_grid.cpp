#include "model/gauss_grid.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>
#include <utility>

namespace furca::model {
namespace {

/// Legendre's polynomial at cos(angle), and its derivative by the angle.
std::pair<double, double> legendre_at(Index degree, double angle) {
  const double x = std::cos(angle);
  double lower = 0;
  double value = 1;
  for (Index number = 1; number <= degree; ++number) {
    const auto k = static_cast<double>(number);
    lower = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * lower) / k);
  }
  return {value, static_cast<double>(degree) * (x * value - lower) / std::sin(angle)};
}

}  // namespace

GaussGrid::GaussGrid(int degree)
    : degree_(degree),
      nodes_(Vector::LinSpaced(degree + 1, 0, 1)),
      integration_weights_(Vector::Zero(degree + 1)),
      barycentric_weights_(Vector::Ones(degree + 1)) {
  assert(degree >= 2 && degree % 2 == 0);
  for (Index j = 1; 2 * j <= degree_; ++j) {
    double angle = std::numbers::pi * (4 * static_cast<double>(j) - 1) / (4 * degree - 2);
    for (double step = 1; square(step) > epsilon * epsilon * square(square(degree));) {
      const auto [value, slope] = legendre_at(degree_ - 1, angle);
      angle -= step = value / slope;
    }
    nodes_[j] = 2 * j == degree_ ? 0.5 : square(std::sin(angle / 2));
    nodes_[degree_ - j] = 1 - nodes_[j];
    integration_weights_[j] = integration_weights_[degree_ - j] =
        1 / square(legendre_at(degree_ - 1, angle).second);
  }
  for (Index j = 0; j <= degree_; ++j) {
    for (Index k = 0; k <= degree_; ++k)
      barycentric_weights_[j] /= k == j ? 1 : 4 * (nodes_[j] - nodes_[k]);
  }
}

Matrix GaussGrid::differentiation() const {
  Matrix matrix = Matrix::Zero(degree_ + 1, degree_ + 1);
  for (Index i = 0; i <= degree_; ++i) {
    for (Index j = 0; j <= degree_; ++j) {
      if (j != i)
        matrix(i, j) = barycentric_weights_[j] / barycentric_weights_[i] / (nodes_[i] - nodes_[j]);
    }
    matrix(i, i) = -matrix.row(i).sum();
  }
  return matrix;
}

std::vector<expr::NodeId> GaussGrid::interpolation_weights(expr::Graph& graph,
                                                           expr::NodeId place) const {
  std::vector weights(degree_ + 1, graph.constant(1));
  if (const auto fixed = graph.constant_value(place)) {
    const Vector shares = barycentric_weights_.array() / (*fixed - nodes_.array());
    const double sum = shares.sum();
    for (Index j = 0; j <= degree_; ++j) {
      if (*fixed != nodes_[j]) weights[j] = graph.constant(shares[j] / sum);
    }
    return weights;
  }
  // Products from either side have no 0/0 at a node.
  const auto factor = [&](Index node) {
    return graph.multiply(graph.constant(4), graph.subtract(place, graph.constant(nodes_[node])));
  };
  for (Index j = 1; j <= degree_; ++j) weights[j] = graph.multiply(weights[j - 1], factor(j - 1));
  expr::NodeId later = graph.constant(1);
  for (Index j = degree_; j >= 0; --j) {
    weights[j] =
        graph.multiply(graph.constant(barycentric_weights_[j]), graph.multiply(weights[j], later));
    later = graph.multiply(later, factor(j));
  }
  return weights;
}

double GaussGrid::tail_of(const Vector& values) const {
  const Eigen::ArrayXd terms = 2 * barycentric_weights_.array() * values.array();
  return std::max(std::abs(terms.sum()), std::abs((terms * (4 * nodes_.array() - 2)).sum()));
}

}  // namespace furca::model
