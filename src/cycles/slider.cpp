#include "cycles/slider.hpp"

namespace furca::cycles {

void Slider::prepare(const Scheme& scheme, const Vector& weights) {
  const Index count = scheme.intervals();
  const Index n = scheme.dimension();
  const double* const point_weights = scheme.points(weights).data();
  const double* const flow = scheme.mesh_rates().data();
  rates_ = scheme.durations().cwiseInverse();
  springs_ = weights.tail(count).cwiseProduct(rates_.cwiseAbs2());
  inertias_.setZero(count + 1);
  for (Index i = 0; i <= count; ++i) {
    for (Index k = i * n; k < (i + 1) * n; ++k) inertias_[i] += point_weights[k] * square(flow[k]);
  }
  pivots_.resize(count);
  double passed = springs_[0];
  for (Index i = 1; i < count; ++i) {
    pivots_[i] = 1 / (inertias_[i] + passed + springs_[i]);
    passed = springs_[i] * (inertias_[i] + passed) * pivots_[i];
  }
  solve_inner(lags_ = inertias_);
}

void Slider::solve_inner(Vector& shifts) const {
  const Index count = springs_.size();
  shifts[0] = shifts[count] = 0;
  for (Index i = 1; i < count; ++i)
    shifts[i] = (shifts[i] + springs_[i - 1] * shifts[i - 1]) * pivots_[i];
  for (Index i = count - 1; i > 0; --i) shifts[i] += springs_[i] * pivots_[i] * shifts[i + 1];
}

void Slider::shorten(const Scheme& scheme, const Vector& weights, Vector& change) {
  const Index count = scheme.intervals();
  const Index n = scheme.dimension();
  const double* const point_weights = scheme.points(weights).data();
  const double* const flow = scheme.mesh_rates().data();
  double* const points = scheme.points(change).data();
  auto stretches = change.tail(count);

  shifts_.setZero(count + 1);
  for (Index i = 0; i <= count; ++i) {
    for (Index k = i * n; k < (i + 1) * n; ++k)
      shifts_[i] -= point_weights[k] * flow[k] * points[k];
  }
  const double push = shifts_.sum();
  for (Index i = 0; i < count; ++i) {
    const double tension = weights[weights.size() - count + i] * stretches[i] * rates_[i];
    shifts_[i] += tension;
    shifts_[i + 1] -= tension;
  }
  solve_inner(shifts_);
  if (scheme.is_closed()) {
    const double common =
        (push - inertias_.dot(shifts_)) / (inertias_.sum() - inertias_.dot(lags_));
    shifts_.array() += common * (1 - lags_.array());
  }

  for (Index i = 0; i <= count; ++i) {
    for (Index k = i * n; k < (i + 1) * n; ++k) points[k] += flow[k] * shifts_[i];
  }
  stretches += (shifts_.tail(count) - shifts_.head(count)).cwiseProduct(rates_);
  scheme.slide_interior(shifts_, change);
}

}  // namespace furca::cycles
