#pragma once

#include <array>

#include "linalg/algebra.hpp"

namespace furca::linalg {

/// A collocation method on the interval [0, 1]. Its polynomial of degree `stages` is given by its
/// value at 0 and at each node; all coefficients below act on the differences from the value at 0.
/// See Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.5.
struct Tableau {
  static constexpr Index most_stages = 8;
  using Row = std::array<double, most_stages>;

  Index stages = 0;
  Row nodes{};
  Row weights{};                          ///< of the quadrature on the nodes
  std::array<Row, most_stages> slopes{};  ///< the derivative at each node
  Row end{};                              ///< the value at 1
  Row leading{};                          ///< the coefficient of the highest power
  /// The largest error within an interval, for each unit by which `leading` changes across it.
  double error_constant = 0;
  Index order = 0;  ///< at the ends of an interval; within it, the degree plus one

  /// The value at `t`, which may be a Pack, and the derivative.
  template <class Number>
  [[nodiscard]] std::array<Number, most_stages> values_at(Number t) const {
    // Products of the factors on either side of each node.
    std::array<Number, most_stages> row{};
    Number product = t;
    for (Index j = 0; j < stages; ++j) {
      row[j] = product * leading[j];
      product *= t - nodes[j];
    }
    product = 1 + Number{};
    for (Index j = stages; j-- > 0;) {
      row[j] *= product;
      product *= t - nodes[j];
    }
    return row;
  }
  [[nodiscard]] Row slopes_at(double t) const;

  /// Of the highest order, and symmetric in time.
  static const Tableau& gauss(Index stages);
  /// Radau IIA: of one order less, but it damps stiff modes.
  static const Tableau& radau(Index stages);
};

}  // namespace furca::linalg
