#include "flow/sampled_orbit.hpp"

#include <algorithm>
#include <cassert>

namespace furca::flow {

void SampledOrbit::reset(const model::Chart& chart) {
  chart_ = chart;
  resize(0);
}

void SampledOrbit::resize(Index size) {
  times_.resize(size);
  points_.resize(size * dimension());
  rates_.resize(size * dimension());
  std::erase_if(jumps_, [size](Index sample) { return sample >= size; });
}

void SampledOrbit::add(double time, const double* coordinates, const double* rates) {
  constexpr Index samples_ahead = 16;
  const Index n = dimension();
  const Index first = size() * n;
  if (first + n > std::ssize(points_)) {
    points_.resize(first + n * (1 + std::min(size(), samples_ahead)));
    rates_.resize(points_.size());
  }
  times_.push_back(time);
  for (Index i = 0; i < n; ++i) {
    points_[first + i] = coordinates[i];
    rates_[first + i] = rates[i];
  }
}

void SampledOrbit::add_jump(const VectorView& coordinates, const VectorView& rates) {
  jumps_.push_back(size());
  add(times_.back(), coordinates, rates);
}

void SampledOrbit::append(const SampledOrbit& other) {
  assert(other.size() > 0);
  if (other.chart_ != chart_ || &other == this) return append(other.in(chart_));
  const Index first = size();
  for (const Index sample : other.jumps_) jumps_.push_back(first + sample);
  const double shift = (times_.empty() ? 0 : times_.back()) - other.times_.front();
  for (Index k = 0; k < other.size(); ++k)
    add(other.times_[k] + shift, &other.points_[k * dimension()], &other.rates_[k * dimension()]);
  for (Index i = 0; i < dimension() && first > 0; ++i) {
    const double turns = chart_[i].turns_in(points()(i, first - 1) - points()(i, first));
    if (turns != 0) points().row(i).tail(other.size()).array() += turns;
  }
}

Vector SampledOrbit::turns() const {
  return Vector::NullaryExpr(dimension(), [this](Index i) {
    return chart_[i].turns_in(points()(i, size() - 1) - points()(i, 0));
  });
}

SampledOrbit SampledOrbit::from_sample(Index first, Index last) const {
  SampledOrbit part(chart_);
  for (Index k = first; k <= last; ++k)
    part.add(times_[k] - times_[first], points().col(k), rates().col(k));
  for (const Index sample : jumps_) {
    if (sample > first && sample <= last) part.jumps_.push_back(sample - first);
  }
  return part;
}

void SampledOrbit::interpolate(double time, double* coordinates, double* rates) const {
  assert(size() >= 2);
  const Index after = std::upper_bound(times_.begin(), times_.end(), time) - times_.begin();
  interpolate_before(std::clamp<Index>(after, 1, size() - 1), time, coordinates, rates);
}

void SampledOrbit::interpolate_before(Index next, double time, double* coordinates,
                                      double* rates) const {
  const double step = times_[next] - times_[next - 1];
  const double t = step > 0 ? std::clamp((time - times_[next - 1]) / step, 0.0, 1.0) : 0;
  const Index n = dimension();
  for (Index i = 0; i < n; ++i) {
    const double from = points_[(next - 1) * n + i];
    const double rise = points_[next * n + i] - from;
    const double leaving = rates_[(next - 1) * n + i];
    const double arriving = rates_[next * n + i];
    coordinates[i] =
        from + t * t * (3 - 2 * t) * rise + step * t * (1 - t) * ((1 - t) * leaving - t * arriving);
    if (rates == nullptr) continue;
    rates[i] = (step > 0 ? 6 * t * (1 - t) * rise / step : 0) + (1 - t) * (1 - 3 * t) * leaving +
               t * (3 * t - 2) * arriving;
  }
}

Vector SampledOrbit::at(double time) const {
  Vector coordinates(dimension());
  interpolate(time, coordinates.data());
  return coordinates;
}

void SampledOrbit::convert(const model::Chart& chart, SampledOrbit& converted) const {
  assert(chart.size() == chart_.size());
  converted = *this;
  converted.chart_ = chart;
  const Index n = dimension();
  for (Index i = 0; i < n; ++i) {
    const model::Axis& from = chart_[i];
    const model::Axis& to = chart[i];
    for (Index k = i; k < size() * n && from != to; k += n) {
      if (from.logarithmic && to.logarithmic) {  // the value itself may underflow
        converted.points_[k] += std::log(from.scale / to.scale);
        continue;
      }
      const double value = from.value(points_[k]);
      converted.points_[k] = to.coordinate(value);
      converted.rates_[k] *= from.stretch(value) / to.stretch(value);
    }
  }
}

SampledOrbit SampledOrbit::in(const model::Chart& chart) const {
  SampledOrbit converted;
  convert(chart, converted);
  return converted;
}

SampledOrbit SampledOrbit::between(double from, double to) const {
  SampledOrbit part(chart_);
  const Index first = std::ranges::upper_bound(times_, from) - times_.begin();
  const Index count =
      std::max<Index>(0, std::ranges::lower_bound(times_, to) - times_.begin() - first);
  part.resize(count + 2);
  interpolate(from, part.points_.data(), part.rates_.data());
  for (Index k = 0; k < count; ++k) part.times_[1 + k] = times_[first + k] - from;
  std::copy_n(points_.begin() + first * dimension(), count * dimension(), &part.points()(0, 1));
  std::copy_n(rates_.begin() + first * dimension(), count * dimension(), &part.rates()(0, 1));
  part.times_.back() = to - from;
  interpolate(to, &part.points()(0, count + 1), &part.rates()(0, count + 1));
  return part;
}

SampledOrbit SampledOrbit::with_lags(const std::vector<Index>& components,
                                     const VectorView& delays) const {
  const Index n = dimension();
  SampledOrbit whole(chart_);
  for (const Index i : components) whole.chart_.push_back(chart_[i]);
  whole.resize(size());
  whole.times_ = times_;
  whole.points().topRows(n) = points();
  whole.rates().topRows(n) = rates();
  const Vector winding = turns();
  Vector place(n);
  Vector pace(n);
  for (Index lag = 0; lag < delays.size(); ++lag) {
    const Index i = components[lag];
    for (Index k = 0; k < size(); ++k) {
      const double rounds = std::floor((times_[k] - times_[0] - delays[lag]) / duration());
      interpolate(times_[k] - delays[lag] - rounds * duration(), place.data(), pace.data());
      whole.points()(n + lag, k) = place[i] + rounds * winding[i];
      whole.rates()(n + lag, k) = pace[i];
    }
  }
  return whole;
}

SampledOrbit SampledOrbit::head(Index count) const {
  SampledOrbit part({chart_.begin(), chart_.begin() + count});
  part.resize(size());
  part.times_ = times_;
  part.jumps_ = jumps_;
  part.points() = points().topRows(count);
  part.rates() = rates().topRows(count);
  return part;
}

SampledOrbit SampledOrbit::reversed() const {
  SampledOrbit result(chart_);
  for (Index k = size(); k-- > 0;)
    result.add(times_.back() - times_[k], points().col(k), -rates().col(k));
  return result;
}

}  // namespace furca::flow
