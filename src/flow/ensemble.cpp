#include "flow/ensemble.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "expr/elementary.hpp"
#include "flow/dormand_prince.hpp"
#include "flow/jumps.hpp"
#include "flow/pulses.hpp"
#include "flow/rosenbrock.hpp"
#include "model/evaluator.hpp"

namespace furca::flow {
namespace {

// The first step, in the shortest times over which anything changes.
constexpr double opening_step = 0.01;
// The next step aims a little short, and differs from the last by no more than these factors.
constexpr double aim = 0.9;
constexpr double strongest_cut = 0.2;
constexpr double strongest_rise = 6;
// Closer than this to an invariant subspace, a trajectory may be taken to lie in it.
constexpr double least_distance = epsilon * epsilon * epsilon * epsilon;

// An explicit method is stable up to a stiffness of 3.3. A member is stiff once so many more of its
// steps came above this than below, or were refused in a row; and no longer, if that is its mean.
constexpr double stiff_step = 2.5;
constexpr int stiff_evidence = 8;
// The explicit method's steps are so long that the cubics between them need it to be this much more
// accurate.
constexpr double explicit_gain = 3;

class Ensemble {
 public:
  Ensemble(const model::Field& field, const Accuracy& accuracy, LaneMethod& method, bool is_stiff,
           model::JumpEvaluator* jumps)
      : chart_(field.chart()),
        accuracy_(accuracy),
        method_(method),
        is_stiff_(is_stiff),
        step_(field.dimension()),
        rates_(field.dimension()),
        floors_(field.dimension()),
        unbounded_(Vector::Constant(field.dimension(), -infinity)) {
    for (Index i = 0; i < rates_.size(); ++i) floors_[i] = broadcast(accuracy.floors[i]);
    if (jumps != nullptr) events_.emplace(*jumps, chart_);
    if (!field.pulse_lookout().is_empty()) pulses_.emplace(field);
  }

  void run(std::span<Member* const> members, const std::function<bool()>& proceed) {
    waiting_ = members;
    for (int count = 1; board(), free_lanes_ < lanes; ++count) {
      step_all();
      if (count % steps_between_questions == 0 && !proceed()) return;
    }
  }

  /// The members that an explicit method has given up.
  [[nodiscard]] const std::vector<Member*>& handed_over() const { return handed_over_; }

 private:
  /// What a lane holds. An empty one goes on with what it had, to no effect.
  struct Seat {
    bool is_taken = false;
    Member* member = nullptr;  ///< null for a shadow
    Index shadow_lane = -1;
    int refusals = 0;
    int stiff_steps = 0;
    double stiffness_excess = 0;
  };

  void board() {
    while (!waiting_.empty() && free_lanes_ > (waiting_.front()->shadow.size() > 0 ? 1 : 0)) {
      Member& member = *waiting_.front();
      waiting_ = waiting_.subspan(1);
      const Index lane = take_lane(member);
      seats_.at(lane).member = &member;
      if (member.shadow.size() > 0) seats_.at(lane).shadow_lane = take_lane(member);
      place(lane);
    }
  }

  Index take_lane(const Member& member) {
    const Index lane = std::ranges::find(seats_, false, &Seat::is_taken) - seats_.begin();
    seats_.at(lane).is_taken = true;
    --free_lanes_;
    const bool is_bounded =
        !member.is_backward && (member.coordinates.array() >= accuracy_.lower_bounds.array()).all();
    method_.set_lane(lane, member.parameter, is_bounded ? accuracy_.lower_bounds : unbounded_);
    return lane;
  }

  void leave(Index lane) {
    const Seat seat = std::exchange(seats_.at(lane), {});
    ++free_lanes_;
    if (seat.shadow_lane >= 0) leave(seat.shadow_lane);
    if (seat.member != nullptr && is_stiff_) seat.member->is_stiff = seat.stiffness_excess > 0;
  }

  /// Starts the next step of a lane at its member's coordinates.
  void place(Index lane) {
    const Seat& seat = seats_.at(lane);
    const Member& member = *seat.member;
    for (Index i = 0; i < rates_.size(); ++i) step_.start[i][lane] = member.coordinates[i];
    for (Index i = 0; i < member.shadow.size(); ++i)
      step_.start[i][seat.shadow_lane] = member.coordinates[i] + shadow_distance * member.shadow[i];
  }

  void step_all() {
    method_.begin(step_);
    Pack gains = step_.length = broadcast(1);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Seat& seat = seats_.at(lane);
      Member* const member = seat.member;
      if (member == nullptr) continue;
      if (member->step == 0) {
        const double rate = method_.fastest_rate(step_)[lane];
        member->step = std::isnormal(rate) ? opening_step / rate : 1;
      }
      const double length = member->is_backward ? -member->step : member->step;
      step_.length[lane] = length;
      if (seat.shadow_lane >= 0) step_.length[seat.shadow_lane] = length;
      gains[lane] = member->accuracy_gain;
    }
    method_.finish(step_);
    lower_floors();
    const Pack errors = measure_errors() * gains * (is_stiff_ ? 1 : explicit_gain);
    // The explicit method's estimate is of one order more, but this root steers it as well.
    const Pack factors = aim / expr::elementary::sqrt(expr::elementary::sqrt(errors));
    const Pack pace = 1 / magnitude(step_.length);
    for (Pack& slope : step_.slopes) slope *= pace;
    for (Index lane = 0; lane < lanes; ++lane) {
      if (seats_.at(lane).member != nullptr && !advance(lane, errors[lane], factors[lane]))
        leave(lane);
    }
  }

  void lower_floors() {
    for (const auto& subspace : accuracy_.subspaces) {
      for (const Index i : subspace) floors_[i] = broadcast(accuracy_.floors[i]);
    }
    for (const auto& subspace : accuracy_.subspaces) {
      Pack distance = broadcast(least_distance);
      for (const Index i : subspace) distance = larger(distance, magnitude(step_.start[i]));
      for (const Index i : subspace) floors_[i] = floors_[i] < distance ? floors_[i] : distance;
    }
  }

  /// In tolerances; NaN where the step has no value.
  [[nodiscard]] Pack measure_errors() const {
    Pack worst{};
    Pack zeros{};
    for (Index i = 0; i < rates_.size(); ++i) {
      const Pack size = larger(magnitude(step_.start[i]), magnitude(step_.end[i]));
      Pack unit = chart_[i].logarithmic ? 1 + logarithm_slack * size : larger(size, floors_[i]);
      if (chart_[i].is_angle) {
        const Pack turn = (step_.end[i] - step_.start[i]) / longest_turn;
        worst = larger(worst, turn * turn * turn * turn * accuracy_.tolerance);
        unit = broadcast(angle_unit);
      }
      worst = larger(worst, magnitude(step_.errors[i]) / unit);
      zeros += 0 * (step_.end[i] + step_.errors[i]);
    }
    return worst / accuracy_.tolerance + zeros;
  }

  /// Takes or refuses the step of one lane, and returns whether its member stays.
  bool advance(Index lane, double error, double factor) {
    Seat& seat = seats_.at(lane);
    Member& member = *seat.member;
    const double length = member.step;
    member.step *= std::clamp(std::isnan(error) ? 0 : factor, strongest_cut,
                              seat.refusals > 0 ? 1 : strongest_rise);
    ++member.tries;
    member.longest_step = std::max(member.longest_step, length);
    if (!(error <= 1)) {
      member.events.due.reset();
      member.has_failed = ++seat.refusals > most_refusals;
      return !member.has_failed && (seat.refusals < stiff_evidence || keeps(member));
    }
    seat.refusals = 0;
    if (const auto share = shorten(member, lane, length)) {
      member.step = *share * length;
      return true;
    }
    member.time += length;
    for (Index i = 0; i < rates_.size(); ++i) {
      member.coordinates[i] = step_.end[i][lane];
      rates_[i] = step_.slopes[i][lane];
    }
    if (seat.shadow_lane >= 0) follow_shadow(member, seat.shadow_lane);
    const bool stays =
        events_ && member.events.due ? events_->land(member, length) : member.on_step(rates_);
    if (!stays || member.tries >= member.most_tries) return false;
    place(lane);
    // At rest the explicit method's estimate is 0 / 0, and only the other takes long steps.
    const double excess = step_.stiffness[lane] - stiff_step;
    seat.stiffness_excess += excess;
    seat.stiff_steps = std::max(0, seat.stiff_steps + (excess < 0 ? -1 : 1));
    return seat.stiff_steps < stiff_evidence || keeps(member);
  }

  /// The share of a lane's step that is to be taken instead, to meet a pulse or an event.
  std::optional<double> shorten(Member& member, Index lane, double length) {
    if (pulses_ && !member.events.due) {
      const Vector slope = Vector::NullaryExpr(
          rates_.size(), [&](Index i) { return length * step_.slopes[i][lane]; });
      const auto share = pulses_->shorten(member.coordinates, end_of(lane), slope, member.parameter,
                                          member.instant() / length);
      if (share) return share;
    }
    return events_ ? events_->shorten(member, end_of(lane), length) : std::nullopt;
  }

  [[nodiscard]] Vector end_of(Index lane) const {
    return Vector::NullaryExpr(rates_.size(), [&](Index i) { return step_.end[i][lane]; });
  }

  /// For a member that has proved stiff.
  bool keeps(Member& member) {
    if (member.stays_explicit) return true;
    member.is_stiff = true;
    if (!is_stiff_) handed_over_.push_back(&member);
    return is_stiff_;
  }

  void follow_shadow(Member& member, Index lane) const {
    double sum = 0;
    for (Index i = 0; i < rates_.size(); ++i)
      sum += square(step_.end[i][lane] - member.coordinates[i]);
    const double distance = std::sqrt(sum);
    if (!std::isnormal(distance)) return;
    for (Index i = 0; i < rates_.size(); ++i)
      member.shadow[i] = (step_.end[i][lane] - member.coordinates[i]) * (1 / distance);
    member.log_growth += std::log(distance / shadow_distance);
  }

  const model::Chart& chart_;
  const Accuracy& accuracy_;
  LaneMethod& method_;
  bool is_stiff_;
  std::span<Member* const> waiting_;
  std::vector<Member*> handed_over_;
  std::array<Seat, lanes> seats_{};
  Index free_lanes_ = lanes;
  LaneStep step_;
  Vector rates_;
  std::vector<Pack> floors_;
  Vector unbounded_;
  std::optional<EventWatch> events_;
  std::optional<PulseWatch> pulses_;
};

/// Moves a member that has failed at its very start a little along its trajectory, if a rate is 0/0
/// there. Returns whether it has.
bool leave_singular_start(const model::Field& field, Member& member) {
  constexpr double first_move = 1e-9;
  if (!member.has_failed || member.time > 0) return false;
  model::FieldEvaluator evaluator(field);
  evaluator.set_parameters(Vector::Constant(1, member.parameter));
  const double sense = member.is_backward ? -1 : 1;
  evaluator.choose_modes_ahead(member.coordinates, sense);
  if (evaluator.evaluate(member.coordinates) || !evaluator.take_limits(member.coordinates, sense) ||
      evaluator.rate().isZero(0))
    return false;
  member.coordinates += sense * first_move * evaluator.rate().normalized();
  member.has_failed = false;
  member.step = 0;
  return true;
}

}  // namespace

void integrate_ensemble(const model::Field& field, const Accuracy& accuracy,
                        std::span<Member* const> members, const std::function<bool()>& proceed,
                        model::JumpEvaluator* jumps) {
  assert(accuracy.lower_bounds.size() == field.dimension() && accuracy.floors.minCoeff() > 0);
  std::vector<Member*> mild;
  std::vector<Member*> stiff;
  for (Member* member : members) (member->is_stiff ? stiff : mild).push_back(member);
  if (!mild.empty()) {
    DormandPrince method(field);
    Ensemble ensemble(field, accuracy, method, false, jumps);
    ensemble.run(mild, proceed);
    stiff.insert(stiff.end(), ensemble.handed_over().begin(), ensemble.handed_over().end());
  }
  if (!stiff.empty()) {
    Rosenbrock method(field);
    Ensemble(field, accuracy, method, true, jumps).run(stiff, proceed);
  }
  std::vector<Member*> moved;
  for (Member* member : members) {
    if (member->tries < member->most_tries && leave_singular_start(field, *member))
      moved.push_back(member);
  }
  if (!moved.empty()) integrate_ensemble(field, accuracy, moved, proceed, jumps);
}

}  // namespace furca::flow
