#include <algorithm>
#include <utility>

#include "flow/explicit_integrator.hpp"
#include "flow/integrator.hpp"
#include "flow/thresholds.hpp"
#include "maps/leap.hpp"

namespace furca::maps {
namespace {

using flow::ThresholdStep;
using Status = flow::Integrator::Status;

constexpr int most_flight_steps = 50000;
// In tolerances of a step: what they add up to, with either integrator.
constexpr double explicit_noise = 10;
constexpr double implicit_noise = 100;
// Of a step, in the units of a mesh interval: an explicit one, and one of CVODES.
constexpr double explicit_step_work = 1;
constexpr double implicit_step_work = 3;
// A flight ends where it meets its threshold, if that is within this factor of its duration and so
// brisk, in scaled distance for each such duration. Otherwise it keeps its duration, which stays a
// regular unknown through a grazing.
constexpr double arrival_window = 1.4;
constexpr double brisk_arrival = 0.5;
constexpr int landing_iterations = 3;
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
        explicit_(frame.fields->in(chart_), tolerance, widths_),
        is_explicit_(frame.system().surface_count() == 0),
        probe_(frame.fields->jumps(), frame.scales),
        courses_(probe_.count()) {}

  [[nodiscard]] double noise() const override {
    return (is_explicit_ ? explicit_noise : implicit_noise) * tolerance_;
  }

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
    parameters_ = parameters;
    probe_.set_parameters(parameters);
    if (is_explicit_) {
      if (linearise_with(explicit_, unknowns, piece.jump, leap)) return true;
      is_explicit_ = !explicit_.is_stiff();
    }
    return !is_explicit_ && linearise_with(integrator_, unknowns, piece.jump, leap);
  }

 private:
  template <class Integrator>
  static constexpr bool can_land = std::is_same_v<Integrator, flow::ExplicitIntegrator>;

  /// A spike may blow up just after its threshold, so a flight that meets it does not go on. Its
  /// linearisation there is continued to the duration that was asked for.
  template <class Integrator>
  bool linearise_with(Integrator& integrator, const VectorView& unknowns, Index event, Leap& leap) {
    const Index n = frame_->dimension();
    const Index count = parameters_.size();
    const double asked = std::exp(unknowns[n]);
    const auto start = unknowns.head(n);
    const auto arrival = fly(integrator, start, asked, event, leap.trace);
    const double duration = arrival.value_or(asked);
    if (!(arrival && can_land<Integrator>)&&!fly(integrator, start, duration, std::nullopt,
                                                 leap.trace))
      return false;
    Vector state = integrator.coordinates();
    probe_.watch(state);
    const Vector rates = probe_.rates();
    const double threshold = probe_.threshold(event);
    find_margins(state, event, duration, leap);

    Matrix jump;
    if (!probe_.fire(event, state, &jump)) return false;
    leap.trace.add_jump(state, probe_.rates());
    const Matrix chained = jump.leftCols(n).lazyProduct(integrator.sensitivities());
    leap.by_unknowns.resize(n + 1, n + 1);
    leap.by_unknowns << chained.leftCols(n), duration * jump.leftCols(n).lazyProduct(rates);
    leap.by_parameters = chained.rightCols(count) * widths_.cwiseInverse().asDiagonal();
    leap.by_parameters += jump.rightCols(count);
    leap.value.resize(n + 1);
    leap.has_arrived = arrival.has_value();
    leap.value << state, threshold;
    leap.value += std::log(asked / duration) * leap.by_unknowns.col(n);
    return leap.value.allFinite() && leap.by_unknowns.allFinite();
  }

  /// For `duration`; or, with an `event`, until that is met near the end. Returns for how long.
  template <class Integrator>
  std::optional<double> fly(Integrator& integrator, const VectorView& start, double duration,
                            std::optional<Index> event, flow::Trace& trace) {
    integrator.start(start, parameters_);
    trace.reset(chart_);
    integrator.record(trace);
    probe_.watch(start);
    for (Index k = 0; k < probe_.count(); ++k) {
      // A start on a threshold is on the side that it leaves for.
      const double blur = std::sqrt(noise()) * steepness(k, start);
      courses_[k] = {{probe_.threshold(k), probe_.approach(k)},
                     {probe_.holds(k, blur) ? 1.0 : -1.0}};
    }
    Status status = Status::running;
    std::optional<double> arrival;
    int steps = 0;
    for (; status == Status::running && !arrival && steps < most_flight_steps; ++steps) {
      const double before = integrator.time();
      status = integrator.step(event ? arrival_window * duration : duration);
      if (status != Status::running && status != Status::finished) break;
      if (event && integrator.time() * arrival_window > duration)
        arrival = land(integrator, *event, before);
      const bool was_rising = event && courses_[*event].last.rate > 0;
      watch_step(integrator, before);
      // After a turn so near its end, the next arrival is another's.
      if (was_rising && courses_[*event].last.rate <= 0 &&
          integrator.time() * arrival_window > duration)
        status = Status::finished;
      const double move = (integrator.coordinates() - trace.points().rightCols(1)).norm();
      if (status != Status::running || arrival || integrator.is_at_corner() ||
          move > flight_sample_distance ||
          integrator.time() - trace.times().back() > flight_sample_time * duration)
        integrator.record(trace);
    }
    const double work = steps * (can_land<Integrator> ? explicit_step_work : implicit_step_work);
    if (frame_->meter != nullptr && !frame_->meter->spend(work)) return std::nullopt;
    return event || status != Status::finished ? arrival : duration;
  }

  /// When the last step, from the time `before`, has met the threshold briskly, if it has. An
  /// integrator that can is brought back there.
  template <class Integrator>
  std::optional<double> land(Integrator& integrator, Index event, double before) {
    const ThresholdStep::End start = courses_[event].last;
    probe_.watch(integrator.coordinates());
    const ThresholdStep::End end{probe_.threshold(event), probe_.approach(event)};
    if (!(start.value < 0 && end.value >= 0) ||
        std::min(start.rate, end.rate) * integrator.time() <
            brisk_arrival * steepness(event, integrator.coordinates()))
      return std::nullopt;
    double length = integrator.time() - before;
    if constexpr (can_land<Integrator>) length = integrator.length();
    bool holds = false;
    length *= ThresholdStep(start, end, length).first_rise(holds).value_or(1);
    for (int iteration = 0; iteration < landing_iterations; ++iteration) {
      if constexpr (can_land<Integrator>) {
        integrator.retake(length);
        point_ = integrator.coordinates();
      } else {
        integrator.interpolate(before + length, point_);
      }
      probe_.watch(point_);
      if (iteration + 1 < landing_iterations)
        length -= probe_.threshold(event) / probe_.approach(event);
    }
    return before + length;
  }

  /// The length of a threshold's gradient.
  double steepness(Index event, const VectorView& at) {
    return probe_.derivatives(event, at).row(at.size()).head(at.size()).norm();
  }

  template <class Integrator>
  void watch_step(Integrator& integrator, double before) {
    const double length = integrator.time() - before;
    for (Index k = 0; k < probe_.count(); ++k) {
      probe_.watch(integrator.coordinates());
      const ThresholdStep::End end{probe_.threshold(k), probe_.approach(k)};
      const ThresholdStep::End start = std::exchange(courses_[k].last, end);
      if ((start.rate > 0) == (end.rate > 0)) continue;
      // The cubic has the place well enough, since the value changes only by its square.
      integrator.interpolate(before + length * ThresholdStep(start, end, length).turns()[0],
                             point_);
      probe_.watch(point_);
      courses_[k].turns.push_back(probe_.threshold(k));
    }
  }

  void find_margins(const Vector& end, Index jump, double duration, Leap& leap) {
    leap.margins.assign(2, {1, noise()});
    for (Index k = 0; k < probe_.count(); ++k) {
      const double size = steepness(k, end);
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
  flow::ExplicitIntegrator explicit_;
  bool is_explicit_;
  Vector parameters_;
  model::JumpProbe probe_;
  std::vector<Course> courses_;
  Vector point_ = Vector(frame_->dimension());
};

}  // namespace

std::unique_ptr<Leaper> make_flier(const model::Frame& frame, double tolerance) {
  return std::make_unique<Flier>(frame, tolerance);
}

}  // namespace furca::maps
