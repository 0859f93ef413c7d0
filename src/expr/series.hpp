#pragma once

#include <span>

#include "expr/graph.hpp"

namespace furca::expr {

/// Within this distance of 0, g(u)/u is taken from its Taylor series. Outside, the quotient's
/// third derivative loses at most four digits to cancellation.
inline constexpr double series_radius = 0.25;

/// Whether g(u)/u has a series here, for a function g that vanishes at 0.
bool has_series(Op function);

/// g(u)/u, with the right value and derivatives at and near u = 0.
NodeId over_argument(Graph& graph, Op function, NodeId argument);

/// The code of the derivative of the series with `code`.
double derivative_code(double code);

/// The polynomial's coefficients, the constant one first.
std::span<const double> series_coefficients(double code);

}  // namespace furca::expr
