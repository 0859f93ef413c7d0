#include "flow/recurrence.hpp"

#include <cmath>
#include <utility>

namespace furca::flow {
namespace {

// As shares of each component's extent: a return, and one that is good enough to be a guess.
constexpr double near_return = 0.03;
constexpr double good_return = 0.01;
constexpr int first_patience = 60;

/// The trajectory since it left a point, with a section across the flow there.
class Lap {
 public:
  explicit Lap(model::Chart chart) : trace_(std::move(chart)) {}

  void begin(double time, const Vector& point, const Vector& rates) {
    trace_.resize(0);
    trace_.add(time, point, rates);
    anchor_ = low_ = high_ = point;
    normal_ = rates;
    height_ = 0;
  }

  /// Adds the integrator's last step. If that crossed the section, returns how far from the anchor.
  std::optional<double> extend(Integrator& integrator) {
    const double before = trace_.times().back();
    integrator.record(trace_);
    const Vector& point = integrator.coordinates();
    low_ = low_.cwiseMin(point);
    high_ = high_.cwiseMax(point);
    const double earlier = std::exchange(height_, normal_.dot(point - anchor_));
    if (!(earlier < 0 && height_ >= 0)) return std::nullopt;

    crossing_time_ = before + (integrator.time() - before) * earlier / (earlier - height_);
    crossing_.resize(point.size());
    crossing_rates_.resize(point.size());
    for (int pass = 0; pass < 2; ++pass) {
      trace_.interpolate(crossing_time_, crossing_.data(), crossing_rates_.data());
      if (pass == 0)
        crossing_time_ -= normal_.dot(crossing_ - anchor_) / normal_.dot(crossing_rates_);
    }
    const Vector extents = high_ - low_;
    if (extents.maxCoeff() < 1e-4) return std::nullopt;
    return (crossing_ - anchor_)
        .cwiseAbs()
        .cwiseQuotient(extents.cwiseMax(1e-3 * extents.maxCoeff()))
        .maxCoeff();
  }

  void begin_at_crossing(Integrator& integrator) {
    begin(crossing_time_, crossing_, crossing_rates_);
    if (integrator.time() > crossing_time_) integrator.record(trace_);
  }

  [[nodiscard]] Index steps() const { return trace_.size(); }
  [[nodiscard]] double duration() const { return crossing_time_ - trace_.times().front(); }
  [[nodiscard]] Trace closed() const {
    return trace_.between(trace_.times().front(), crossing_time_);
  }

 private:
  Trace trace_;
  Vector anchor_;
  Vector normal_;
  Vector low_;
  Vector high_;
  double height_ = 0;
  double crossing_time_ = 0;
  Vector crossing_;
  Vector crossing_rates_;
};

}  // namespace

std::optional<Trace> find_lap(Integrator& integrator, const model::Chart& chart, int most_steps,
                              const std::function<bool(const Vector&)>& is_hopeless) {
  Lap lap(chart);
  lap.begin(integrator.time(), integrator.coordinates(), integrator.rates());
  Index patience = first_patience;
  double earlier_miss = infinity;
  double earlier_duration = 0;
  for (int count = 0; count < most_steps; ++count) {
    if (integrator.step() != Integrator::Status::running || is_hopeless(integrator.coordinates()))
      break;
    const auto miss = lap.extend(integrator);
    if (miss && *miss < near_return) {
      const bool repeats =
          std::abs(lap.duration() - earlier_duration) < near_return * earlier_duration;
      if (repeats && *miss < good_return && *miss < earlier_miss + 1e-4) return lap.closed();
      earlier_miss = *miss;
      earlier_duration = lap.duration();
      patience = std::max(patience, 2 * lap.steps());
      lap.begin_at_crossing(integrator);
    } else if (lap.steps() > patience) {
      // The anchor was on a transient, or the lap is longer than was allowed for.
      patience += patience / 2;
      earlier_duration = 0;
      lap.begin(integrator.time(), integrator.coordinates(), integrator.rates());
    }
  }
  return std::nullopt;
}

}  // namespace furca::flow
