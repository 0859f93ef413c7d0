#include "flow/history.hpp"

#include <algorithm>
#include <utility>

namespace furca::flow {

History::History(const linalg::Tableau& tableau, Index dimension, Before before, double start)
    : tableau_(&tableau),
      dimension_(dimension),
      before_(std::move(before)),
      start_(start),
      end_(start) {}

std::size_t History::step_at(double time) const {
  const auto later = std::ranges::lower_bound(steps_, time, {}, &Step::start);
  return later == steps_.begin() ? 0 : later - steps_.begin() - 1;
}

const double* History::values_of(std::size_t step, Index component) const {
  return &values_[(static_cast<Index>(step) * dimension_ + component) * (tableau_->stages + 1)];
}

double History::at(Index component, double time) const {
  if (time <= start_ || steps_.empty())
    return before_scale_ * before_(component, std::min(time - start_, 0.0));
  const std::size_t step = step_at(time);
  const double* const values = values_of(step, component);
  const auto row =
      tableau_->values_at(std::clamp((time - steps_[step].start) / steps_[step].length, 0.0, 1.0));
  double value = values[0];
  for (Index j = 0; j < tableau_->stages; ++j) value += row[j] * values[j + 1];
  return value;
}

double History::rate_at(Index component, double time) const {
  if (time <= start_ || steps_.empty()) return 0;
  const std::size_t step = step_at(time);
  const double* const values = values_of(step, component);
  const auto row =
      tableau_->slopes_at(std::clamp((time - steps_[step].start) / steps_[step].length, 0.0, 1.0));
  double slope = 0;
  for (Index j = 0; j < tableau_->stages; ++j) slope += row[j] * values[j + 1];
  return slope / steps_[step].length;
}

void History::extrapolate(double time, double* changes) const {
  std::fill_n(changes, dimension_, 0.0);
  if (!is_unbroken_) return;
  const auto row = tableau_->values_at((time - steps_.back().start) / steps_.back().length);
  for (Index i = 0; i < dimension_; ++i) {
    const double* const values = values_of(steps_.size() - 1, i);
    for (Index j = 0; j < tableau_->stages; ++j) changes[i] += row[j] * values[j + 1];
    changes[i] -= values[tableau_->stages];
  }
}

void History::add(double length, const Vector& start, const Matrix& changes) {
  steps_.push_back({end_, length});
  end_ += length;
  is_unbroken_ = true;
  for (Index i = 0; i < dimension_; ++i) {
    values_.push_back(start[i]);
    for (Index j = 0; j < tableau_->stages; ++j) values_.push_back(changes(i, j));
  }
}

void History::break_at(double time) {
  end_ = time;
  is_unbroken_ = false;
}

// Only once half of it is stale, so that each step is moved about once.
void History::forget_before(double time) {
  const auto half = std::ssize(steps_) / 2;
  if (half == 0 || steps_[half].start >= time) return;
  steps_.erase(steps_.begin(), steps_.begin() + half);
  values_.erase(values_.begin(), values_.begin() + half * dimension_ * (tableau_->stages + 1));
}

void History::scale(double factor) {
  before_scale_ *= factor;
  for (double& value : values_) value *= factor;
}

}  // namespace furca::flow
