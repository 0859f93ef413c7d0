#include "explore/follower.hpp"

#include <fmt/format.h>

#include <array>

#include "atlas/regions.hpp"
#include "explore/budget.hpp"
#include "explore/limits.hpp"
#include "model/vocabulary.hpp"

namespace furca::explore {
namespace {

using continuation::Event;
using continuation::Point;

constexpr std::array cares{1.0, 100.0};
// A branch that took more is not worth following again: to mend a warning, and a mere note.
constexpr double repeatable_work = limits::branch_work / 8;
constexpr double repeatable_for_note = 6e4;
// To mend a note, it may take so many times that work again.
constexpr double repeating_factor = 5;
// A branch has turned round if two steps have this cosine, each moves the parameter by this share
// of its range, and no multiplier's logarithm is as small as it would be beside a fold.
constexpr double reversal = -0.9;
constexpr double least_turning_move = 1e-5;
constexpr double neutral_exponent = 1;
constexpr const char* interruption = "the run was stopped";

int most_steps(BranchKind kind) {
  return kind == BranchKind::cycle   ? limits::cycle_steps
         : kind == BranchKind::curve ? limits::curve_steps
                                     : limits::equilibrium_steps;
}

/// Follows a branch of any kind one way, and adds what it finds to an attempt.
class Follower final : public continuation::Observer {
 public:
  Follower(const Seed& seed, Family& family, Attempt& attempt)
      : seed_(seed),
        family_(family),
        study_(family.study()),
        attempt_(attempt),
        budget_(seed, family),
        account_(seed.origin ? seed.origin->account : Account()) {}

  BranchEnd follow_from(Point start) {
    last_ = start;
    budget_.allow_step(is_outside());
    for (int corners = 0; !end_; ++corners) {
      const continuation::Outcome outcome = continuation::follow(
          family_.problem(), start, study_.levels(), most_steps(seed_.kind), *this);
      if (outcome.stop != continuation::Stop::observer) conclude(outcome);
      if (restart_) start = std::move(*restart_);
      restart_.reset();
      if (!end_ && corners == limits::corners) stop_at_limit("corners", limits::corners);
    }
    attempt_.work += family_.meter().total();
    attempt_.unstable_work += budget_.unstable_work();
    return *end_;
  }

  bool on_point(const Point& point, double step) override {
    // A corner on an end of the range leaves no change of sign to see.
    if (!study_.is_in_range(point.x)) return take(ending({EndReason::range}));
    trace("step", point, step, {});
    const Vector heading = point.signature.coordinates - last_.signature.coordinates;
    last_.x = point.x;
    last_.tangent = point.tangent;
    last_.signature = point.signature;
    if (step > 0 && runs_along_known(heading)) return false;

    if (step > 0 && turns_round(heading, point))
      return take(ending({EndReason::failed, {}, "it turns round, and not at a bifurcation"}));

    Solution row = family_.describe(point);
    const bool stays_unstable = seed_.kind == BranchKind::cycle && !account_.allows_stability() &&
                                point.spectrum.unstable_count() > 0;
    if (seed_.kind != BranchKind::curve && !account_.balances_with(point.spectrum)) {
      row.stability = Stability::undecided;
      doubt(stays_unstable ? Severity::note : Severity::warning,
            fmt::format("the stability of the {} changes near ", plural_of(seed_.kind)), row,
            ", where no bifurcation could be located");
    } else if (seed_.kind == BranchKind::cycle && !account_.keeps_orientation(point.spectrum)) {
      doubt(Severity::note, "there may be a period doubling near ", row,
            ", but it could not be located");
    }
    if (seed_.kind == BranchKind::cycle) watch_for_blur(row);
    // The start of a second direction, or of another piece, is there already.
    if (step > 0 || std::ssize(attempt_.known.branch.solutions) == (seed_.origin ? 1 : 0))
      attempt_.known.add(std::move(row), point.signature);
    if (!family_.proceed()) return take(ending({EndReason::limit, {}, interruption}));
    if (!take(family_.look_ahead(point, false))) return false;
    if (const auto reason = budget_.count_step(point, is_outside()))
      finish({EndReason::limit, {}, *reason}, Severity::note);
    return !end_;
  }

  bool on_event(const Event& event) override {
    last_.signature = event.point().signature;
    Row row{family_.describe(event.point()), event.point().signature};
    const std::size_t first_finding = attempt_.findings.size();
    bool leaves_range = false;
    for (const Index number : event.levels) {
      const continuation::Level& level = study_.levels()[number];
      (level.component == 0 ? row.solution.parameter : row.solution.second_parameter.emplace()) =
          level.value;
      leaves_range = leaves_range || study_.is_end_of_range(number);
      if (!study_.is_end_of_range(number)) report(event, level, row.solution);
    }
    if (seed_.is_sketch && !event.tests.empty() &&
        event.root.right.point->spectrum.stability() != Stability::stable)
      return end_sketch(std::move(row));
    Verdict verdict = family_.examine(event);
    for (const auto& [type, rejection] : verdict.rejected) reject(event, type, rejection);

    const bool has_bifurcation = !verdict.findings.empty();
    for (std::size_t k = first_finding; k < attempt_.findings.size(); ++k) {
      if (has_bifurcation)
        attempt_.findings[k].known.point.solution.stability = Stability::undecided;
      if (attempt_.findings[k].is_row) row = row_of(attempt_.findings[k]);
    }
    for (const Finding& finding : verdict.findings) {
      if (finding.is_row && !leaves_range) row = row_of(finding);
    }
    if (has_bifurcation || verdict.parent) row.solution.stability = Stability::undecided;
    if (has_bifurcation || !event.levels.empty() || verdict.end || verdict.restart)
      attempt_.known.add(std::move(row.solution), row.signature);
    if (leaves_range && (!verdict.end || !verdict.end->point)) verdict.end = {EndReason::range};
    if (!verdict.end && has_bifurcation && comes_round_to(verdict.findings.front().known))
      verdict.end = {EndReason::closed};
    return take(std::move(verdict));
  }

  void on_refusal(const Point& from, double step, std::string_view reason) override {
    trace("refusal", from, step, reason);
  }

 private:
  struct Landmark {
    continuation::Signature signature;
    Vector heading;
    PointType type;
    std::size_t row;
  };

  static Row row_of(const Finding& finding) {
    return {finding.known.point.solution, finding.known.signature};
  }

  /// Returns whether the engine goes on.
  bool take(Verdict verdict) {
    for (Finding& finding : verdict.findings) {
      const SpecialPoint& point = finding.known.point;
      trace("point", point.solution, 0, model::words_for(point.type).phrase);
      account_.allow(finding.crossings);
      last_decided_ = Stability::undecided;
      if (finding.is_sudden) budget_.count_sliver(finding);
      // Solved on finer meshes, it may have moved out.
      if (!finding.is_row || study_.is_in_range(point.solution.parameter))
        attempt_.findings.push_back(std::move(finding));
    }
    if (verdict.remark && !is_outside()) attempt_.remarks.push_back(std::move(*verdict.remark));
    if (verdict.last_row)
      attempt_.known.add(verdict.last_row->solution, verdict.last_row->signature);
    for (Seed& seed : verdict.neighbours) attempt_.neighbours.push_back(std::move(seed));
    if (verdict.parent) attempt_.parents.push_back(std::move(*verdict.parent));
    restart_ = std::move(verdict.restart);
    if (verdict.end) finish(*verdict.end, verdict.severity);
    return !end_ && !restart_;
  }

  void finish(const BranchEnd& end, Severity severity) {
    end_ = end;
    trace("end", last_, 0, end.point ? model::words_for(*end.point).phrase : end.message);
    const auto& rows = attempt_.known.branch.solutions;
    if (end.message.empty() || rows.empty() || is_outside()) return;
    attempt_.loose_ends.push_back({rows.back(), end.message, severity});
    attempt_.is_sound = attempt_.is_sound && end.reason != EndReason::failed;
  }

  bool end_sketch(Row last) {
    last.solution.stability = Stability::undecided;
    attempt_.known.add(std::move(last.solution), last.signature);
    finish({EndReason::limit, {}, "it loses its stability, at a point that is not listed"},
           Severity::note);
    return false;
  }

  void stop_at_limit(std::string_view what, int limit) {
    take(
        ending({EndReason::limit, {}, fmt::format("the limit of {} {} was reached", limit, what)}));
  }

  /// Finds the end of a branch that the engine, and not this, has stopped.
  void conclude(const continuation::Outcome& outcome) {
    const bool is_spent = family_.meter().is_spent();
    family_.meter().allow(limits::stretch_work);
    if (outcome.stop == continuation::Stop::closed) {
      take(ending({EndReason::closed}));
    } else if (family_.context().monitor.is_stopped()) {
      take(ending({EndReason::limit, {}, interruption}));
    } else if (!take(family_.look_ahead(last_, true))) {
      return;
    } else if (study_.is_at_end_of_range(last_.x)) {
      take(ending({EndReason::range}));
    } else if (const auto reason = budget_.reason_for_spent(is_outside()); is_spent && reason) {
      finish({EndReason::limit, {}, *reason}, Severity::note);
    } else if (is_spent) {
      take(ending({EndReason::limit, {}, "the limit on the work for one branch was reached"}));
    } else if (outcome.stop == continuation::Stop::step_limit) {
      stop_at_limit("steps", most_steps(seed_.kind));
    } else {
      take(ending({EndReason::failed, {}, outcome.reason}));
    }
  }

  /// A branch of cycles may be a known one from its first step, or run into an unfinished one.
  bool runs_along_known(const Vector& heading) {
    if (seed_.kind != BranchKind::cycle) return false;
    const atlas::Atlas& atlas = family_.context().atlas;
    if (++steps_ == 1 && seed_.origin) {
      attempt_.first_steps.emplace_back(last_.signature, heading);
      attempt_.original = atlas.branch_of_cycle(last_.signature, heading);
      if (attempt_.original != nullptr) end_.emplace();
      return end_.has_value();
    }
    for (const atlas::KnownBranch& known : atlas.branches()) {
      if (known.branch.id == 0 || !known.is_unfinished() || !known.holds(last_.signature, heading))
        continue;
      end_ = {EndReason::limit, {}, fmt::format("it goes on as branch {}", known.branch.id)};
      trace("end", last_, 0, end_->message);
      break;
    }
    return end_.has_value();
  }

  /// A multiplier can cross the unit circle and return while it is lost in noise, where no test
  /// sees it.
  void watch_for_blur(const Solution& row) {
    if (row.stability == Stability::undecided) {
      ++undecided_steps_;
      return;
    }
    if (row.stability == last_decided_ && undecided_steps_ > 1) {
      const bool is_wide = std::abs(row.parameter - decided_at_) > study_.sliver(row.parameter);
      doubt(row.stability == Stability::stable && is_wide ? Severity::warning : Severity::note,
            "the stability of the cycles may change and change back near ", row,
            ", where their multipliers are lost in noise");
    }
    last_decided_ = row.stability;
    decided_at_ = row.parameter;
    undecided_steps_ = 0;
  }

  /// A sensitive cycle may come home further off than its error says, but a certified point does
  /// not. If the branch is back at its first, it keeps only the loop from there.
  bool comes_round_to(const atlas::KnownPoint& known) {
    const PointType type = known.point.type;
    if (seed_.origin || heading_.size() == 0 ||
        (type != PointType::cycle_fold && type != PointType::period_doubling))
      return false;
    atlas::KnownBranch& whole = attempt_.known;
    if (!landmark_) {
      landmark_ = {known.signature, heading_, type, whole.branch.solutions.size() - 1};
      return false;
    }
    // One that comes from the other side has only turned round.
    if (type != landmark_->type || !is_same(known.signature, landmark_->signature) ||
        !(heading_.dot(landmark_->heading) > 0))
      return false;
    atlas::Path loop;
    for (const auto& point : std::span(whole.path.points()).subspan(landmark_->row))
      loop.add(point);
    whole.path = std::move(loop);
    auto& rows = whole.branch.solutions;
    rows.erase(rows.begin(), rows.begin() + static_cast<Index>(landmark_->row));
    whole.branch.first_end = {EndReason::closed};
    return true;
  }

  /// On a mesh that barely resolves a cycle, the tangent can wander until it points backwards.
  bool turns_round(const Vector& heading, const Point& point) {
    const Vector earlier = std::exchange(heading_, heading);
    return seed_.kind == BranchKind::cycle && earlier.size() > 0 && earlier[0] * heading[0] < 0 &&
           std::min(std::abs(earlier[0]), std::abs(heading[0])) > least_turning_move &&
           earlier.dot(heading) < reversal * earlier.norm() * heading.norm() &&
           std::all_of(point.spectrum.exponents.begin(), point.spectrum.exponents.end(),
                       [](Complex exponent) { return std::abs(exponent) > neutral_exponent; });
  }

  void report(const Event& event, const continuation::Level& level, const Solution& place) {
    auto finding = family_.report(event, level);
    if (finding) return attempt_.findings.push_back(std::move(*finding));
    trace("rejection", place, 0, finding.rejection.reason);
    if (finding.rejection.is_refuted) return;
    doubt(Severity::warning, fmt::format("one of the {} at ", plural_of(seed_.kind)), place,
          " could not be solved accurately, and is not listed");
  }

  [[nodiscard]] bool is_of_unstable_cycles(PointType curve_of, const Point& point) {
    const Solution solution = family_.describe(point);
    return !solution.multipliers.empty() && !atlas::is_on_border(curve_of, solution);
  }

  /// A point that is refuted needs no word. If it does change stability, the account will tell.
  void reject(const Event& event, PointType type, const continuation::Rejection& rejection) {
    const Solution place = place_of(event.point());
    const std::string_view phrase = model::words_for(type).phrase;
    trace("rejection", place, 0, fmt::format("{}: {}", phrase, rejection.reason));
    if (rejection.is_refuted) return;
    account_.allow(0);
    const bool is_among_unstable = seed_.curve_of
                                       ? is_of_unstable_cycles(*seed_.curve_of, event.point())
                                       : unstable_beside(event) > 0;
    doubt(is_among_unstable ? Severity::note : Severity::warning,
          fmt::format("there may be a {} near ", phrase), place,
          fmt::format(", but {}", rejection.reason));
  }

  /// The remark is `before` the place, then `after`.
  void doubt(Severity severity, const std::string& before, const Solution& place,
             const std::string& after) {
    if (is_outside()) return;
    attempt_.remarks.push_back(
        {severity, before + study_.at(place) + after, before + after, place.parameter});
    attempt_.is_sound = false;
  }

  [[nodiscard]] bool is_outside() const { return study_.is_outside(last_.signature); }

  [[nodiscard]] Solution place_of(const Point& point) const {
    Solution place{point.x[0]};
    if (study_.frame().parameter_count() == 2) place.second_parameter = point.x[1];
    return place;
  }

  void trace(const char* event, const Point& point, double step, std::string_view reason) {
    if (study_.options().on_trace) trace(event, place_of(point), step, reason);
  }

  void trace(const char* event, const Solution& place, double step, std::string_view reason) {
    if (!study_.options().on_trace) return;
    attempt_.traces.back().push_back({0, plural_of(seed_.kind), event, place.parameter,
                                      place.second_parameter, step, std::string(reason)});
  }

  const Seed& seed_;
  Family& family_;
  const Study& study_;
  Attempt& attempt_;
  Budget budget_;
  Account account_;
  Point last_;
  Vector heading_;
  std::optional<Point> restart_;
  std::optional<BranchEnd> end_;
  std::optional<Landmark> landmark_;
  int steps_ = 0;
  Stability last_decided_ = Stability::undecided;  // since the last point
  int undecided_steps_ = 0;
  double decided_at_ = 0;
};

const atlas::KnownBranch* branch_through(const Context& context, const Seed& seed, Start& start) {
  // An equilibrium is confirmed exactly, so its path may be as far off as a step's corrector goes.
  const double slack = seed.kind == BranchKind::equilibrium ? continuation::farthest_correction : 0;
  for (const atlas::KnownBranch& known : context.atlas.branches()) {
    if (known.branch.kind != seed.kind || known.branch.curve_of != seed.curve_of) continue;
    for (const atlas::Path::Pass& pass : known.path.passes(start.point.signature, slack)) {
      if (start.family->confirms(pass, start.point)) return &known;
    }
  }
  return nullptr;
}

/// Only one branch leaves a simple Hopf point or doubling, so one that ends there has turned round.
bool has_returned(const Seed::Origin& origin, const atlas::KnownBranch& known) {
  if (!origin.has_one_branch || known.branch.last_end.point != origin.type) return false;
  constexpr double far_beside_the_gap = 100;
  const auto& points = known.path.points();
  const auto distance = [&](const continuation::Signature& signature) {
    return signature.offset_from(origin.row.signature).norm();
  };
  return std::any_of(points.begin(), points.end(), [&](const continuation::Signature& signature) {
    return distance(signature) > far_beside_the_gap * distance(points.back());
  });
}

void follow_one_way(const Study& study, const Seed& seed, const Seed::Origin& origin, Start& start,
                    Attempt& attempt) {
  Branch& branch = attempt.known.branch;
  attempt.known.add(origin.row.solution, origin.row.signature);
  branch.first_end = {EndReason::point, origin.type};
  branch.last_end = Follower(seed, *start.family, attempt).follow_from(start.point);
  if (!has_returned(origin, attempt.known)) return;
  attempt.is_sound = false;
  attempt.remarks.push_back(
      {Severity::warning, fmt::format("the cycles from {} lead back to it, so they may be drawn "
                                      "twice, and points where they turn may be missing",
                                      study.name(origin.type, origin.row.solution))});
}

void follow_both_ways(const Context& context, const Seed& seed, double care, Start& start,
                      Attempt& attempt) {
  attempt.first_steps.emplace_back(start.point.signature, Vector());
  attempt.original = branch_through(context, seed, start);
  if (attempt.original != nullptr) return;
  Branch& branch = attempt.known.branch;
  start.point.tangent *= -1;
  branch.last_end = Follower(seed, *start.family, attempt).follow_from(start.point);
  attempt.known.reverse();
  branch.last_end = branch.first_end;
  if (branch.first_end.reason == EndReason::closed) {
    // It came home only within its error, and must not seem to overlap itself.
    branch.solutions.front() = branch.solutions.back();
    return;
  }
  if (auto again = seed.start(context, care))
    branch.last_end = Follower(seed, *again->family, attempt).follow_from(again->point);
}

bool warns(const Attempt& attempt) {
  const auto is_warning = [](const auto& remark) { return remark.severity == Severity::warning; };
  return std::ranges::any_of(attempt.remarks, is_warning) ||
         std::ranges::any_of(attempt.loose_ends, is_warning);
}

}  // namespace

Attempt follow_branch(Context context, const Seed& seed) {
  Attempt attempt;
  for (const double care : cares) {
    auto start = seed.start(context, care);
    if (!start && (start.rejection.is_refuted || attempt.is_new())) break;
    if (!start) {
      attempt.remarks = {{Severity::warning, seed.failure}};
      continue;
    }
    Attempt next{.known = {{.kind = seed.kind, .curve_of = seed.curve_of}, {}, seed.doublings},
                 .first_steps = attempt.first_steps,
                 .work = attempt.work,
                 .unstable_work = attempt.unstable_work,
                 .traces = std::move(attempt.traces)};
    next.traces.emplace_back();
    if (seed.origin) {
      follow_one_way(context.study, seed, *seed.origin, *start, next);
    } else {
      follow_both_ways(context, seed, care, *start, next);
    }
    if (attempt.is_new() && !warns(attempt) && warns(next)) {
      // More care has made it worse.
      attempt.work = next.work;
      attempt.traces = std::move(next.traces);
      break;
    }
    attempt = std::move(next);
    const double work = attempt.work * limits::weight_of_work(context.study.frame().dimension());
    if (attempt.is_sound || !attempt.is_new() ||
        work > (warns(attempt) ? repeatable_work : repeatable_for_note) ||
        context.monitor.is_stopped())
      break;
    if (!warns(attempt) && work > 0) context.branch_work = repeating_factor * work;
  }
  return attempt;
}

}  // namespace furca::explore
