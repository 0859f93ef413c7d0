#include "connections/splitting.hpp"

#include <algorithm>

#include "connections/secant.hpp"
#include "connections/separatrix.hpp"

namespace furca::connections {
namespace {

constexpr int most_steps = 20000;

const model::Field& field_for(const model::Frame& frame, const Leg& leg) {
  return frame.fields->in(chart_around(frame, leg.guide.state(leg.guide.size() / 2)));
}

/// The scaled direction from `rest` to where `guide`, taken from its start, is clear of it.
Vector side_of(const model::Frame& frame, const Rest& rest, const flow::Trace& guide,
               bool is_unstable) {
  double farthest = 0;
  for (Index k = 0; k < guide.size(); ++k)
    farthest = std::max(farthest, frame.distance(guide.state(k), rest.state));
  const double clear = std::min(4 * frame.distance(guide.state(0), rest.state), farthest / 2);
  Index k = 0;
  while (frame.distance(guide.state(k), rest.state) < clear) ++k;
  const Vector offset = (guide.state(k) - rest.state).cwiseQuotient(frame.scales);
  if (rest.is_singular()) return offset.normalized();
  // The eigenvectors need not be at right angles, so the side is judged across the other one.
  const Vector own = separatrix_direction(rest, is_unstable);
  const Vector other = separatrix_direction(rest, !is_unstable);
  const auto across = [&](const Vector& v) { return v[0] * other[1] - v[1] * other[0]; };
  return across(offset) * across(own) > 0 ? own : Vector(-own);
}

}  // namespace

Splitting::Splitting(const model::Frame& frame, const Leg& leg, const Vector& parameters)
    : frame_(&frame),
      probe_(field_for(frame, leg)),
      finder_(frame),
      leaving_{leg.from, side_of(frame, leg.from, leg.guide, true), {probe_.field(), {}}, {}, true},
      arriving_{leg.to,
                side_of(frame, leg.to, leg.guide.reversed(), false),
                {probe_.field(), {.is_backward = true}},
                {},
                false} {
  place_section(leg.guide.in(probe_.field().chart()), parameters);
}

void Splitting::place_section(const flow::Trace& guide, const Vector& parameters) {
  Vector clearances(guide.size());
  for (Index k = 0; k < guide.size(); ++k) {
    const Vector state = guide.state(k);
    clearances[k] = std::min(frame_->distance(state, leaving_.rest.state),
                             frame_->distance(state, arriving_.rest.state));
  }
  size_ = clearances.maxCoeff();

  // Where areas have shrunk the most, the flow from either end has damped its errors.
  probe_.set_parameters(parameters);
  double log_area = 0;
  double least = infinity;
  for (Index k = 1; k < guide.size(); ++k) {
    probe_.choose_modes(guide.points().col(k));
    if (!probe_.linearise(guide.points().col(k))) continue;
    log_area += probe_.divergence() * (guide.times()[k] - guide.times()[k - 1]);
    const double cost = log_area - 4 * std::log(clearances[k]);
    if (clearances[k] < 0.3 * size_ || cost >= least) continue;
    least = cost;
    anchor_ = guide.points().col(k);
    normal_ = guide.rates().col(k).normalized();
    radius_ = 0.4 * clearances[k];
  }
}

double Splitting::cross_section(Half& half, double before) {
  flow::Integrator& integrator = half.integrator;
  double after = integrator.time();
  const double sign = half.is_unstable ? 1 : -1;
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (before + after) / 2;
    integrator.interpolate(middle, point_);
    (sign * normal_.dot(point_ - anchor_) < 0 ? before : after) = middle;
  }
  return after;
}

std::optional<double> Splitting::shoot(Half& half, const Vector& parameters, Accuracy accuracy) {
  const auto rest = finder_.near(half.rest.state, parameters);
  if (!rest || !(rest->is_saddle() || (rest->is_singular() && !half.is_unstable)))
    return std::nullopt;
  half.rest = *rest;
  const model::Chart& chart = probe_.field().chart();
  const double offset = accuracy.offset * size_;
  if (rest->is_singular()) {
    probe_.set_parameters(parameters);
    point_ = start_near_singular(probe_, *frame_, *rest, half.side, square(offset));
  } else {
    const Vector direction = separatrix_direction(*rest, half.is_unstable);
    half.side = direction.dot(half.side) > 0 ? direction : Vector(-direction);
    point_ = coordinates_of(chart, rest->state + offset * half.side.cwiseProduct(frame_->scales));
  }
  if (!point_.allFinite() || anchor_.size() == 0) return std::nullopt;

  flow::Integrator& integrator = half.integrator;
  integrator.set_accuracy(accuracy.tolerance, Vector::Constant(2, std::min(size_, 1.0)));
  integrator.start(point_, parameters);
  half.trace.reset(chart);
  const double sign = half.is_unstable ? 1 : -1;
  const auto height = [&] { return sign * normal_.dot(integrator.coordinates() - anchor_); };
  for (int count = 0; count < most_steps; ++count) {
    integrator.record(half.trace);
    const double before = integrator.time();
    const bool was_short = height() < 0;
    if (integrator.step() != flow::Integrator::Status::running) break;
    if (!was_short || height() < 0) continue;
    const double time = cross_section(half, before);
    if (frame_->distance(state_at(chart, point_), state_at(chart, anchor_)) > radius_) continue;
    probe_.set_parameters(parameters);
    probe_.choose_modes(point_);
    probe_.evaluate(point_);
    half.trace.add(time, point_, sign * probe_.rate());
    return normal_[0] * (point_[1] - anchor_[1]) - normal_[1] * (point_[0] - anchor_[0]);
  }
  return std::nullopt;
}

std::optional<double> Splitting::gap(const Vector& parameters, Accuracy accuracy) {
  const auto leaving = shoot(leaving_, parameters, accuracy);
  const auto arriving = leaving ? shoot(arriving_, parameters, accuracy) : std::nullopt;
  if (!leaving || !arriving) return std::nullopt;
  return (*leaving - *arriving) / std::min(size_, 1.0);
}

Leg Splitting::leg() const {
  Leg joined{leaving_.rest, arriving_.rest, leaving_.trace};
  joined.guide.append(arriving_.trace.reversed());
  return joined;
}

bool persists(const model::Frame& frame, const Leg& leg, const Vector& parameters) {
  if (lies_in_axis(frame, leg.from, true) || lies_in_axis(frame, leg.to, false)) return true;
  Splitting splitting(frame, leg, parameters);
  Vector shifted = parameters;
  for (const double share : {1e-3, -1e-3}) {
    shifted[0] = parameters[0] + share * frame.width();
    const auto gap = splitting.gap(shifted, Splitting::rough);
    if (!gap || std::abs(*gap) > 1e-5) return false;
  }
  const auto gap = splitting.gap(shifted, Splitting::fine);
  return gap && std::abs(*gap) < 1e-9;
}

std::optional<Connection> solve_splitting(const model::Frame& frame, const Leg& leg,
                                          const Vector& parameters, double other, double reach,
                                          Index free) {
  Splitting splitting(frame, leg, parameters);
  Connection connection{parameters};
  const auto gap_with = [&](Splitting::Accuracy accuracy) -> PartialFunction {
    return [&, accuracy](double value) {
      connection.parameters[free] = value;
      return splitting.gap(connection.parameters, accuracy);
    };
  };
  const double width = frame.width(free);
  auto zero = find_zero(gap_with(Splitting::rough), parameters[free], other, 1e-7 * width, reach);
  if (!zero) return std::nullopt;
  zero =
      find_zero(gap_with(Splitting::fine), zero->at, zero->at + 1e-7 * width, 1e-11 * width, reach);
  const auto last_gap = zero ? gap_with(Splitting::finest)(zero->at) : std::nullopt;
  if (!zero || !last_gap) return std::nullopt;

  const double change = -*last_gap / zero->slope;
  connection.parameters[free] += change;
  connection.error =
      std::abs(change) + zero->error + Splitting::fine.tolerance / std::abs(zero->slope);
  connection.defining_leg = splitting.leg();
  return connection;
}

}  // namespace furca::connections
