#include <algorithm>
#include <utility>

#include "flow/integrator.hpp"
#include "flow/thresholds.hpp"
#include "maps/leap.hpp"

namespace furca::maps {
namespace {

using flow::ThresholdStep;
using Status = flow::Integrator::Status;

constexpr int most_flight_steps = 50000;
// In tolerances of a step: what they add up to.
constexpr double flight_noise = 100;
constexpr double flight_step_work = 0.5;
// The trace gets a sample after this share of the flight, or this scaled distance.
constexpr double flight_sample_time = 0.02;
constexpr double flight_sample_distance = 4e-3;

/// A threshold along a flight, by the values at which it turns.
struct Course {
  ThresholdStep::End last;
  std::vector<double> turns;
};

/// How far the threshold stays from rising through 0 between these values; negative if it does.
/// The first and the last are no turns.
double margin_along(const std::vector<double>& values) {
  double least = infinity;
  bool rises = false;
  for (std::size_t k = 1; k < values.size(); ++k) {
    rises = rises || (values[k - 1] < 0 && values[k] > 0);
    if (k + 1 < values.size()) least = std::min(least, std::abs(values[k]));
  }
  least = std::min(least, 1.0);
  return rises ? -least : least;
}

class Flier final : public Leaper {
 public:
  Flier(const model::Frame& frame, double tolerance)
      : frame_(&frame),
        tolerance_(tolerance),
        chart_(frame.chart()),
        widths_(
            Vector::NullaryExpr(frame.parameter_count(), [&](Index k) { return frame.width(k); })),
        integrator_(frame.fields->in(chart_), {.tolerance = tolerance, .parameter_sizes = widths_}),
        probe_(frame.fields->jumps(), frame.scales),
        courses_(probe_.count()) {}

  [[nodiscard]] double noise() const override { return flight_noise * tolerance_; }

  Piece piece_of(const VectorView& /*start*/, const VectorView& end,
                 const VectorView& parameters) override {
    probe_.set_parameters(parameters);
    probe_.watch(end);
    Piece piece;
    double least = infinity;
    for (Index jump = 0; jump < probe_.count(); ++jump) {
      const double delay = std::abs(probe_.threshold(jump)) / probe_.approach(jump);
      if (delay >= 0 && delay < least) std::tie(least, piece.jump) = std::pair{delay, jump};
    }
    return piece;
  }

  bool linearise(const VectorView& unknowns, const VectorView& parameters, const Piece& piece,
                 Leap& leap) override {
    const Index n = frame_->dimension();
    const Index count = parameters.size();
    const double duration = std::exp(unknowns[n]);
    probe_.set_parameters(parameters);
    if (!fly(unknowns.head(n), parameters, duration, leap.trace)) return false;
    Vector state = integrator_.coordinates();
    probe_.watch(state);
    const Vector rates = probe_.rates();
    const double threshold = probe_.threshold(piece.jump);
    find_margins(state, piece.jump, duration, leap);

    Matrix jump;
    if (!probe_.fire(piece.jump, state, &jump)) return false;
    leap.trace.add_jump(state, probe_.rates());
    leap.value.resize(n + 1);
    leap.value << state, threshold;
    const Matrix chained = jump.leftCols(n).lazyProduct(integrator_.sensitivities());
    leap.by_unknowns.resize(n + 1, n + 1);
    leap.by_unknowns << chained.leftCols(n), duration * jump.leftCols(n).lazyProduct(rates);
    leap.by_parameters = chained.rightCols(count) * widths_.cwiseInverse().asDiagonal();
    leap.by_parameters += jump.rightCols(count);
    return leap.value.allFinite() && leap.by_unknowns.allFinite();
  }

 private:
  bool fly(const VectorView& start, const VectorView& parameters, double duration,
           flow::Trace& trace) {
    integrator_.start(start, parameters);
    trace.reset(chart_);
    integrator_.record(trace);
    probe_.watch(start);
    for (Index k = 0; k < probe_.count(); ++k) {
      // A start on a threshold is on the side that it leaves for.
      const double blur = std::sqrt(noise()) *
                          probe_.derivatives(k, start).row(start.size()).head(start.size()).norm();
      courses_[k] = {{probe_.threshold(k), probe_.approach(k)},
                     {probe_.holds(k, blur) ? 1.0 : -1.0}};
    }
    Status status = Status::running;
    int steps = 0;
    for (; status == Status::running && steps < most_flight_steps; ++steps) {
      const double before = integrator_.time();
      status = integrator_.step(duration);
      watch_step(before);
      const double move = (integrator_.coordinates() - trace.points().rightCols(1)).norm();
      if (status != Status::running || integrator_.is_at_corner() ||
          move > flight_sample_distance ||
          integrator_.time() - trace.times().back() > flight_sample_time * duration)
        integrator_.record(trace);
    }
    return (frame_->meter == nullptr || frame_->meter->spend(flight_step_work * steps)) &&
           status == Status::finished;
  }

  void watch_step(double before) {
    const double length = integrator_.time() - before;
    for (Index k = 0; k < probe_.count(); ++k) {
      probe_.watch(integrator_.coordinates());
      const ThresholdStep::End end{probe_.threshold(k), probe_.approach(k)};
      const ThresholdStep::End start = std::exchange(courses_[k].last, end);
      if ((start.rate > 0) == (end.rate > 0)) continue;
      // The cubic has the place well enough, since the value changes only by its square.
      integrator_.interpolate(before + length * ThresholdStep(start, end, length).turns()[0],
                              point_);
      probe_.watch(point_);
      courses_[k].turns.push_back(probe_.threshold(k));
    }
  }

  void find_margins(const Vector& end, Index jump, double duration, Leap& leap) {
    const Index n = end.size();
    leap.margins.assign(2, {1, noise()});
    for (Index k = 0; k < probe_.count(); ++k) {
      const double size = probe_.derivatives(k, end).row(n).head(n).norm();
      auto& [last, values] = courses_[k];
      if (k != jump) {
        values.push_back(last.value);
      } else {
        leap.margins[0].value = last.rate * duration / size;
        // Beyond a grazing, the last turn is that of the event itself.
        if (last.rate <= 0 && values.size() > 1) values.pop_back();
        values.push_back(-1);
      }
      for (double& value : values) value /= size > 0 ? size : 1;
      leap.margins[1].value = std::min(leap.margins[1].value, margin_along(values));
    }
  }

  const model::Frame* frame_;
  double tolerance_;
  model::Chart chart_;
  Vector widths_;
  flow::Integrator integrator_;
  model::JumpProbe probe_;
  std::vector<Course> courses_;
  Vector point_ = Vector(frame_->dimension());
};

}  // namespace

std::unique_ptr<Leaper> make_flier(const model::Frame& frame, double tolerance) {
  return std::make_unique<Flier>(frame, tolerance);
}

}  // namespace furca::maps
