#include "flow/jumps.hpp"

#include <utility>

namespace furca::flow {
namespace {

// Events pile up if the time between them keeps falling by the first factor, until it has fallen by
// the second.
constexpr double shrinking_gap = 0.995;
constexpr double shrunk_gap = 1e-3;
constexpr int least_shrinking_gaps = 5;
// A variable that is smaller still is given to an event as this, so that its rate has a ratio to
// it.
constexpr double least_logarithm = -500;

void grow_shadow(Member& member, const Vector& direction) {
  const double growth = direction.norm();
  // A neighbour that has merged with its member is put back beside it.
  member.log_growth += std::log(std::isnormal(growth) ? growth : epsilon);
  if (std::isnormal(growth)) member.shadow = direction / growth;
}

/// The way to a neighbour, across a jump with these `derivatives` and the rates on its two sides.
Vector carried(const Vector& way, const Matrix& derivatives, const Vector& before,
               const Vector& after) {
  // The neighbour reaches the threshold earlier by `lead`, and goes on from its image for as long.
  const Index n = before.size();
  const auto gradient = derivatives.row(n).head(n);
  const double lead = gradient.dot(way) / gradient.dot(before);
  const Vector on_threshold = way - lead * before;
  return derivatives.topLeftCorner(n, n).lazyProduct(on_threshold) + lead * after;
}

/// Returns false if the events pile up.
bool count_event(Member::Events& events, double time) {
  const double gap = time - std::exchange(events.last_time, time);
  const bool shrinks = gap < shrinking_gap * std::exchange(events.last_gap, gap);
  events.shrinking_gaps = shrinks ? events.shrinking_gaps + 1 : 0;
  // The first long wait of a transient is no measure.
  if (events.shrinking_gaps <= 2) events.usual_gap = gap;
  return events.shrinking_gaps < least_shrinking_gaps || gap > shrunk_gap * events.usual_gap;
}

}  // namespace

void iterate_ensemble(model::JumpProbe& probe, std::span<Member* const> members,
                      const std::function<bool()>& proceed) {
  Vector before;
  Vector neighbour;
  for (Member* const member : members) {
    if (!proceed()) return;
    probe.set_parameters(Vector::Constant(1, member->parameter));
    const Vector still = Vector::Zero(member->coordinates.size());
    for (bool stays = true; stays && member->tries < member->most_tries; ++member->tries) {
      before = member->coordinates;
      probe.apply(0, member->coordinates);
      member->has_failed = !member->coordinates.allFinite();
      if (member->has_failed) break;
      if (member->shadow.size() > 0) {
        probe.apply(0, neighbour = before + shadow_distance * member->shadow);
        grow_shadow(*member, neighbour = (neighbour - member->coordinates) / shadow_distance);
      }
      ++member->time;
      stays = member->on_jump(before, still, still);
    }
  }
}

void EventWatch::watch(const Member& member, const Vector& coordinates) {
  scaled_ = coordinates;
  for (Index i = 0; i < scaled_.size(); ++i) {
    const model::Axis& axis = (*chart_)[i];
    if (axis.logarithmic)
      scaled_[i] = std::copysign(std::exp(std::max(scaled_[i], least_logarithm)), axis.scale);
  }
  probe_->set_parameters(Eigen::Map<const Vector>(&member.parameter, 1));
  probe_->watch(scaled_);
}

Vector EventWatch::stretches() const {
  return Vector::NullaryExpr(scaled_.size(),
                             [this](Index i) { return (*chart_)[i].logarithmic ? scaled_[i] : 1; });
}

std::optional<double> EventWatch::shorten(Member& member, const Vector& end, double length) {
  Member::Events& events = member.events;
  if (events.due) return std::nullopt;
  watch(member, member.coordinates);
  starts_.clear();
  for (Index k = 0; k < probe_->count(); ++k) {
    starts_.push_back({probe_->threshold(k), probe_->approach(k)});
    if (k == std::ssize(events.holds)) events.holds.push_back(probe_->holds(k));
  }
  watch(member, end);
  std::optional<double> first;
  std::vector<bool> holds_then = events.holds;
  for (Index k = 0; k < probe_->count(); ++k) {
    bool holds = events.holds[k];
    const auto share =
        ThresholdStep(starts_[k], {probe_->threshold(k), probe_->approach(k)}, length)
            .first_rise(holds);
    holds_then[k] = holds;
    if (share && *share < first.value_or(infinity))
      std::tie(first, events.due) = std::pair{share, k};
  }
  if (!first) events.holds = std::move(holds_then);
  return first;
}

bool EventWatch::land(Member& member, double length) {
  Member::Events& events = member.events;
  const Index jump = std::exchange(events.due, std::nullopt).value();
  watch(member, member.coordinates);
  if (const double delay = -probe_->threshold(jump) / probe_->approach(jump);
      std::abs(delay) < length) {
    member.time += delay;
    watch(member, member.coordinates += delay * probe_->rates().cwiseQuotient(stretches()));
  }
  const double miss = std::abs(probe_->threshold(jump));
  const Vector before = member.coordinates;
  const Vector stretches_before = stretches();
  const Vector rates_before = probe_->rates();
  Matrix derivatives;
  events.pile_up =
      !probe_->fire(jump, scaled_, member.shadow.size() > 0 ? &derivatives : nullptr) ||
      !count_event(events, member.time);
  for (Index i = 0; i < scaled_.size(); ++i) {
    member.coordinates[i] = (*chart_)[i].logarithmic
                                ? before[i] + std::log(scaled_[i] / stretches_before[i])
                                : scaled_[i];
  }
  member.has_failed = !member.coordinates.allFinite();
  if (events.pile_up || member.has_failed) return false;
  for (Index k = 0; k < probe_->count(); ++k)
    events.holds[k] = probe_->holds(k, k == jump ? 2 * miss : 0);
  if (member.shadow.size() > 0) {
    const Vector shadow = member.shadow.cwiseProduct(stretches_before);
    grow_shadow(
        member,
        carried(shadow, derivatives, rates_before, probe_->rates()).cwiseQuotient(stretches()));
  }
  member.step = 0;
  return member.on_jump(before, rates_before.cwiseQuotient(stretches_before),
                        probe_->rates().cwiseQuotient(stretches()));
}

}  // namespace furca::flow
