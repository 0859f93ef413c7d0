#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "continuation/certificate.hpp"
#include "explore/accounts.hpp"
#include "explore/diagnostics.hpp"
#include "explore/limits.hpp"
#include "explore/monitor.hpp"
#include "explore/queue.hpp"
#include "explore/settings.hpp"
#include "store/solution_store.hpp"

// A kind of solution is a BranchType, which gives the one follower a problem for the engine and
// that problem's certificates, and a function that makes its Seeds.

namespace furca::explore {

/// A second try asks for so much less error.
inline constexpr double retry_gain = 100;

/// What following a branch may read. It writes to none of it, so branches can be followed side by
/// side.
struct Context {
  const Settings& settings;
  const store::SolutionStore& store;
  Monitor& monitor;
};

/// As a share of the range: the least error of a point's parameter that identity reckons with.
inline constexpr double least_point_error = 2e-11;

/// A solution as it stands on a branch.
struct Row {
  Solution solution;
  continuation::Signature signature;
  std::shared_ptr<const flow::SampledOrbit> orbit;  ///< see store::KnownBranch
};

class BranchType;

/// A branch type with a point of it, which has a tangent.
struct Start {
  std::unique_ptr<BranchType> branch_type;
  continuation::Point point;
};

/// Where a branch may be found.
struct Seed {
  /// The bifurcation that the branch leaves, one way only.
  struct Origin {
    PointType type = PointType::hopf;
    Row row;
    bool has_one_branch = false;
    UnstableCount unstable_count;
  };

  BranchKind kind = BranchKind::equilibrium;
  Rank rank = Rank::equilibria;  ///< of its start
  /// An `accuracy_gain` above 1 asks for that much less error, and for shorter steps. Nothing if
  /// there is no such solution in the range and the domain; a Rejection that is not refuted if
  /// there must be one, but it could not be solved.
  std::function<continuation::Certified<Start>(const Context&, double accuracy_gain)> start;
  std::string failure;  ///< the warning for that
  std::optional<Origin> origin;
  int doublings = 0;
  std::optional<PointType> curve_of;
  /// Of its start, if that is known before it is solved. One that seems to be on a known curve
  /// waits.
  std::optional<continuation::Signature> signature;
  Place place;                        ///< where it lies, if it has no origin
  Rank best_rank = Rank::equilibria;  ///< of its steps, and of all that leaves it
  bool is_intricate = false;          ///< see store::KnownBranch
  double least_window = 0;  ///< its branch is listed only if it is stable over so long a stretch
  std::string condition;    ///< of a curve of reports
  std::string pattern;      ///< see Branch
  /// The branch point of equilibria that it lies next to, and will pass through.
  std::optional<continuation::Signature> fork;
};

/// What a new point leads to.
struct Sequel {
  std::vector<Seed> seeds;
  std::vector<Diagnostic> diagnostics;
};

/// A certified point.
struct FoundPoint {
  store::KnownPoint known;
  Index crossings = 0;  ///< the most eigenvalues or multipliers that change sides there
  bool is_row = false;  ///< whether it stands for its event on the branch
  std::function<Sequel()> sequel;
  /// A doubling whose multiplier moves by 1 within the least visible width.
  bool is_sudden = false;
  Rank best_rank = Rank::equilibria;  ///< of its sequel
};

/// What a branch type makes of a place on its branch.
struct StepResult {
  struct Rejected {
    PointType type;
    continuation::Rejection rejection;
  };

  std::vector<FoundPoint> found_points;
  std::vector<Rejected> rejected;
  std::optional<Diagnostic> diagnostic;

  std::optional<BranchEnd> end;
  Severity severity = Severity::warning;  ///< of an end with a message
  std::optional<Row> last_row;
  bool ends_unstable = false;  ///< by the normal form of the point that it ends on
  /// The branches that it ends on: any other, and the one of half its period.
  std::vector<Seed> neighbours;
  std::optional<Seed> parent;

  /// At a corner: the same point in the next piece of the field, from which the branch goes on.
  std::optional<continuation::Point> restart;
};

inline StepResult ending(BranchEnd end) {
  return {.end = std::move(end)};
}

inline StepResult at_pole() {
  return {.end = BranchEnd{EndReason::limit, {}, "a denominator of the equations vanishes there"},
          .severity = Severity::note};
}

/// One branch of one kind, as it is followed one way.
class BranchType {
 public:
  BranchType(const Context& context, const char* activity)
      : context_(context),
        activity_(activity),
        counter_([this] { return proceed(); }),
        scaled_(context.settings.scaled()) {
    scaled_.counter = &counter_;
    allow_step();
  }
  BranchType(const BranchType&) = delete;
  BranchType(BranchType&&) = delete;
  BranchType& operator=(const BranchType&) = delete;
  BranchType& operator=(BranchType&&) = delete;
  virtual ~BranchType() = default;

  virtual continuation::Problem& problem() = 0;
  virtual Solution describe(const continuation::Point& point) = 0;
  /// What the store needs of the last point to be described, to start a branch there.
  virtual std::shared_ptr<const flow::SampledOrbit> orbit_to_keep(
      const continuation::Point& /*point*/) {
    return nullptr;
  }
  /// The certified points at `event`, and the end that it brings, if any.
  virtual StepResult examine(const continuation::Event& event) = 0;
  /// The solution near `event` at which a parameter or a measure has the level's value, to the
  /// tolerance.
  virtual continuation::Certified<FoundPoint> report(const continuation::Event& event,
                                                     const continuation::Level& level) = 0;
  /// Whether the branch ends close to `point`, the last to be described. With `is_stuck`, it cannot
  /// go on anyway.
  virtual StepResult look_ahead(const continuation::Point& point, bool is_stuck) = 0;
  /// How often the solution at `point` winds round, as far as that makes it costly.
  virtual double turns(const continuation::Point& /*point*/) { return 1; }

  /// Where the engine is stuck just beyond `last`: that solution on a new and finer discretisation,
  /// with the same direction. The problem is then another object.
  virtual std::optional<continuation::Point> afresh(const continuation::Point& /*last*/) {
    return std::nullopt;
  }

  /// Bounds the work of the next step, with the points on it, or of finding the first solution.
  void allow_step() {
    counter_.allow(Turn::of(Work::allowance(1)).limit[Rank::stable] / settings().interval_work());
  }
  [[nodiscard]] bool is_stalled() const { return counter_.is_spent(); }
  /// The work on orbits since the last call.
  double take_work() {
    return (counter_.total() - std::exchange(taken_, counter_.total())) *
           settings().interval_work();
  }
  [[nodiscard]] bool proceed() const { return context_.monitor.proceed(activity_); }
  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const Settings& settings() const { return context_.settings; }
  /// That of the settings, with this branch's work counter.
  [[nodiscard]] const model::ScaledSystem& scaled() const { return scaled_; }

 private:
  Context context_;
  const char* activity_;
  model::WorkCounter counter_;
  model::ScaledSystem scaled_;
  double taken_ = 0;
};

/// The fewer of the unstable eigenvalues or multipliers on the two sides of `event`.
inline Index unstable_beside(const continuation::Event& event) {
  return std::min(event.root.left.point->spectrum.unstable_count(),
                  event.root.right.point->spectrum.unstable_count());
}

/// Whether no test of `point` from `first` on, such as those for the domain, is negative.
inline bool is_within(const continuation::Point& point, Index first) {
  return std::none_of(point.tests.begin() + first, point.tests.end(),
                      [](const continuation::Test& test) { return test.value < 0; });
}

}  // namespace furca::explore
