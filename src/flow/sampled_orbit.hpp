#pragma once

#include <vector>

#include "linalg/algebra.hpp"
#include "model/chart.hpp"

namespace furca::flow {

/// A piece of an orbit: coordinates and their rates at increasing times, joined by Hermite's
/// cubics. Two samples at one time mark a corner or a jump.
class SampledOrbit {
 public:
  SampledOrbit() = default;
  explicit SampledOrbit(model::Chart chart) : chart_(std::move(chart)) {}

  /// Empties the sampled orbit, and keeps its memory.
  void reset(const model::Chart& chart);
  void resize(Index size);
  void add(double time, const VectorView& coordinates, const VectorView& rates) {
    add(time, coordinates.data(), rates.data());
  }
  void add(double time, const double* coordinates, const double* rates);
  /// Adds the sample to which the last one jumps.
  void add_jump(const VectorView& coordinates, const VectorView& rates);
  /// Adds `other`, which may be in another chart, with its times shifted and its angles turned to
  /// start at the end.
  void append(const SampledOrbit& other);

  [[nodiscard]] const model::Chart& chart() const { return chart_; }
  [[nodiscard]] Index dimension() const { return std::ssize(chart_); }
  [[nodiscard]] Index size() const { return std::ssize(times_); }
  [[nodiscard]] double duration() const { return times_.back() - times_.front(); }

  /// The samples that a jump leads to.
  [[nodiscard]] const std::vector<Index>& jumps() const { return jumps_; }
  [[nodiscard]] Index jump_count() const { return std::ssize(jumps_); }
  [[nodiscard]] bool is_unbroken() const { return jumps_.empty(); }
  /// For each coordinate, the whole turns from the first sample to the last.
  [[nodiscard]] Vector turns() const;

  std::vector<double>& times() { return times_; }
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// One column for each sample.
  Eigen::Map<Matrix> points() { return {points_.data(), dimension(), size()}; }
  Eigen::Map<Matrix> rates() { return {rates_.data(), dimension(), size()}; }
  [[nodiscard]] Eigen::Map<const Matrix> points() const {
    return {points_.data(), dimension(), size()};
  }
  [[nodiscard]] Eigen::Map<const Matrix> rates() const {
    return {rates_.data(), dimension(), size()};
  }

  /// The model's state at one sample.
  [[nodiscard]] Vector state(Index sample) const { return state_at(chart_, points().col(sample)); }

  /// The coordinates at `time`, which is clamped to the sampled orbit; and their rates, if asked.
  void interpolate(double time, double* coordinates, double* rates = nullptr) const;
  [[nodiscard]] Vector at(double time) const;
  /// As `interpolate`, between the sample `next` and the one before.
  void interpolate_before(Index next, double time, double* coordinates,
                          double* rates = nullptr) const;

  /// The same orbit in other coordinates.
  void convert(const model::Chart& chart, SampledOrbit& converted) const;
  [[nodiscard]] SampledOrbit in(const model::Chart& chart) const;
  /// The part between two times, starting at time 0.
  [[nodiscard]] SampledOrbit between(double from, double to) const;
  /// The part from one sample to another, with its jumps, starting at time 0.
  [[nodiscard]] SampledOrbit from_sample(Index first, Index last) const;
  /// With more coordinates: each of `components`, its delay earlier. The orbit is taken to repeat.
  [[nodiscard]] SampledOrbit with_lags(const std::vector<Index>& components,
                                       const VectorView& delays) const;
  /// Its first `count` coordinates.
  [[nodiscard]] SampledOrbit head(Index count) const;
  /// The same orbit with time reversed, starting at time 0.
  [[nodiscard]] SampledOrbit reversed() const;

 private:
  model::Chart chart_;
  std::vector<double> times_;
  std::vector<double> points_;  // these two may have room for more samples
  std::vector<double> rates_;
  std::vector<Index> jumps_;
};

}  // namespace furca::flow
