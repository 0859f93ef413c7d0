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

double Slider::find_stretches(const Scheme& scheme, const Vector& weights, const Vector& change,
                              Vector& stretches) {
  const Index count = scheme.intervals();
  const Index n = scheme.dimension();
  const double* const point_weights = scheme.points(weights).data();
  const double* const flow = scheme.mesh_rates().data();
  const double* const points = scheme.points(change).data();

  shifts_.setZero(count + 1);
  for (Index i = 0; i <= count; ++i) {
    for (Index k = i * n; k < (i + 1) * n; ++k)
      shifts_[i] -= point_weights[k] * flow[k] * points[k];
  }
  const double push = shifts_.sum();
  for (Index i = 0; i < count; ++i) {
    const double tension =
        weights[weights.size() - count + i] * change[change.size() - count + i] * rates_[i];
    shifts_[i] += tension;
    shifts_[i + 1] -= tension;
  }
  solve_inner(shifts_);
  if (scheme.is_closed()) {
    const double common =
        (push - inertias_.dot(shifts_)) / (inertias_.sum() - inertias_.dot(lags_));
    shifts_.array() += common * (1 - lags_.array());
  }

  double before = weights.head(scheme.scalars()).dot(change.head(scheme.scalars()).cwiseAbs2());
  double after = before;
  for (Index i = 0; i < count; ++i) {
    for (Index k = i * n; k < (i + 1) * n; ++k) {
      before += point_weights[k] * square(points[k]);
      after += point_weights[k] * square(points[k] + flow[k] * shifts_[i]);
    }
    const Index place = change.size() - count + i;
    const double stretch = (shifts_[i + 1] - shifts_[i]) * rates_[i];
    stretches[i] += stretch;
    before += weights[place] * square(change[place]);
    after += weights[place] * square(change[place] + stretch);
  }
  return std::sqrt(before / after);
}

}  // namespace furca::cycles
