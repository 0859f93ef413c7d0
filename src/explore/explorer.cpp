#include "explore/explorer.hpp"

#include <fmt/format.h>

#include "store/regimes.hpp"

namespace furca::explore {
namespace {

using store::KnownBranch;

// A few solutions next to a bifurcation are undecided by nature.
constexpr std::size_t shortest_undecided_stretch = 6;

/// The known branch that most of the cycles of `known` lie on, within their errors. Two tasks of
/// one batch may follow the same branch, and neither can see the other.
const KnownBranch* original_of(const store::SolutionStore& store, const KnownBranch& known) {
  const auto& points = known.interpolant.points();
  for (const KnownBranch& other : store.branches()) {
    if (other.branch.kind != known.branch.kind) continue;
    std::size_t misses = 0;
    for (std::size_t k = 0; k < points.size() && 2 * misses < points.size(); ++k) {
      const auto is_it = [&](const store::BranchInterpolant::Pass& pass) {
        return is_same(pass.taken_exactly(), points[k]);
      };
      misses += std::ranges::any_of(other.interpolant.passes(points[k]), is_it) ? 0 : 1;
    }
    if (2 * misses < points.size()) return &other;
  }
  return nullptr;
}

/// The branch that ends where `seed` starts, if only one can.
const KnownBranch* branch_ending_at(const store::SolutionStore& store, const Seed& seed) {
  if (!seed.origin || !seed.origin->has_one_branch) return nullptr;
  for (const KnownBranch& known : store.branches()) {
    const auto& points = known.interpolant.points();
    if (is_same(points.front(), seed.origin->row.signature) ||
        is_same(points.back(), seed.origin->row.signature))
      return &known;
  }
  return nullptr;
}

/// The stretches over which the stability of `known` is undecided for long.
std::vector<Range> undecided_stretches(const Settings& settings, const KnownBranch& known) {
  const auto& rows = known.branch.solutions;
  std::vector<Range> stretches;
  for (std::size_t first = 0; first < rows.size(); ++first) {
    Range stretch{infinity, -infinity};
    std::size_t next = first;
    for (; next < rows.size() && rows[next].stability == Stability::undecided &&
           !settings.is_outside(known.interpolant.points()[next]);
         ++next)
      stretch = {std::min(stretch.low, rows[next].parameter),
                 std::max(stretch.high, rows[next].parameter)};
    if (next - first >= shortest_undecided_stretch) stretches.push_back(stretch);
    first = next;
  }
  return stretches;
}

/// Where a branch is stable, if that is less than `least` and is known to be all, and no solution
/// was asked for there.
std::optional<Range> narrow_window(const model::ScaledSystem& scaled, const Attempt& attempt,
                                   double least) {
  const auto& rows = attempt.known.branch.solutions;
  // A plain cycle that never doubles belongs to no window of chaos or of a burster.
  const auto doubles = [](const FoundPoint& found_point) {
    return found_point.known.point.type == PointType::period_doubling;
  };
  if (!attempt.known.is_intricate && std::ranges::none_of(attempt.found_points, doubles))
    return std::nullopt;
  const auto is_stable_report = [](const FoundPoint& found_point) {
    return found_point.known.point.solution.stability == Stability::stable;
  };
  if ((attempt.known.is_unfinished() && (rows.front().stability == Stability::stable ||
                                         rows.back().stability == Stability::stable)) ||
      std::ranges::any_of(attempt.found_points, is_stable_report))
    return std::nullopt;
  const auto [window, length] = store::stable_part(scaled, attempt.known);
  if (length == 0 || length >= least) return std::nullopt;
  return window;
}

Severity severity_of(Rank rank) {
  return rank < Rank::unstable ? Severity::warning : Severity::note;
}

std::string name_of(const KnownBranch& known) {
  return fmt::format("branch {} ({})", known.branch.id, plural_of(known.branch.kind));
}

}  // namespace

/// Follows the branch of one seed.
class Explorer::BranchTask final : public Task {
 public:
  /// `result` is set to its branch after the first turn.
  BranchTask(Explorer& explorer, Seed seed, const KnownBranch** result = nullptr)
      : explorer_(explorer), seed_(std::move(seed)), result_(result) {
    BranchTask::forget();
  }

  [[nodiscard]] Rank rank() const override {
    return is_put_off_ ? Rank::faint : following_->rank().value_or(seed_.rank);
  }
  // Other seeds are mostly on one branch, which only the first of them should follow.
  [[nodiscard]] bool may_run_beside(const Task& task) const override {
    const auto* other = dynamic_cast<const BranchTask*>(&task);
    return other != nullptr &&
           (seed_.curve_of != other->seed_.curve_of || (leaves_origin() && other->leaves_origin()));
  }
  [[nodiscard]] bool waits_for(const Task& earlier) const override {
    const auto* other = dynamic_cast<const BranchTask*>(&earlier);
    return other != nullptr && seed_.origin && other->following_->may_lead_to(seed_.origin->type);
  }
  void forget() override { following_ = std::make_unique<Following>(explorer_.context_, seed_); }

  void run(Turn& turn) override {
    is_put_off_ = stored_ == nullptr && !is_put_off_ && seems_known();
    if (is_put_off_) return;
    twin_ = stored_ == nullptr ? branch_ending_at(explorer_.store(), seed_) : nullptr;
    if (twin_ == nullptr) following_->advance(turn, stored_);
  }

  bool store() override {
    if (is_put_off_) return true;
    Attempt attempt = following_->take();
    explorer_.tell_traces(attempt);
    if (stored_ != nullptr) {
      explorer_.store_->replace(*stored_, std::move(attempt.known));
      explorer_.take_points(*stored_, attempt);
    } else {
      bool is_own = false;
      if (twin_ != nullptr) attempt.original = twin_;
      const KnownBranch* known = explorer_.conclude(seed_, std::move(attempt), is_own);
      if (result_ != nullptr) *std::exchange(result_, nullptr) = known;
      if (!is_own) return false;
      stored_ = known;
    }
    if (following_->rank()) return true;
    explorer_.check_stability(*stored_);
    return false;
  }

  void give_up() override {
    const Settings& settings = explorer_.settings();
    const char* kind = plural_of(seed_.kind);
    if (stored_ == nullptr) {
      if (seed_.rank == Rank::outside || seems_known() ||
          branch_ending_at(explorer_.store(), seed_) != nullptr)
        return;
      const Place place = seed_.origin ? seed_.origin->row.solution : seed_.place;
      return explorer_.diagnostics().add(
          {severity_at(seed_.rank),
           DoubtKind::branch,
           place,
           fmt::format(
               "the effort did not reach a branch of {}{} that starts {}",
               seed_.kind == BranchKind::cycle && seed_.rank >= Rank::unstable ? "unstable " : "",
               kind, settings.over(place.first.value_or(Range()))),
           fmt::format("{} not begun", kind),
           settings.more_effort(),
           {},
           seed_.is_intricate});
    }
    explorer_.check_stability(*stored_);
    for (const auto& [place, rank] : following_->paused_ends()) {
      if (rank == Rank::outside) continue;
      explorer_.diagnostics().add({severity_at(rank), DoubtKind::branch, place,
                                   fmt::format("{} goes on beyond {}, where the effort ended",
                                               name_of(*stored_), settings.at(place)),
                                   fmt::format("{} paused", kind), settings.more_effort(),
                                   stored_->branch.id, seed_.is_intricate});
    }
  }

 private:
  [[nodiscard]] bool leaves_origin() const {
    return seed_.origin && !seed_.fork && stored_ == nullptr;
  }

  [[nodiscard]] bool seems_known() const {
    return seed_.signature &&
           std::ranges::any_of(explorer_.store().branches(), [this](const KnownBranch& known) {
             return known.branch.curve_of == seed_.curve_of && known.holds(*seed_.signature);
           });
  }

  /// What is missing of a cascade is missing by design, and simulations tell where that shows.
  [[nodiscard]] Severity severity_at(Rank rank) const {
    return seed_.doublings > 0 ? Severity::note : severity_of(rank);
  }

  Explorer& explorer_;
  Seed seed_;
  const KnownBranch** result_;
  std::unique_ptr<Following> following_;
  bool is_put_off_ = false;
  const KnownBranch* twin_ = nullptr;
  const KnownBranch* stored_ = nullptr;
};

Explorer::Explorer(const Settings& settings, store::SolutionStore& store, Diagnostics& diagnostics,
                   Monitor& monitor, double share)
    : store_(&store),
      diagnostics_(&diagnostics),
      context_{settings, store, monitor},
      families_(settings, store),
      tasks_(Work::allowance(share * settings.options().effort), settings.options().threads,
             [&monitor] { return monitor.proceed(); }) {}

void Explorer::queue(Seed seed) {
  if (seed.origin && settings().is_outside(seed.origin->row.signature)) seed.rank = Rank::outside;
  tasks_.add(std::make_unique<BranchTask>(*this, std::move(seed)));
}

void Explorer::explore_queued() {
  while (tasks_.step()) {
  }
}

const KnownBranch* Explorer::explore(Seed seed) {
  const KnownBranch* known = nullptr;
  if (!context_.monitor.is_stopped())
    tasks_.run_now(std::make_unique<BranchTask>(*this, std::move(seed), &known));
  return known;
}

void Explorer::tell_traces(Attempt& attempt) {
  for (std::vector<TraceEntry>& entries : attempt.traces) {
    const int number = entries.empty() ? 0 : context_.monitor.count_attempt();
    for (TraceEntry& entry : entries) {
      entry.attempt = number;
      entry.parameter = settings().value(entry.parameter);
      if (entry.second_parameter)
        entry.second_parameter = settings().value(*entry.second_parameter, 1);
      settings().options().on_trace(entry);
    }
  }
}

const KnownBranch* Explorer::conclude(const Seed& seed, Attempt attempt, bool& is_own) {
  if (seed.kind == BranchKind::cycle && attempt.is_new())
    attempt.original = original_of(*store_, attempt.known);
  if (attempt.original == nullptr && attempt.is_new())
    attempt.original = families_.image_holding(attempt.known);
  if (attempt.original != nullptr) return attempt.original;
  if (!attempt.is_new()) {
    if (seed.rank == Rank::outside || context_.monitor.is_stopped()) return nullptr;
    for (Diagnostic& diagnostic : attempt.diagnostics) {
      diagnostic.severity = severity_of(seed.rank);
      diagnostics_->add(std::move(diagnostic));
    }
    return nullptr;
  }

  // A cycle that a search found may turn out to lie deep in a cascade.
  if (!seed.origin) {
    for (Seed& parent : std::exchange(attempt.parents, {})) {
      parent.least_window = seed.least_window;
      const KnownBranch* known = explore(std::move(parent));
      attempt.known.doublings = 1 + (known != nullptr ? known->doublings : 0);
    }
  }
  is_own = attempt.known.doublings <= settings().options().max_doublings;
  if (const auto window = narrow_window(settings().scaled(), attempt, seed.least_window)) {
    is_own = false;
    diagnostics_->add({Severity::note, DoubtKind::branch, *window,
                       fmt::format("a window in which a cycle is stable only {} is left out",
                                   settings().over(*window)),
                       "a narrow window", "a narrower --range"});
  }
  return is_own ? accept(std::move(attempt)) : &store_->add_unlisted(std::move(attempt.known));
}

const KnownBranch* Explorer::accept(Attempt attempt) {
  const KnownBranch& known = store_->add(std::move(attempt.known));
  context_.monitor.count_branch();
  take_points(known, attempt);
  return &known;
}

void Explorer::take_points(const KnownBranch& known, Attempt& attempt) {
  for (const std::pair<int, double>& end : attempt.joined_ends) {
    std::erase_if(diagnostics_->all(), [&](const Diagnostic& diagnostic) {
      return diagnostic.kind == DoubtKind::branch && diagnostic.branch == end.first &&
             diagnostic.place.first && diagnostic.place.first->low == end.second;
    });
  }
  for (const auto& [place, message, severity] : attempt.loose_ends) {
    attempt.diagnostics.push_back(
        {severity, DoubtKind::branch, place,
         fmt::format("{} is unfinished at {}: {}", name_of(known), settings().at(place), message),
         plural_of(known.branch.kind) + message});
  }
  for (Diagnostic& diagnostic : attempt.diagnostics) {
    diagnostic.branch = known.branch.id;
    diagnostic.is_intricate = known.is_intricate;
    diagnostics_->add(std::move(diagnostic));
  }
  std::vector<const store::KnownPoint*> points;
  points.reserve(attempt.found_points.size());
  for (const FoundPoint& found_point : attempt.found_points) points.push_back(&found_point.known);
  families_.add_images(known, std::move(points));
  for (FoundPoint& found_point : attempt.found_points) add_point(std::move(found_point), known);
  for (Seed& seed : attempt.neighbours) queue(std::move(seed));
  for (Seed& seed : attempt.parents) queue(std::move(seed));
}

void Explorer::check_stability(const KnownBranch& known) {
  if (known.branch.kind == BranchKind::curve) return;
  const auto& rows = known.branch.solutions;
  const auto is_narrow = [this](Range stretch) {
    return stretch.high - stretch.low < store::narrowest_gap * settings().scaled().width();
  };
  const auto [first, last] = std::ranges::minmax(rows, {}, &Solution::parameter);
  const bool is_of_equilibria = known.branch.kind == BranchKind::equilibrium;
  const bool is_vertical =
      !is_of_equilibria && known.doublings == 0 && is_narrow({first.parameter, last.parameter});
  // Nothing is amiss where the field has no derivative, as a root has none at zero.
  const bool has_no_jacobian =
      is_of_equilibria &&
      std::ranges::all_of(rows, [](const Solution& row) { return row.eigenvalues.empty(); });
  for (const Range stretch : undecided_stretches(settings(), known)) {
    // Next to an asymptote, or among the orbits at one value, it changes no regime.
    const bool is_harmless = has_no_jacobian || (is_narrow(stretch) && !is_vertical);
    const std::string text = fmt::format("the stability of {} cannot be decided ", name_of(known));
    diagnostics_->add({is_harmless ? Severity::note : Severity::warning,
                       DoubtKind::stability,
                       stretch,
                       text + settings().over(stretch),
                       fmt::format("undecided {}", plural_of(known.branch.kind)),
                       {},
                       known.branch.id});
  }
}

void Explorer::check_accuracy() {
  const model::ScaledSystem& scaled = settings().scaled();
  const double tolerance = settings().options().tolerance;
  for (const store::KnownPoint& known : store_->points()) {
    const SpecialPoint& point = known.point;
    const double error = point.error.value_or(0);
    const double second_error = point.second_error.value_or(0);
    if (known.signature.parameters().size() != scaled.parameter_count() ||
        settings().is_outside(known.signature) || known.is_hidden ||
        (error <= tolerance * scaled.width() &&
         second_error <= tolerance * scaled.width(scaled.parameter_count() - 1)))
      continue;
    const double shown = std::max(
        error * settings().variation().transform.stretch(point.solution.parameter),
        second_error *
            settings().variation(1).transform.stretch(point.solution.second_parameter.value_or(0)));
    const auto is_its_intricate_branch = [&](const KnownBranch& branch) {
      return branch.branch.id == point.branch && branch.is_intricate;
    };
    // There the error is what is known of the point, and no effort or method would lessen it.
    if (point.solution.slides) {
      diagnostics_->add(
          {Severity::note,
           DoubtKind::accuracy,
           point.solution,
           fmt::format(
               "{} has an error of {:.1g}, since hardly any force holds the pattern in its place",
               settings().name(point.type, point.solution), shown),
           "a blurred point",
           {},
           point.branch});
      continue;
    }
    diagnostics_->add({Severity::warning,
                       DoubtKind::accuracy,
                       point.solution,
                       fmt::format("{} has an error of {:.1g}, more than the tolerance asks",
                                   settings().name(point.type, point.solution), shown),
                       "a large error",
                       {},
                       point.branch,
                       std::ranges::any_of(store_->branches(), is_its_intricate_branch)});
  }
}

void Explorer::add_point(FoundPoint found_point, const KnownBranch& branch) {
  SpecialPoint& point = found_point.known.point;
  point.branch = branch.branch.id;
  const bool is_outside = settings().is_outside(found_point.known.signature);
  const PointType type = point.type;
  const Place place = point.solution;
  const bool is_new = families_.add(std::move(found_point.known), branch);
  // From a pitchfork's side only its stem is seen, and from the stem both sides.
  const bool is_multiple = type == PointType::branch_point && found_point.crossings > 1 &&
                           settings().scaled().symmetry != nullptr;
  if (!is_new && type != PointType::cycle_branch_point && !is_multiple) return;
  if (is_new) context_.monitor.count_point();
  Sequel sequel = found_point.sequel ? found_point.sequel() : Sequel();
  for (Seed& seed : sequel.seeds) {
    seed.rank = std::max(seed.rank, seed.best_rank = found_point.best_rank);
    seed.doublings += seed.kind == BranchKind::cycle ? branch.doublings : 0;
    seed.is_intricate =
        seed.doublings > 0 || (branch.is_intricate && seed.kind == BranchKind::cycle);
    if (seed.doublings <= settings().options().max_doublings) {
      queue(std::move(seed));
    } else {
      const int most = settings().options().max_doublings;
      diagnostics_->add({Severity::note,
                         DoubtKind::branch,
                         place,
                         fmt::format("cycles beyond {} period doublings are left out", most),
                         {},
                         fmt::format("--max-doublings {}", most + 1)});
    }
  }
  if (is_outside || (!is_new && !is_multiple)) return;
  for (Diagnostic& diagnostic : sequel.diagnostics) {
    diagnostic.is_intricate = branch.is_intricate;
    diagnostics_->add(std::move(diagnostic));
  }
}

}  // namespace furca::explore
