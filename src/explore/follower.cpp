#include "explore/follower.hpp"

#include <fmt/format.h>

#include "cycles/revolutions.hpp"
#include "explore/identity.hpp"
#include "explore/limits.hpp"
#include "model/vocabulary.hpp"
#include "search/search.hpp"
#include "store/borders.hpp"
#include "store/regimes.hpp"

namespace furca::explore {
namespace {

using continuation::Event;
using continuation::Point;

// The work of a step beside that on its mesh.
constexpr double step_work = 100;
// Doubled cycles, and those of many turns, regain their stability only over stretches that are
// about this much shorter than the last, once a multiplier has grown as much.
constexpr double faint_growth = 1e4;

// A curve whose parameters stand still for so many steps shows nothing new.
constexpr std::size_t still_steps = 16;

constexpr const char* interruption = "the run was stopped";

bool can_turn_at(PointType type) {
  return type != PointType::hopf && type != PointType::torus && type != PointType::period_doubling;
}

class Walk final : public Follower, continuation::Observer {
 public:
  Walk(const Seed& seed, Start start)
      : seed_(seed),
        owned_branch_type_(std::move(start.branch_type)),
        branch_type_(*owned_branch_type_),
        settings_(branch_type_.settings()),
        unstable_count_(seed.origin ? seed.origin->unstable_count : UnstableCount()),
        last_(start.point),
        mark_(start.point.signature),
        continuation_(branch_type_.problem(), start.point, settings_.all_levels(), *this),
        rank_(seed.rank) {
    attempt_.traces.emplace_back();
    if (seed.origin) attempt_.known.add(seed.origin->row.solution, seed.origin->row.signature);
  }

  void advance(Turn& turn, const store::KnownBranch* stored) override {
    stored_ = stored;
    while (!end_ && (steps_ == 0 || !turn.is_over(rank_))) {
      if (restart_) continuation_.restart(branch_type_.problem(), *std::exchange(restart_, {}));
      const Rank rank = rank_;
      branch_type_.allow_step();
      const continuation::Outcome outcome = continuation_.advance(1);
      if (outcome.stop == continuation::Stop::closed || outcome.stop == continuation::Stop::failure)
        conclude(outcome);
      turn.spent[rank] += step_work + branch_type_.take_work();
      if (++steps_ > limits::rows && !end_)
        take(ending({EndReason::limit, {}, fmt::format("it has taken {} steps", limits::rows)}));
    }
    branch_type_.problem().pause();
  }

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] const std::optional<BranchEnd>& end() const override { return end_; }
  Attempt& attempt() override { return attempt_; }

  bool on_point(const Point& point, double step) override {
    if (!settings_.is_in_range(point.x)) return end_on_range(point, step);
    trace("step", point, step, {});
    const Vector heading = point.signature.coordinates - last_.signature.coordinates;
    last_.x = point.x;
    last_.tangent = point.tangent;
    last_.signature = point.signature;
    last_.spectrum = point.spectrum;
    if (step > 0 && runs_along_known(point, heading)) return false;
    if (step > 0 && seed_.curve_of && retraces_itself(point, heading)) {
      finish({EndReason::limit, {}, "it has met the curve of its parent orbits, and runs back"},
             Severity::note);
      return false;
    }

    const double blur =
        continuation::error_margin * point.signature.parameter_error * settings_.scaled().width();
    if (seed_.kind != BranchKind::curve && !turns_.balances_with(point.x[0], blur)) {
      // On a mesh that barely resolves a cycle, the tangent can wander until it points backwards.
      if (attempt_.known.holds(point.signature))
        return take(ending({EndReason::failed, {}, "it turns round, and not at a bifurcation"}));
      const bool borders_stable = unstable_count_.allows_stability() ||
                                  std::abs(turns_.last_turn() - last_stable_fold_) <= blur;
      doubt(borders_stable ? Severity::warning : Severity::note, DoubtKind::point,
            fmt::format("the branch of {} turns near ", plural_of(seed_.kind)),
            {turns_.last_turn()}, ", where no saddle-node could be located");
    }

    Solution row = branch_type_.describe(point);
    check_stability(point, row);
    if (row.stability != Stability::undecided) {
      decided_at_ = row.parameter;
      is_decided_inside_ = !settings_.is_outside(point.signature);
    }
    is_on_border_ = seed_.curve_of.value_or(PointType::report) == PointType::report ||
                    store::is_on_border(seed_.curve_of.value_or(PointType::report), row);
    // The start of another piece is there already.
    if (step > 0 || steps_ == 0)
      attempt_.known.add(std::move(row), point.signature, branch_type_.orbit_to_keep(point));
    // Where a curve's equations are nearly singular, rounding can keep its steps short for ever.
    if (point.signature.place_from(mark_).head(point.signature.parameters().size()).norm() >
        store::narrowest_gap) {
      mark_ = point.signature;
      marked_step_ = steps_;
    }
    short_steps_ = step < square(branch_type_.problem().tuning().first_step) ? short_steps_ + 1 : 0;
    if (seed_.curve_of && short_steps_ > square(continuation::error_margin)) {
      return take(branch_type_.look_ahead(point, true)) &&
             take(ending({EndReason::failed, {}, "its steps stay too short to get anywhere"}));
    }
    if (!branch_type_.proceed()) return take(ending({EndReason::limit, {}, interruption}));
    if (!take(branch_type_.look_ahead(point, false))) return false;
    if (!is_worth_more(point))
      finish({EndReason::limit,
              {},
              "further on, these cycles are stable only over stretches too short to be seen"},
             Severity::note);
    rank_ = std::max(rank_at(point), seed_.best_rank);
    return !end_;
  }

  bool on_event(const Event& event) override {
    last_.signature = event.point().signature;
    Row row{branch_type_.describe(event.point()), event.point().signature};
    row.orbit = orbit_for_images(event.point());
    const std::size_t first_point = attempt_.found_points.size();
    bool leaves_range = false;
    for (const Index number : event.levels) {
      const continuation::Level& level = settings_.all_levels()[number];
      if (level.is_derived) {
        // A count, or a lag that passes a whole period, jumps over its value.
        if (!event.root.is_jump) report(event, number, row.solution);
        continue;
      }
      (level.component == 0 ? row.solution.parameter : row.solution.second_parameter.emplace()) =
          level.value;
      leaves_range = leaves_range || settings_.is_end_of_range(number);
      if (!settings_.is_end_of_range(number)) report(event, number, row.solution);
    }
    StepResult result = branch_type_.examine(event);
    for (const auto& [type, rejection] : result.rejected) reject(event, type, rejection);

    const bool has_bifurcation = is_after_point_ = !result.found_points.empty();
    if (const auto between = std::exchange(between_, std::nullopt); between && has_bifurcation)
      attempt_.known.add(between->solution, between->signature, between->orbit);
    for (std::size_t k = first_point; k < attempt_.found_points.size(); ++k) {
      if (has_bifurcation)
        attempt_.found_points[k].known.point.solution.stability = Stability::undecided;
      if (attempt_.found_points[k].is_row) row = row_of(attempt_.found_points[k]);
    }
    for (const FoundPoint& found_point : result.found_points) {
      if (found_point.is_row && !leaves_range) row = row_of(found_point);
    }
    if (has_bifurcation || result.parent) row.solution.stability = Stability::undecided;
    if (has_bifurcation || !event.levels.empty() || result.end || result.restart)
      attempt_.known.add(std::move(row.solution), row.signature, row.orbit);
    if (leaves_range && (!result.end || !result.end->point)) result.end = {EndReason::range};
    return take(std::move(result));
  }

  void on_point_between(const Point& point) override {
    if (is_after_point_ && seed_.kind != BranchKind::curve)
      between_ = {branch_type_.describe(point), point.signature, orbit_for_images(point)};
  }

  std::vector<double> derive(const Point& point) override {
    if (settings_.all_levels().size() == settings_.levels().size()) return {};
    return branch_type_.describe(point).measures;
  }

  void on_refusal(const Point& from, double step, std::string_view reason) override {
    trace("refusal", from, step, reason);
  }

 private:
  /// Of the last point to be described. No branch starts from such a row of a curve.
  std::shared_ptr<const flow::SampledOrbit> orbit_for_images(const Point& point) {
    return seed_.kind == BranchKind::cycle ? branch_type_.orbit_to_keep(point) : nullptr;
  }

  static Row row_of(const FoundPoint& found_point) {
    return {found_point.known.point.solution, found_point.known.signature};
  }

  /// Returns whether the engine goes on.
  bool take(StepResult result) {
    for (FoundPoint& found_point : result.found_points) {
      const SpecialPoint& point = found_point.known.point;
      trace("point", point.solution, 0, model::words_for(point.type).phrase);
      unstable_count_.allow(found_point.crossings);
      if (point.type == PointType::fold || point.type == PointType::cycle_fold) {
        turns_.fold_at(point.solution.parameter);
        if (unstable_count_.allows_stability()) last_stable_fold_ = point.solution.parameter;
      } else if (can_turn_at(point.type)) {
        turns_.allow();
      }
      last_decided_ = Stability::undecided;
      has_met_sudden_doubling_ =
          has_met_sudden_doubling_ ||
          (found_point.is_sudden && is_intricate(cycles::turns_of(found_point.known.cycle)));
      if (is_noise_on_canard(point)) continue;
      // Solved on finer meshes, it may have moved out.
      if (!found_point.is_row || settings_.is_in_range(point.solution.parameter))
        attempt_.found_points.push_back(std::move(found_point));
    }
    if (result.ends_unstable && unstable_count_.is_surely_stable()) {
      doubt(Severity::warning, DoubtKind::point, "there must be a saddle-node of cycles near ",
            place_of(last_), ", but it could not be located");
    }
    if (result.diagnostic && !is_outside())
      attempt_.diagnostics.push_back(std::move(*result.diagnostic));
    if (result.last_row) attempt_.known.add(result.last_row->solution, result.last_row->signature);
    for (Seed& seed : result.neighbours) attempt_.neighbours.push_back(std::move(seed));
    if (result.parent) attempt_.parents.push_back(std::move(*result.parent));
    restart_ = std::move(result.restart);
    if (result.end) finish(*result.end, result.severity);
    return !end_ && !restart_;
  }

  /// On a canard the parameter stands still, and noise may take a multiplier to and fro across 1.
  /// Of folds in a row that their errors do not tell apart, a third undoes the second, and one that
  /// finer meshes do not confirm is not listed.
  bool is_noise_on_canard(const SpecialPoint& point) {
    const auto is_tied = [&](const FoundPoint& other) {
      const SpecialPoint& earlier = other.known.point;
      return earlier.type == point.type &&
             std::abs(earlier.solution.parameter - point.solution.parameter) <=
                 continuation::error_margin * (earlier.error.value_or(0) + point.error.value_or(0));
    };
    auto& found = attempt_.found_points;
    if (point.type != PointType::cycle_fold || found.empty() || !is_tied(found.back()))
      return false;
    if (found.size() > 1 && is_tied(found[found.size() - 2])) {
      found.pop_back();
    } else if (point.error <= settings_.options().tolerance * settings_.scaled().width()) {
      return false;
    }
    attempt_.diagnostics.push_back({Severity::note, DoubtKind::point, point.solution,
                                    "there may be more saddle-nodes of cycles at " +
                                        settings_.at(point.solution) +
                                        ", too close together to be told from noise",
                                    "tied folds"});
    return true;
  }

  void finish(const BranchEnd& end, Severity severity) {
    end_ = end;
    trace("end", last_, 0, end.point ? model::words_for(*end.point).phrase : end.message);
    const auto& rows = attempt_.known.branch.solutions;
    if (end.message.empty() || rows.empty() || is_outside()) return;
    attempt_.loose_ends.push_back({rows.back(), end.message, std::min(severity, gravity())});
    attempt_.is_sound = attempt_.is_sound && end.reason != EndReason::failed;
  }

  /// Trouble with a faint cycle, or a curve that borders no region, hides nothing that attracts.
  [[nodiscard]] Severity gravity() const {
    return rank_ == Rank::faint || (seed_.curve_of && rank_ >= Rank::unstable) ? Severity::note
                                                                               : Severity::warning;
  }

  [[nodiscard]] bool is_intricate(double turns) const {
    return seed_.doublings > 0 || turns > search::plain_turns;
  }

  /// The logarithm of the largest multiplier of an unstable cycle; otherwise 0.
  [[nodiscard]] double instability_of(const Point& point) const {
    return seed_.kind == BranchKind::cycle && point.spectrum.unstable_count() > 0
               ? point.spectrum.exponents[0].real()
               : 0;
  }

  /// Unlike a limit on work, this is met at the same place in any run.
  bool is_worth_more(const Point& point) {
    double growth = instability_of(point);
    if (growth == 0) return true;
    if (seed_.origin && !seed_.origin->row.solution.multipliers.empty())
      growth -= seed_.origin->row.solution.multipliers[0].log_modulus;
    // The first doubling squares the multipliers of cycles that were worth following.
    if (seed_.doublings == 1) growth /= 2;
    return !has_met_sudden_doubling_ &&
           !(growth > std::log(faint_growth * settings_.options().effort) &&
             (seed_.doublings > 0 ||
              ((seed_.rank == Rank::stable || seed_.best_rank == Rank::unstable) &&
               is_intricate(branch_type_.turns(point)))));
  }

  [[nodiscard]] Rank rank_at(const Point& point) const {
    if (is_outside()) return Rank::outside;
    if (seed_.curve_of && seed_.rank == Rank::stable && steps_ > marked_step_ + still_steps)
      return Rank::canard;
    if (!is_on_border_ && seed_.rank == Rank::stable) return Rank::unstable;
    if (seed_.kind != BranchKind::cycle)
      return seed_.rank == Rank::outside ? Rank::equilibria : seed_.rank;
    // A cycle that is barely unstable often turns stable within a few steps, if one point can make
    // it so.
    const double instability = instability_of(point);
    const Index unstable = point.spectrum.unstable_count();
    const bool has_one_mode =
        unstable < 2 ||
        (unstable == 2 && point.spectrum.exponents[0] == std::conj(point.spectrum.exponents[1]));
    if (instability < 1 && has_one_mode) return Rank::stable;
    if (instability < 2 * std::log(faint_growth)) return Rank::unstable;
    // Only from a bifurcation does a canard lead to something that the search has not found.
    return seed_.origin ? Rank::canard : Rank::faint;
  }

  /// Finds the end of a branch that the engine, and not this, has stopped.
  void conclude(const continuation::Outcome& outcome) {
    const bool is_stalled = branch_type_.is_stalled();
    branch_type_.allow_step();
    if (outcome.stop == continuation::Stop::closed) {
      take(ending({EndReason::closed}));
    } else if (branch_type_.context().monitor.is_stopped()) {
      take(ending({EndReason::limit, {}, interruption}));
    } else if (!take(branch_type_.look_ahead(last_, true))) {
      return;
    } else if (settings_.is_at_end_of_range(last_.x)) {
      take(ending({EndReason::range}));
    } else if (is_stalled) {
      finish({EndReason::limit, {}, "a further step would take too long"},
             rank_ < Rank::unstable ? Severity::warning : Severity::note);
    } else {
      if (!std::exchange(has_started_afresh_, true)) restart_ = branch_type_.afresh(last_);
      if (!restart_) take(ending({EndReason::failed, {}, outcome.reason}));
    }
  }

  /// Whether the branch through `point` is `known`. Any may run into an unfinished one. Cycles may
  /// be known from their first step, and a curve may have started where another ended early.
  bool is_along(const store::KnownBranch& known, const Point& point, const Vector& heading) {
    if (&known == stored_ || known.branch.kind != seed_.kind ||
        known.branch.curve_of != seed_.curve_of || known.branch.condition != seed_.condition)
      return false;
    if (seed_.kind == BranchKind::cycle) {
      return ((steps_ == 0 && seed_.origin) || (known.branch.id != 0 && known.is_unfinished())) &&
             known.holds(point.signature, heading);
    }
    return (seed_.curve_of || known.is_unfinished()) && known.holds(point.signature, heading) &&
           runs_through(branch_type_.problem(), point, known,
                        known.interpolant.passes(point.signature).front())
               .value_or(true);
  }

  bool runs_along_known(const Point& point, const Vector& heading) {
    for (const store::KnownBranch& known : branch_type_.context().store.branches()) {
      if (!is_along(known, point, heading)) continue;
      const auto distance = [&](const continuation::Signature& end) {
        return end.offset_from(last_.signature).norm();
      };
      const bool is_front = distance(known.interpolant.points().front()) <
                            distance(known.interpolant.points().back());
      const BranchEnd& end = is_front ? known.branch.first_end : known.branch.last_end;
      const auto& points = known.interpolant.points();
      const continuation::Signature& last = is_front ? points.front() : points.back();
      // Curves do not branch, so one that is met on its way is this one. The last row of one that
      // ends at a point stands for the stretch before it.
      const double reach = 2 * heading.norm();
      const bool is_it =
          distance(last) > reach ||
          (end.point && last.place_from(attempt_.known.interpolant.points()[0]).norm() <
                            continuation::Tuning{}.longest_step);
      if (seed_.curve_of ? is_it : steps_ == 0 && seed_.origin) attempt_.original = &known;
      attempt_.joined_ends.emplace_back(
          known.branch.id,
          (is_front ? known.branch.solutions.front() : known.branch.solutions.back()).parameter);
      end_ = {EndReason::limit, {}, fmt::format("it goes on as branch {}", known.branch.id)};
      trace("end", last_, 0, end_->message);
      break;
    }
    return end_.has_value();
  }

  /// Against the account. A `row` that does not balance becomes undecided.
  void check_stability(const Point& point, Solution& row) {
    const bool stays_unstable = seed_.kind == BranchKind::cycle &&
                                !unstable_count_.allows_stability() &&
                                point.spectrum.unstable_count() > 0;
    if (seed_.kind != BranchKind::curve && !unstable_count_.balances_with(point.spectrum)) {
      row.stability = Stability::undecided;
      doubt(stays_unstable ? Severity::note : Severity::warning, DoubtKind::stability,
            fmt::format("the stability of the {} changes near ", plural_of(seed_.kind)), row,
            ", where no bifurcation could be located");
    } else if (seed_.kind == BranchKind::cycle &&
               !unstable_count_.keeps_orientation(point.spectrum)) {
      doubt(Severity::note, DoubtKind::point, "there may be a period doubling near ", row,
            ", but it could not be located");
    }
    if (seed_.kind == BranchKind::cycle) watch_for_blur(row);
  }

  /// Beyond a pitchfork that it has stepped over, a curve goes on as its own image.
  [[nodiscard]] bool retraces_itself(const Point& point, const Vector& heading) const {
    const store::BranchInterpolant& own = attempt_.known.interpolant;
    if (heading.norm() < continuation::error_margin * point.signature.error) return false;
    return std::ranges::any_of(own.passes(point.signature), [&](const auto& pass) {
      return pass.segment + 3 < std::ssize(own.points()) &&
             pass.direction.dot(heading) < -store::alongside * heading.norm();
    });
  }

  /// A multiplier can cross the unit circle and return while it is lost in noise, where no test
  /// sees it.
  void watch_for_blur(const Solution& row) {
    if (row.stability == Stability::undecided) {
      ++undecided_steps_;
      return;
    }
    if (row.stability == last_decided_ && undecided_steps_ > 1) {
      const bool is_wide = std::abs(row.parameter - decided_at_.value_or(0)) >
                           store::narrowest_gap * settings_.scaled().width();
      doubt(row.stability == Stability::stable && is_wide ? Severity::warning : Severity::note,
            DoubtKind::stability, "the stability of the cycles may change and change back near ",
            row, ", where their multipliers are lost in noise");
    }
    last_decided_ = row.stability;
    undecided_steps_ = 0;
  }

  /// A step or a corner that lands on an end of the range leaves no change of sign to see.
  bool end_on_range(const Point& point, double step) {
    if (step > 0) {
      const model::ScaledSystem& scaled = settings_.scaled();
      Solution row = branch_type_.describe(point);
      row.parameter = std::clamp(row.parameter, scaled.ranges[0].low, scaled.ranges[0].high);
      if (auto& second = row.second_parameter)
        second = std::clamp(*second, scaled.ranges[1].low, scaled.ranges[1].high);
      attempt_.known.add(std::move(row), point.signature, orbit_for_images(point));
    }
    return take(ending({EndReason::range}));
  }

  void report(const Event& event, Index number, const Solution& place) {
    auto found_point = branch_type_.report(event, settings_.all_levels()[number]);
    if (const Index k = number - std::ssize(settings_.levels()); found_point && k >= 0)
      found_point->known.point.condition = settings_.definition().conditions[k].words;
    if (found_point) return attempt_.found_points.push_back(std::move(*found_point));
    trace("rejection", place, 0, found_point.rejection.reason);
    if (found_point.rejection.is_refuted) return;
    doubt(Severity::warning, DoubtKind::point,
          fmt::format("one of the {} at ", plural_of(seed_.kind)), place,
          " could not be solved accurately, and is not listed");
  }

  [[nodiscard]] bool is_of_unstable_cycles(PointType curve_of, const Point& point) {
    const Solution solution = branch_type_.describe(point);
    return !solution.multipliers.empty() && !store::is_on_border(curve_of, solution);
  }

  /// A point that is refuted needs no word. If it does change stability, the account will tell.
  void reject(const Event& event, PointType type, const continuation::Rejection& rejection) {
    const Solution place = place_of(event.point());
    const std::string_view phrase = model::words_for(type).phrase;
    trace("rejection", place, 0, fmt::format("{}: {}", phrase, rejection.reason));
    if (rejection.is_refuted) return;
    unstable_count_.allow(0);
    if (can_turn_at(type)) turns_.allow();
    // What is born at a flip lives in a sliver.
    const bool is_flip = type == PointType::orbit_flip || type == PointType::inclination_flip;
    const bool is_among_unstable =
        seed_.curve_of ? is_flip || is_of_unstable_cycles(*seed_.curve_of, event.point())
                       : unstable_beside(event) > 0;
    doubt(is_among_unstable ? Severity::note : Severity::warning, DoubtKind::point,
          fmt::format(
              "there may be {} {} near ",
              std::string_view("aeiou").find(phrase[0]) == std::string_view::npos ? "a" : "an",
              phrase),
          place, fmt::format(", but {}", rejection.reason));
  }

  /// The diagnostic is `before` the place, then `after`. One on stability concerns the way from the
  /// last solution at which that was decided.
  void doubt(Severity severity, DoubtKind kind, const std::string& before, const Solution& where,
             const std::string& after) {
    if (is_outside() && (kind != DoubtKind::stability || !is_decided_inside_)) return;
    Place place = where;
    if (kind == DoubtKind::stability && decided_at_)
      place =
          Range{std::min(*decided_at_, where.parameter), std::max(*decided_at_, where.parameter)};
    attempt_.diagnostics.push_back({std::min(severity, gravity()), kind, place,
                                    before + settings_.at(where) + after, before + after});
    attempt_.is_sound = false;
  }

  [[nodiscard]] bool is_outside() const { return settings_.is_outside(last_.signature); }

  [[nodiscard]] Solution place_of(const Point& point) const {
    Solution place{point.x[0]};
    if (settings_.scaled().parameter_count() == 2) place.second_parameter = point.x[1];
    return place;
  }

  void trace(const char* event, const Point& point, double step, std::string_view reason) {
    if (settings_.options().on_trace) trace(event, place_of(point), step, reason);
  }

  void trace(const char* event, const Solution& place, double step, std::string_view reason) {
    if (!settings_.options().on_trace) return;
    attempt_.traces.back().push_back({0, plural_of(seed_.kind), event, place.parameter,
                                      place.second_parameter, step, std::string(reason)});
  }

  const Seed& seed_;
  std::unique_ptr<BranchType> owned_branch_type_;
  BranchType& branch_type_;
  const Settings& settings_;
  const store::KnownBranch* stored_ = nullptr;
  Attempt attempt_;
  UnstableCount unstable_count_;
  Turns turns_;
  double last_stable_fold_ = not_a_number;
  Point last_;
  continuation::Signature mark_;  // where the parameters last moved visibly
  std::size_t marked_step_ = 0;
  std::optional<Point> restart_;
  continuation::Continuation continuation_;
  std::optional<BranchEnd> end_;
  std::optional<Row> between_;   // the last event and the next
  bool is_after_point_ = false;  // whether that was a bifurcation
  Rank rank_;
  std::size_t steps_ = 0;
  int short_steps_ = 0;
  bool is_on_border_ = true;  // of a region, if it is a curve
  bool has_started_afresh_ = false;
  bool has_met_sudden_doubling_ = false;
  Stability last_decided_ = Stability::undecided;  // since the last point
  int undecided_steps_ = 0;
  std::optional<double> decided_at_;
  bool is_decided_inside_ = false;
};

}  // namespace

std::unique_ptr<Follower> follower_from(const Seed& seed, Start start) {
  return std::make_unique<Walk>(seed, std::move(start));
}

}  // namespace furca::explore
