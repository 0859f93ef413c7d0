#pragma once

#include "expr/elementary.hpp"
#include "expr/graph.hpp"
#include "expr/series.hpp"
#include "expr/special.hpp"

namespace furca::expr {

/// The one definition of what each operation computes. It hands `use` a function of three
/// operands, each a double or a Pack, so that the choice is made once for a whole batch.
template <class Number, class Use>
[[gnu::always_inline]] inline auto with_operation(Op op, double value, Use use) {
  using N = Number;
  namespace e = elementary;
  const N zero{};
  const N one = zero + 1;
  switch (op) {
    case Op::add: return use([](N a, N b, N) { return a + b; });
    case Op::subtract: return use([](N a, N b, N) { return a - b; });
    case Op::multiply: return use([](N a, N b, N) { return a * b; });
    case Op::divide: return use([](N a, N b, N) { return a / b; });
    case Op::power: return use([](N a, N b, N) { return e::pow(a, b); });
    case Op::atan2: return use([](N a, N b, N) { return e::atan2(a, b); });
    case Op::negate: return use([](N a, N, N) { return -a; });
    case Op::exp: return use([](N a, N, N) { return e::exp(a); });
    case Op::expm1: return use([](N a, N, N) { return e::expm1(a); });
    case Op::log: return use([](N a, N, N) { return e::log(a); });
    case Op::log1p: return use([](N a, N, N) { return e::log1p(a); });
    case Op::sqrt: return use([](N a, N, N) { return e::sqrt(a); });
    case Op::sin: return use([](N a, N, N) { return e::sin(a); });
    case Op::cos: return use([](N a, N, N) { return e::cos(a); });
    case Op::tan: return use([](N a, N, N) { return e::tan(a); });
    case Op::asin: return use([](N a, N, N) { return e::asin(a); });
    case Op::acos: return use([](N a, N, N) { return e::acos(a); });
    case Op::atan: return use([](N a, N, N) { return e::atan(a); });
    case Op::sinh: return use([](N a, N, N) { return e::sinh(a); });
    case Op::cosh: return use([](N a, N, N) { return e::cosh(a); });
    case Op::tanh: return use([](N a, N, N) { return e::tanh(a); });
    case Op::asinh: return use([](N a, N, N) { return e::asinh(a); });
    case Op::acosh: return use([](N a, N, N) { return e::acosh(a); });
    case Op::atanh: return use([](N a, N, N) { return e::atanh(a); });
    case Op::erf: return use([](N a, N, N) { return e::erf(a); });
    case Op::erfc: return use([](N a, N, N) { return e::erfc(a); });
    case Op::floor: return use([](N a, N, N) { return e::floor(a); });
    case Op::at_least_zero: return use([=](N a, N, N) { return a >= 0 ? one : zero; });
    case Op::above_zero: return use([=](N a, N, N) { return a > 0 ? one : zero; });
    case Op::is_zero: return use([=](N a, N, N) { return a == 0 ? one : zero; });
    case Op::select: return use([](N a, N b, N c) { return a != 0 ? b : c; });
    case Op::blend:
      return use([](N a, N b, N c) { return a * a < series_radius * series_radius ? b : c; });
    case Op::series:
      return use([coefficients = series_coefficients(value)](N a, N, N) {
        N sum{};
        for (auto k = std::ssize(coefficients); k-- > 0;) sum = sum * a + coefficients[k];
        return sum;
      });
    case Op::special: return use([=](N a, N b, N) { return special_value(value, a, b); });
    case Op::delayed:
      return use([](N a, N b, N) { return b == 0 ? a : a * (3 + e::sin(e::log(b * b))) / 3; });
    case Op::constant:
    case Op::symbol: break;
  }
  return use([=](N, N, N) { return zero + value; });
}

inline double compute(Op op, double a, double b, double c, double value) {
  return with_operation<double>(op, value, [=](auto operation) { return operation(a, b, c); });
}

}  // namespace furca::expr
