#include "flow/recurrence.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace furca::flow {
namespace {

// As shares of each component's extent: a return; one that is only the integration's error; and
// what may be left to converge for a revolution to be a guess for Newton's method.
constexpr double near_return = 0.03;
constexpr double exact_return = 1e-3;
constexpr double left_to_converge = 0.03;
// Crossings that creep towards a cycle have less than this left to go.
constexpr double wandering_share = 4 * near_return;
// A component that moves less than this share of the liveliest is measured as if it did.
constexpr double quietest_extent = 1e-3;
// A revolution that is smaller in all coordinates is the integration's noise.
constexpr double smallest_revolution = 1e-5;
constexpr Index most_lag = 400;
// Jumps come so fast that there are fewer to a revolution, and after the first only some are
// compared.
constexpr Index most_jump_lag = 64;
constexpr Index jumps_between_comparisons = 7;
// A section is laid anew after this many patiences, whatever has come back.
constexpr Index longest_watch = 12;
// Crossings drift if two stretches of their way have this cosine. They jump by no more than so many
// stretches, and so many times their own size.
constexpr double steady_drift = 0.98;
constexpr double longest_jump = 30;
constexpr double farthest_jump = 1;
// A drift converges if its second stretch is shorter than this share of its first.
constexpr double converging_ratio = 0.9;

}  // namespace

void Recurrence::restart() {
  sampled_.resize(0);
  crossings_.clear();
}

void Recurrence::release() {
  sampled_ = SampledOrbit(sampled_.chart());
  places_ = std::vector<double>();
  crossings_.clear();
}

void Recurrence::keep_crossing(double time, const Vector& point, Index sample) {
  if (crossings_.empty()) {
    places_.clear();
    lowest_ = low_;
    highest_ = high_;
  }
  crossings_.push_back({time, std::ssize(places_), sample});
  for (const Vector* part : {&point, &std::as_const(low_), &std::as_const(high_)}) {
    for (const double value : *part) places_.push_back(value);
  }
  for (Index i = 0; i < point.size(); ++i) {
    lowest_[i] = std::min(lowest_[i], low_[i]);
    highest_[i] = std::max(highest_[i], high_[i]);
  }
}

void Recurrence::widen(const Vector& point) {
  for (Index i = 0; i < point.size(); ++i) {
    low_[i] = std::min(low_[i], point[i]);
    high_[i] = std::max(high_[i], point[i]);
  }
}

void Recurrence::lay_section(const Vector& point, const Vector& rates) {
  anchor_ = low_ = high_ = point;
  normal_ = rates;
  for (Index i = 0; i < point.size(); ++i) {
    if (sampled_.chart()[i].logarithmic && point[i] < extinct_logarithm / 2) normal_[i] = 0;
  }
  // If nothing else moves, a component near extinction is what there is to watch.
  if (!(normal_.norm() > quietest_extent * rates.norm())) normal_ = rates;
  crossings_.clear();
  keep_crossing(sampled_.times().back(), point);
  height_ = 0;
  idle_steps_ = 0;
}

void Recurrence::renew_patience() {
  if (idle_steps_ <= patience_ && sampled_.size() <= longest_watch * patience_) return;
  // The anchor was on a transient, or the revolution is longer than was allowed for.
  patience_ *= 2;
  restart();
}

double Recurrence::height_of(const Vector& point) {
  double height = 0;
  for (Index i = 0; i < point.size(); ++i) {
    if (const double turns = sampled_.chart()[i].turns_in(point[i] - anchor_[i]); turns != 0) {
      anchor_[i] += turns;
      height_ -= normal_[i] * turns;
    }
    height += normal_[i] * (point[i] - anchor_[i]);
  }
  return height;
}

Recurrence::News Recurrence::add(double time, const Vector& point, const Vector& rates) {
  assert(point.size() == sampled_.dimension());
  renew_patience();
  sampled_.add(time, point.data(), rates.data());
  if (sampled_.size() == 1) {
    lay_section(point, rates);
    return News::none;
  }
  ++idle_steps_;
  widen(point);
  if (has_jumps()) return News::none;
  const double height = height_of(point);
  const double earlier = std::exchange(height_, height);
  if (!(earlier < 0 && height_ >= 0)) return News::none;
  add_crossing(earlier);
  return take_crossing(point);
}

Recurrence::News Recurrence::add_jump(double time, const Vector& before, const Vector& rates_before,
                                      const Vector& point, const Vector& rates) {
  renew_patience();
  if (!has_jumps()) {
    restart();
    low_ = high_ = before;
  }
  sampled_.add(time, before.data(), rates_before.data());
  sampled_.add_jump(point, rates);
  idle_steps_ = 0;
  widen(before);
  widen(point);
  keep_crossing(time, point, sampled_.size() - 1);
  const auto count = std::ssize(crossings_);
  if (count < 2 * jumps_between_comparisons || count % jumps_between_comparisons == 0)
    return take_crossing(point);
  low_ = high_ = point;
  return News::none;
}

Recurrence::News Recurrence::take_crossing(const Vector& point) {
  const News news = compare_crossings();
  low_ = high_ = point;
  if (news != News::none) idle_steps_ = 0;
  return news != News::repeats && extrapolate() ? News::drifts : news;
}

Vector Recurrence::way_between(const Crossing& from, const Crossing& to) const {
  return Vector::NullaryExpr(low_.size(), [&](Index i) { return way_between(from, to, i); });
}

double Recurrence::way_between(const Crossing& from, const Crossing& to, Index i) const {
  const double way = point_of(to)[i] - point_of(from)[i];
  return way - sampled_.chart()[i].turns_in(way);
}

void Recurrence::add_crossing(double earlier_height) {
  const double after = sampled_.times().back();
  const double before = *(sampled_.times().end() - 2);
  double time = before + (after - before) * earlier_height / (earlier_height - height_);
  place_.resize(anchor_.size());
  pace_.resize(anchor_.size());
  for (int pass = 0; pass < 3; ++pass) {
    if (pass > 0) {
      const double better = time - normal_.dot(place_ - anchor_) / normal_.dot(pace_);
      if (better >= before && better <= after) time = better;
    }
    sampled_.interpolate_before(sampled_.size() - 1, time, place_.data(), pace_.data());
  }
  keep_crossing(time, place_);
}

bool Recurrence::is_far(const Crossing& from, const Vector& low, const Vector& high) const {
  for (Index i = 0; i < low.size(); ++i) {
    if (high_[i] >= extinct_logarithm &&
        std::abs(way_between(from, crossings_.back(), i)) >
            near_return * std::max(high[i] - low[i], quietest_extent))
      return true;
  }
  return false;
}

double Recurrence::miss(const Crossing& from, const Crossing& to) const {
  const auto is_extinct = [&](Index i) {
    return sampled_.chart()[i].logarithmic && high_[i] < extinct_logarithm &&
           point_of(to)[i] < point_of(from)[i];
  };
  double liveliest = 0;
  for (Index i = 0; i < low_.size(); ++i) {
    if (!is_extinct(i)) liveliest = std::max(liveliest, std::min(high_[i] - low_[i], 1.0));
  }
  if (liveliest < smallest_revolution) return infinity;
  double worst = 0;
  for (Index i = 0; i < low_.size(); ++i) {
    const double extent = sampled_.chart()[i].within_turn(high_[i] - low_[i], 0.5);
    const double unit = std::max(extent, quietest_extent * liveliest);
    if (!is_extinct(i)) worst = std::max(worst, std::abs(way_between(from, to, i)) / unit);
  }
  return worst;
}

Recurrence::News Recurrence::compare_crossings() {
  const Index last = std::ssize(crossings_) - 1;
  News news = News::none;
  Index covered = last;  // the extents are those since the crossing before this
  for (Index lag = 1; lag <= std::min(last, has_jumps() ? most_jump_lag : most_lag); ++lag) {
    const Crossing& from = crossings_[last - lag];
    // Nearly all crossings of chaos miss plainly, which takes no extents of their own to see.
    bool misses = is_far(from, lowest_, highest_);
    for (; !misses && covered > last - lag + 1; --covered) {
      const double* const low = low_of(crossings_[covered - 1]).data();
      const double* const high = high_of(crossings_[covered - 1]).data();
      for (Index i = 0; i < low_.size(); ++i) {
        low_[i] = std::min(low_[i], low[i]);
        high_[i] = std::max(high_[i], high[i]);
      }
    }
    misses = misses || is_far(from, low_, high_);
    const double distance = misses ? infinity : miss(from, crossings_[last]);
    if (lag == 1) returns_at_once_ = distance < near_return;
    // Crossings that move on by small steps come back only round a torus.
    if (misses && returns_at_once_) break;
    if (!(distance < near_return)) continue;
    const bool does_repeat = repeats(lag, distance);
    if (news == News::none || does_repeat) lag_ = lag;
    if (does_repeat) return News::repeats;
    news = News::returns;
  }
  return news;
}

bool Recurrence::wanders() const {
  if (crossings_.size() < 2) return false;
  const Crossing& last = crossings_.back();
  const double far = wandering_share * (high_of(last) - low_of(last)).maxCoeff();
  return std::any_of(
      crossings_.begin() + std::ssize(crossings_) / 2, crossings_.end(),
      [&](const Crossing& one) { return way_between(one, last).lpNorm<Eigen::Infinity>() > far; });
}

bool Recurrence::repeats(Index lag, double last_miss) const {
  const Index last = std::ssize(crossings_) - 1;
  if (last < 2 * lag) return false;
  const Crossing& first = crossings_[last - 2 * lag];
  const Crossing& middle = crossings_[last - lag];
  const double period = crossings_[last].time - middle.time;
  if (std::abs((middle.time - first.time) / period - 1) > near_return / strictness_) return false;
  const double earlier_miss = miss(first, middle);
  if (std::max(last_miss, earlier_miss) < exact_return / strictness_) return true;
  // Misses that shrink by a steady ratio add up to this much more.
  return earlier_miss < 3 * near_return &&
         strictness_ * square(last_miss) < left_to_converge * (earlier_miss - last_miss) &&
         strictness_ * last_miss < near_return / 3;
}

bool Recurrence::extrapolate() {
  const Index last = std::ssize(crossings_) - 1;
  // An even number of revolutions, in case the crossings alternate.
  const Index span = 2 * lag_ * (last / (4 * lag_));
  if (last < drift_crossings_ || span == 0) return false;
  const auto point = point_of(crossings_[last]);
  Vector& earlier = place_;
  Vector& later = pace_;
  earlier.resize(point.size());
  later.resize(point.size());
  for (Index i = 0; i < point.size(); ++i) {
    earlier[i] = way_between(crossings_[last - 2 * span], crossings_[last - span], i);
    later[i] = way_between(crossings_[last - span], crossings_[last], i);
  }
  if (!(later.dot(earlier) > steady_drift * later.norm() * earlier.norm())) return false;
  const double ratio = later.norm() / earlier.norm();
  converges_ = ratio < converging_ratio;
  const double jump = ratio < 1 ? ratio / (1 - ratio) : 1 / (ratio - 1);
  const double room = (farthest_jump * (1 + point.array().abs()) / later.array().abs()).minCoeff();
  limit_ = point + std::min({jump, longest_jump, room}) * later;
  // A burst drifts too, and must in the end be left to run its course.
  drift_crossings_ += drift_crossings_ / 2;
  return true;
}

SampledOrbit Recurrence::revolution() const {
  SampledOrbit revolution =
      has_jumps() ? sampled_.from_sample(revolution_start().sample, crossings_.back().sample)
                  : sampled_.between(revolution_start().time, crossings_.back().time);
  model::Chart chart = revolution.chart();
  std::vector<Index> extinct;
  for (Index i = 0; i < revolution.dimension(); ++i) {
    const auto row = revolution.points().row(i);
    if (!chart[i].logarithmic || row.maxCoeff() >= extinct_logarithm ||
        row[row.size() - 1] >= row[0])
      continue;
    chart[i] = {std::abs(chart[i].scale)};
    extinct.push_back(i);
  }
  if (extinct.empty()) return revolution;
  revolution = revolution.in(chart);
  for (const Index i : extinct) {
    revolution.points().row(i).setZero();
    revolution.rates().row(i).setZero();
  }
  return revolution;
}

}  // namespace furca::flow
