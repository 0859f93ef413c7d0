#include "explore/windows.hpp"

#include <fmt/format.h>

#include "atlas/regimes.hpp"
#include "cycles/laps.hpp"
#include "explore/cycle_family.hpp"
#include "explore/limits.hpp"
#include "search/values.hpp"

namespace furca::explore {
namespace {

// As a share of the range. A narrower window that opens beside another attractor leaves no gap to
// be searched, so it is found only by chance.
constexpr double chance_window = 1e-3;

double stable_width(const model::Frame& frame, const atlas::KnownBranch& known) {
  const auto& rows = known.branch.solutions;
  double width = 0;
  for (Index k = 0; k + 1 < std::ssize(rows); ++k) {
    if (atlas::attracts(frame, known, k))
      width += std::abs(rows[k + 1].parameter - rows[k].parameter);
  }
  return width;
}

/// Where a branch that the search found at `start` is stable outside the `gaps`, and so beside
/// another attractor. Its narrowest windows show only as the bifurcations that end them.
std::optional<double> rivalled_place(const atlas::Atlas& atlas, const atlas::KnownBranch& known,
                                     double start, const std::vector<Range>& gaps) {
  constexpr double critical_exponent = 0.01;
  std::vector<double> places{start};
  for (const atlas::KnownPoint& candidate : atlas.points()) {
    const Solution& solution = candidate.point.solution;
    if (candidate.point.branch == known.branch.id && !solution.multipliers.empty() &&
        solution.multipliers[0].log_modulus < critical_exponent)
      places.push_back(solution.parameter);
  }
  const auto found = std::ranges::find_if(places, [&](double place) {
    return std::ranges::none_of(gaps,
                                [=](Range gap) { return place >= gap.low && place <= gap.high; });
  });
  return found == places.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

bool Windows::is_intricate(const flow::Trace& lap) const {
  return !explorer_->study().frame().system().is_map() &&
         std::max(cycles::turns_of(lap), static_cast<double>(lap.jumps().size())) >
             limits::plain_turns;
}

bool Windows::is_worth_branch(const flow::Trace& lap, double parameter) const {
  return cycles::turns_of(lap) <= most_turns_ &&
         (work_ < limits::window_work || !is_intricate(lap) ||
          std::ranges::count(asked_, parameter) > 0);
}

const atlas::KnownBranch* Windows::follow(const flow::Trace& lap, double parameter,
                                          Stability expected) {
  const Study& study = explorer_->study();
  const model::Frame& frame = study.frame();
  const bool counts = expected == Stability::stable && is_intricate(lap);
  const std::vector<Range> gaps =
      counts ? atlas::gaps_in_stability(frame, explorer_->atlas()) : std::vector<Range>();
  // A branch that started on a level would not be seen to cross it.
  Seed seed = cycle_seed(study, lap, {search::beside(frame, parameter)}, expected);
  seed.is_sketch = counts && work_ > limits::whole_window_work;
  const double earlier_work = explorer_->cycle_work();
  const int earlier_branches = explorer_->atlas().count(BranchKind::cycle);
  const atlas::KnownBranch* known = explorer_->explore(seed);
  if (counts) work_ += explorer_->cycle_work() - earlier_work;
  const bool is_new =
      known != nullptr && explorer_->atlas().count(BranchKind::cycle) > earlier_branches;
  if (is_new && seed.is_sketch) {
    warn_of_window(parameter);
  } else if (is_new && counts && stable_width(frame, *known) < chance_window * frame.width()) {
    if (const auto place = rivalled_place(explorer_->atlas(), *known, parameter, gaps)) {
      explorer_->remarks().add(
          {Severity::warning,
           fmt::format("the search came by chance on a narrow window of stable cycles near {}, so "
                       "others may be missing; a narrower range finds more",
                       study.at(*place)),
           "a chance", *place});
    }
  }
  explorer_->explore_queued(Priority::stable);
  return known;
}

std::optional<continuation::Signature> Windows::solve(const flow::Trace& lap, double parameter) {
  if (cycles::turns_of(lap) > most_turns_) return std::nullopt;
  const Seed seed = cycle_seed(explorer_->study(), lap, {parameter}, Stability::stable);
  const auto start = seed.start(explorer_->context(), 1);
  if (!start) return std::nullopt;
  return solved_.emplace_back(start->point.signature);
}

void Windows::warn_of_left_out() const {
  for (const continuation::Signature& cycle : solved_) {
    if (explorer_->atlas().branch_of_cycle(cycle, {}) == nullptr)
      warn_of_window(cycle.parameters()[0] * explorer_->study().frame().width());
  }
}

void Windows::warn_of_window(double parameter) const {
  explorer_->remarks().add(
      {Severity::warning,
       fmt::format("cycles of many turns have had their share of the work, so it takes a narrower "
                   "range to get the bifurcations of the stable ones near {}",
                   explorer_->study().at(parameter)),
       "a window", parameter});
}

}  // namespace furca::explore
