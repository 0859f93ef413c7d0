#include "expr/image.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "expr/comparisons.hpp"
#include "expr/operations.hpp"

namespace furca::expr {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
constexpr Image no_values{endless, -endless, true};
constexpr Image any_value{-endless, endless, true};

/// Of an operation that is monotonic in each operand.
Image between_corners(Op op, const Image& a, const Image& b) {
  Image result{endless, -endless, a.has_gaps || b.has_gaps};
  for (const double first : {a.low, a.high}) {
    for (const double second : {b.low, b.high}) {
      const double value = compute(op, first, second, 0, 0);
      if (std::isnan(value)) return any_value;
      result.low = std::min(result.low, value);
      result.high = std::max(result.high, value);
    }
  }
  return result;
}

/// Of a function that is monotonic from `low` to `high`, and has no value elsewhere.
Image within_domain(Op op, const Image& a, double low, double high, const Image& b = {}) {
  const Image part{std::max(a.low, low), std::min(a.high, high),
                   a.has_gaps || a.low < low || a.high > high};
  return part.is_empty() ? no_values : between_corners(op, part, b);
}

/// Whether `a` holds `place`, or a copy of it that is whole periods away.
bool holds_copy(const Image& a, double place, double period) {
  return !(std::ceil((a.low - place) / period) * period + place > a.high);
}

Image image_of_wave(Op op, const Image& a) {
  using std::numbers::pi;
  if (op == Op::tan) return holds_copy(a, pi / 2, pi) ? any_value : between_corners(op, a, {});
  const double crest = op == Op::sin ? pi / 2 : 0;
  Image result = between_corners(op, a, {});
  if (holds_copy(a, crest, 2 * pi)) result.high = 1;
  if (holds_copy(a, crest + pi, 2 * pi)) result.low = -1;
  return result;
}

Image image_of_power(const Image& a, const Image& b) {
  if (a.low >= 0) return between_corners(Op::power, a, b);
  if (!b.is_single()) return any_value;
  if (b.low != std::round(b.low)) return within_domain(Op::power, a, 0, endless, b);
  const Image ends = between_corners(Op::power, a, b);
  if (a.high < 0) return ends;
  return b.low > 0 ? ends.joined(Image::of(0)) : any_value;
}

Image image_of_comparison(Op op, const Image& a) {
  if (op == Op::is_zero) return Image::of(a.low == 0 && a.is_single() ? 1 : 0);
  if (a.is_empty()) return Image::of(0);
  return {a.has_gaps ? 0 : compute(op, a.low, 0, 0, 0), compute(op, a.high, 0, 0, 0)};
}

Image image_of_choice(Op op, const Image& a, const Image& b, const Image& c) {
  const bool is_blend = op == Op::blend;
  const bool may_take_first = is_blend ? a.low < series_radius && a.high > -series_radius
                                       : a.has_gaps || a.low != 0 || a.high != 0;
  const bool may_take_second =
      is_blend ? a.has_gaps || a.low <= -series_radius || a.high >= series_radius : a.holds(0);
  return !may_take_second ? b : may_take_first ? b.joined(c) : c;
}

}  // namespace

Image Image::of(double value) {
  return std::isnan(value) ? no_values : Image{value, value};
}

Image Image::joined(const Image& other) const {
  return {std::min(low, other.low), std::max(high, other.high), has_gaps || other.has_gaps};
}

Image image_of(const Node& node, const std::array<Image, 3>& operands) {
  using enum Op;
  const Op op = node.op;
  const auto& [a, b, c] = operands;
  if (op == select || op == blend) return image_of_choice(op, a, b, c);
  if (is_comparison(op)) return image_of_comparison(op, a);
  if (a.is_empty() || b.is_empty()) return no_values;
  if (a.is_single() && b.is_single()) return Image::of(compute(op, a.low, b.low, 0, node.value));
  switch (op) {
    case divide: return b.holds(0) ? any_value : between_corners(op, a, b);
    case delayed: return any_value;
    case power: return image_of_power(a, b);
    case atan2:
      if (a.holds(0) && b.low <= 0)
        return {-std::numbers::pi, std::numbers::pi, a.has_gaps || b.has_gaps};
      return between_corners(op, a, b);
    case log:
    case sqrt: return within_domain(op, a, 0, endless);
    case log1p: return within_domain(op, a, -1, endless);
    case acosh: return within_domain(op, a, 1, endless);
    case asin:
    case acos:
    case atanh: return within_domain(op, a, -1, 1);
    case sin:
    case cos:
    case tan: return image_of_wave(op, a);
    case cosh:
      return between_corners(op, a, b).joined(Image::of(std::cosh(std::clamp(0.0, a.low, a.high))));
    case series:
    case special: return any_value;
    default: return between_corners(op, a, b);
  }
}

}  // namespace furca::expr
