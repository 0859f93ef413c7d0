#include "explore/explorer.hpp"

#include <fmt/format.h>

#include "explore/limits.hpp"
#include "search/parallel.hpp"

namespace furca::explore {
namespace {

using atlas::KnownBranch;

// A few solutions next to a bifurcation are undecided by nature.
constexpr std::size_t shortest_undecided_stretch = 6;
// As a share of the range: a stretch that is no longer lies at one value.
constexpr double vertical_stretch = 1e-7;
// And one that is no longer than this matters to no regime.
constexpr double negligible_stretch = 1e-4;
// The cycles of a model this small take less time than threads cost, until they have taken this
// work.
constexpr Index largest_light_dimension = 2;
constexpr double light_work = 2e4;

bool is_vertical(const KnownBranch& known) {
  const auto& points = known.path.points();
  return std::all_of(points.begin(), points.end(), [&](const continuation::Signature& point) {
    return std::abs(point.parameters()[0] - points[0].parameters()[0]) < vertical_stretch;
  });
}

/// The known branch of cycles that three quarters of `known` lie on.
const KnownBranch* original_of(const atlas::Atlas& atlas, const KnownBranch& known) {
  const auto& points = known.path.points();
  const KnownBranch* found = nullptr;
  std::size_t misses = 0;
  for (std::size_t k = 1; k < points.size() && 4 * misses < points.size(); ++k) {
    const KnownBranch* holder =
        atlas.branch_of_cycle(points[k], points[k].coordinates - points[k - 1].coordinates);
    misses += holder == nullptr ? 1 : 0;
    if (holder != nullptr) found = holder;
  }
  return 4 * misses < points.size() ? found : nullptr;
}

/// The parameters over which the stability of `known` is undecided for long; empty if there are
/// none.
std::optional<Range> undecided_stretch(const Study& study, const KnownBranch& known) {
  const auto& rows = known.branch.solutions;
  std::optional<Range> doubt;
  std::size_t stretch = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const bool counts =
        rows[k].stability == Stability::undecided && !study.is_outside(known.path.points()[k]);
    stretch = counts ? stretch + 1 : 0;
    if (stretch < shortest_undecided_stretch) continue;
    for (const double value : {rows[k].parameter, rows[k + 1 - stretch].parameter}) {
      const Range before = doubt.value_or(Range{value, value});
      doubt = {std::min(before.low, value), std::max(before.high, value)};
    }
  }
  return doubt;
}

}  // namespace

void Explorer::queue(Seed seed) {
  if (seed.origin && study().is_outside(seed.origin->row.signature))
    seed.priority = Priority::outside;
  const auto later = std::find_if(queue_.begin(), queue_.end(), [&](const Pending& pending) {
    return pending.seed.priority > seed.priority;
  });
  queue_.insert(later, {std::move(seed)});
}

void Explorer::explore_queued(Priority least) {
  while (!queue_.empty() && queue_.front().seed.priority <= least) {
    if (!queue_.front().attempt) work_ahead();
    Pending next = std::move(queue_.front());
    queue_.pop_front();
    if (!next.attempt || next.revision != revision_) {
      explore(next.seed);
      continue;
    }
    const auto is_known = [this](const auto& step) {
      return atlas_->branch_of_cycle(step.first, step.second) != nullptr;
    };
    const auto& steps = next.attempt->first_steps;
    if (next.attempt->original == nullptr && std::any_of(steps.begin(), steps.end(), is_known)) {
      explore(next.seed);
    } else if (branch_ending_at(next.seed) == nullptr && has_room_for(next.seed)) {
      conclude(next.seed, std::move(*next.attempt));
    }
  }
}

void Explorer::work_ahead() {
  if (study().frame().dimension() <= largest_light_dimension && cycle_work_ < light_work) return;
  const std::size_t threads = search::thread_count(study().options().threads);
  std::vector<Pending*> batch;
  for (Pending& pending : queue_) {
    const Seed& seed = pending.seed;
    if (seed.kind != BranchKind::cycle || seed.priority != queue_.front().seed.priority ||
        batch.size() == threads)
      break;
    if (!pending.attempt && branch_ending_at(seed) == nullptr) batch.push_back(&pending);
  }
  if (batch.size() < 2 || context_.monitor.is_stopped()) return;
  const auto follow = [&](std::size_t k) {
    batch[k]->attempt = follow_branch(context_, batch[k]->seed);
    batch[k]->revision = revision_;
  };
  search::for_each_in_parallel(batch.size(), study().options().threads, follow,
                               [this] { return context_.monitor.proceed("following cycles"); });
}

const KnownBranch* Explorer::explore(const Seed& seed) {
  if (const KnownBranch* known = branch_ending_at(seed)) return known;
  return has_room_for(seed) ? conclude(seed, follow_branch(context_, seed)) : nullptr;
}

const KnownBranch* Explorer::branch_ending_at(const Seed& seed) const {
  if (!seed.origin || !seed.origin->has_one_branch) return nullptr;
  for (const KnownBranch& known : atlas_->branches()) {
    const auto& points = known.path.points();
    if (is_same(points.front(), seed.origin->row.signature) ||
        is_same(points.back(), seed.origin->row.signature))
      return &known;
  }
  return nullptr;
}

bool Explorer::has_room_for(const Seed& seed) {
  if (context_.monitor.is_stopped()) return false;
  const bool is_of_cycles = seed.kind == BranchKind::cycle;
  if (seed.priority == Priority::outside) {
    return outside_branches_ < limits::outside_branches &&
           (!is_of_cycles || study().frame().dimension() <= limits::outside_dimension);
  }
  const int limit = is_of_cycles                     ? limits::cycle_branches
                    : seed.kind == BranchKind::curve ? limits::curves
                                                     : limits::equilibrium_branches;
  const Severity severity =
      seed.priority == Priority::unstable ? Severity::note : Severity::warning;
  if (is_of_cycles && seed.priority == Priority::unstable && context_.is_thrifty) {
    remarks_->note(
        "unstable cycles have had their share of the work, and further ones are left out");
  } else if (seed.is_costly_doubling && doubled_work_ > limits::doubled_work) {
    remarks_->note(
        "doubled cycles have had their share of the work, and further ones are left to the search");
  } else if (seed.is_from_slice && slice_curves_work_ > limits::slice_curves_work) {
    remarks_->note(
        "the curves of cycles that slices meet have had their share of the work, and the more "
        "intricate ones are left out");
  } else if (is_of_cycles && cycle_work_ > limits::cycle_work) {
    remarks_->add({severity,
                   "the limit on the work for all cycles was reached, and further "
                   "branches are left out"});
  } else if (atlas_->count(seed.kind) >= limit) {
    remarks_->add({severity, fmt::format("the limit of {} branches of {} was reached, and further "
                                         "ones are left out",
                                         limit, plural_of(seed.kind))});
  } else {
    return true;
  }
  return false;
}

void Explorer::tell_traces(Attempt& attempt) {
  for (std::vector<TraceEntry>& entries : attempt.traces) {
    const int number = entries.empty() ? 0 : context_.monitor.count_attempt();
    for (TraceEntry& entry : entries) {
      entry.attempt = number;
      entry.parameter = study().value(entry.parameter);
      if (entry.second_parameter)
        entry.second_parameter = study().value(*entry.second_parameter, 1);
      study().options().on_trace(entry);
    }
  }
}

void Explorer::account_for_slice_curve(const Seed& seed, Attempt& attempt) {
  slice_curves_work_ += attempt.work;
  if (seed.priority != Priority::unstable) return;
  // It borders no region, so nothing that attracts is missing where it fails.
  for (Remark& remark : attempt.remarks) remark.severity = Severity::note;
  for (Attempt::LooseEnd& end : attempt.loose_ends) end.severity = Severity::note;
}

const KnownBranch* Explorer::conclude(const Seed& seed, Attempt attempt) {
  tell_traces(attempt);
  if (seed.is_from_slice) account_for_slice_curve(seed, attempt);
  if (seed.kind == BranchKind::cycle && attempt.is_new())
    attempt.original = original_of(*atlas_, attempt.known);
  if (attempt.original != nullptr) return attempt.original;
  if (!attempt.is_new()) {
    if (seed.priority == Priority::outside || context_.monitor.is_stopped()) return nullptr;
    const Severity severity =
        seed.priority == Priority::unstable ? Severity::note : Severity::warning;
    for (Remark& remark : attempt.remarks) {
      remark.severity = severity;
      remarks_->add(std::move(remark));
    }
    return nullptr;
  }
  outside_branches_ += seed.priority == Priority::outside ? 1 : 0;
  if (seed.kind == BranchKind::cycle) {
    const double work = attempt.work * limits::weight_of_work(study().frame().dimension());
    cycle_work_ += work;
    doubled_work_ += seed.is_costly_doubling ? work : 0;
    unstable_work_ += attempt.unstable_work;
    if (unstable_work_ > limits::unstable_work && !std::exchange(context_.is_thrifty, true))
      ++revision_;
  }
  // A cycle that a search found may turn out to lie deep in a cascade.
  if (!seed.origin) {
    for (const Seed& parent : std::exchange(attempt.parents, {})) {
      const KnownBranch* known = explore(parent);
      attempt.known.doublings = 1 + (known != nullptr ? known->doublings : 0);
    }
  }
  if (attempt.known.doublings <= study().options().max_doublings) return accept(std::move(attempt));
  return &atlas_->add_unlisted(std::move(attempt.known));
}

const KnownBranch* Explorer::accept(Attempt attempt) {
  const KnownBranch& known = atlas_->add(std::move(attempt.known));
  context_.monitor.count_branch();
  if (known.branch.kind == BranchKind::equilibrium || known.is_unfinished()) ++revision_;
  remark_on(known, attempt);
  for (Finding& finding : attempt.findings) add_point(std::move(finding), known.branch.id);
  for (Seed& seed : attempt.neighbours) queue(std::move(seed));
  for (Seed& seed : attempt.parents) queue(std::move(seed));
  return &known;
}

void Explorer::remark_on(const KnownBranch& known, const Attempt& attempt) {
  const std::string name =
      fmt::format("branch {} ({})", known.branch.id, plural_of(known.branch.kind));
  for (const auto& [place, message, severity] : attempt.loose_ends)
    remarks_->add({severity,
                   fmt::format("{} is unfinished at {}: {}", name, study().at(place), message),
                   plural_of(known.branch.kind) + message, place.parameter});
  for (const Remark& remark : attempt.remarks) remarks_->add(remark);
  // A branch that was not followed has no eigenvalues to decide by, and says so itself.
  if (known.branch.kind == BranchKind::curve || attempt.traces.empty()) return;
  const auto doubt = undecided_stretch(study(), known);
  if (!doubt) return;
  const bool is_one_value = doubt->high - doubt->low < vertical_stretch * study().frame().width();
  // Next to an asymptote, or among the orbits at one value, this changes no regime.
  const bool is_narrow =
      doubt->high - doubt->low < negligible_stretch * study().frame().width() &&
      (known.branch.kind == BranchKind::equilibrium || known.doublings > 0 || !is_vertical(known));
  // Nor is anything amiss where the field has no derivative, as a root has none at zero.
  const auto& rows = known.branch.solutions;
  const bool has_no_jacobian = known.branch.kind == BranchKind::equilibrium &&
                               std::all_of(rows.begin(), rows.end(), [](const Solution& row) {
                                 return row.eigenvalues.empty();
                               });
  remarks_->add({is_narrow || has_no_jacobian ? Severity::note : Severity::warning,
                 fmt::format("the stability of {} cannot be decided {}", name,
                             is_one_value ? "at " + study().at(doubt->low)
                                          : fmt::format("from {} to {:.8g}", study().at(doubt->low),
                                                        study().value(doubt->high)))});
}

void Explorer::add_point(Finding finding, int branch) {
  SpecialPoint& point = finding.known.point;
  point.branch = branch;
  const model::Frame& frame = study().frame();
  const double error = point.error.value_or(0);
  const double second_error = point.second_error.value_or(0);
  const double tolerance = study().options().tolerance;
  Sequel sequel;
  if (error > tolerance * frame.width() ||
      second_error > tolerance * frame.width(frame.parameter_count() - 1)) {
    const double shown = std::max(
        error * study().variation().gauge.stretch(point.solution.parameter),
        second_error *
            study().variation(1).gauge.stretch(point.solution.second_parameter.value_or(0)));
    sequel.remarks.push_back({Severity::warning,
                              fmt::format("{} has an error of {:.1g}, more than the tolerance asks",
                                          study().name(point.type, point.solution), shown),
                              "a large error", point.solution.parameter});
  }
  const bool is_outside = study().is_outside(finding.known.signature);
  const PointType type = point.type;
  const bool is_new = atlas_->add(std::move(finding.known));
  // From a pitchfork's side only its stem is seen, and from the stem both sides.
  if (!is_new && type != PointType::cycle_branch_point) return;
  if (is_new) context_.monitor.count_point();
  if (finding.sequel) {
    Sequel own = finding.sequel();
    sequel.seeds = std::move(own.seeds);
    sequel.remarks.insert(sequel.remarks.end(), own.remarks.begin(), own.remarks.end());
  }
  const int doublings = atlas_->branches().back().doublings;
  for (Seed& seed : sequel.seeds) {
    seed.doublings += seed.kind == BranchKind::cycle ? doublings : 0;
    if (seed.doublings <= study().options().max_doublings) {
      queue(std::move(seed));
    } else {
      remarks_->note(fmt::format("cycles beyond {} period doublings are left out",
                                 study().options().max_doublings));
    }
  }
  if (is_outside || !is_new) return;
  for (Remark& remark : sequel.remarks) remarks_->add(std::move(remark));
}

}  // namespace furca::explore
