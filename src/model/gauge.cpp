#include "model/gauge.hpp"

#include <cassert>
#include <cmath>

namespace furca::model {

Gauge Gauge::logarithmic(Range range) {
  assert(range.low > 0);
  Gauge gauge;
  gauge.kind_ = Kind::logarithmic;
  gauge.unit_ = range.low;
  gauge.origin_ = gauge.coordinate(range.high);
  return gauge;
}

Gauge Gauge::from_zero(double knee, double high) {
  // The upper, linear part is as long as so many powers of e.
  constexpr double linear_length = 8;
  Gauge gauge;
  gauge.kind_ = Kind::from_zero;
  gauge.unit_ = high / linear_length;
  gauge.bend_ = knee / gauge.unit_;
  gauge.origin_ = gauge.coordinate(high);
  return gauge;
}

Scaling Gauge::scaling() const {
  return {is_linear() ? Scale::linear : Scale::log, kind_ == Kind::from_zero ? unit_ * bend_ : 0};
}

double Gauge::coordinate(double value) const {
  if (is_linear()) return value;
  if (kind_ == Kind::logarithmic) return origin_ + (std::log(value) - std::log(unit_));
  return origin_ + std::asinh(std::sinh(value / unit_) / bend_);
}

double Gauge::value(double coordinate) const {
  if (is_linear()) return coordinate;
  for (const double mark : marks_) {
    if (this->coordinate(mark) == coordinate) return mark;
  }
  const double way = coordinate - origin_;
  return unit_ * (kind_ == Kind::logarithmic ? std::exp(way) : std::asinh(bend_ * std::sinh(way)));
}

double Gauge::stretch(double coordinate) const {
  if (is_linear()) return 1;
  const double way = coordinate - origin_;
  if (kind_ == Kind::logarithmic) return unit_ * std::exp(way);
  return unit_ * bend_ * std::cosh(way) / std::hypot(1.0, bend_ * std::sinh(way));
}

double Gauge::mark(double value) {
  marks_.push_back(value);
  return coordinate(value);
}

expr::NodeId Gauge::formula(expr::Graph& graph, expr::NodeId coordinate) const {
  using expr::Op;
  if (is_linear()) return coordinate;
  const expr::NodeId way = graph.subtract(coordinate, graph.constant(origin_));
  const expr::NodeId multiple =
      kind_ == Kind::logarithmic
          ? graph.apply(Op::exp, way)
          : graph.apply(Op::asinh,
                        graph.multiply(graph.constant(bend_), graph.apply(Op::sinh, way)));
  return graph.multiply(graph.constant(unit_), multiple);
}

}  // namespace furca::model
