#pragma once

#include <array>
#include <complex>
#include <numbers>
#include <string>
#include <string_view>

#include "expr/builder.hpp"
#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"

namespace furca::testing {

/// An expression in x, with the parameters a and b.
class Expression {
 public:
  static constexpr double a = 1.75;
  static constexpr double b = -0.5;

  explicit Expression(std::string_view text) {
    constexpr std::array<std::string_view, 3> symbols{"x", "a", "b"};
    root_ = expr::Builder(graph_, symbols).build(expr::parse(text));
  }

  /// The value of the derivative of `order` by x.
  double at(double x, int order = 0) {
    expr::NodeId node = root_;
    for (int k = 0; k < order; ++k) node = expr::derivative(graph_, node, 0);
    return expr::evaluate(graph_, node, std::array{x, a, b});
  }

 private:
  expr::Graph graph_;
  expr::NodeId root_ = expr::no_node;
};

using Complex = std::complex<double>;

/// The same function twice: in the expression language, and in complex arithmetic.
struct ClosedForm {
  std::string text;
  Complex (*function)(Complex);

  /// By Cauchy's integral over a circle, which stays clear of a removable singularity at `x`.
  [[nodiscard]] double derivative(double x, int order, double radius) const {
    constexpr int points = 128;
    Complex sum = 0;
    for (int k = 0; k < points; ++k) {
      const Complex step = std::polar(radius, 2 * std::numbers::pi * (k + 0.5) / points);
      sum += function(x + step) / std::pow(step, order);
    }
    return sum.real() * std::tgamma(order + 1) / points;
  }
};

}  // namespace furca::testing
