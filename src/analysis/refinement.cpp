#include "analysis/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/confirmation.hpp"
#include "furca/errors.hpp"

namespace furca::analysis {
namespace {

// The variables of a grid, at unit effort: for equilibria, and for cycles and the search.
constexpr double steady_variables = 200;
constexpr double whole_variables = 44;
// The search needs a grid whose points are this close to the true ones, or else those that lie
// close together change places; and whose stable cycles have this roughness at most.
constexpr double agreement = 1e-4;
constexpr double searched_roughness = 30 * drawn_accuracy;
// A point's error is its distance from the grid before, which is far more than its true one.
constexpr double grid_allowance = 1000;

/// Whether each point of either has a counterpart within `accuracy`, and the modes are alike.
/// Profiles converge more slowly than parameters do.
bool agree(const GridDiagram& coarse, const GridDiagram& fine, double accuracy) {
  const auto is_near = [=](const std::optional<Counterpart>& found) {
    return found && found->shift <= accuracy && found->change <= std::pow(accuracy, 2.0 / 3);
  };
  return coarse.diagram.points.size() == fine.diagram.points.size() &&
         coarse.diagram.branches.size() == fine.diagram.branches.size() &&
         coarse.most_unstable() == fine.most_unstable() &&
         std::ranges::all_of(counterparts(coarse.diagram, fine.diagram), is_near);
}

/// A grid pins a front that it does not resolve, so a stable equilibrium must be smooth in any
/// case.
bool is_coarse(const GridDiagram& grid, double roughness) {
  return std::ranges::any_of(grid.rough, [=](const GridDiagram::RoughStretch& stretch) {
    return stretch.attracts && (!stretch.is_of_cycles || stretch.roughness > roughness);
  });
}

/// Whether a branch that starts at a doubling has a point, or attracts.
bool doubled_cycles_matter(const Diagram& diagram) {
  return std::ranges::any_of(diagram.branches, [&](const Branch& branch) {
    const bool is_doubled = branch.first_end.point == PointType::period_doubling ||
                            branch.last_end.point == PointType::period_doubling;
    return is_doubled &&
           (std::ranges::count(diagram.points, branch.id, &SpecialPoint::branch) > 0 ||
            std::ranges::count(branch.solutions, Stability::stable, &Solution::stability) > 0);
  });
}

}  // namespace

Refinement::Refinement(model::Definition definition, Options options)
    : definition_(std::move(definition)), options_(std::move(options)) {
  // The options may add observables.
  if (!options_.observables.empty())
    definition_.space = definition_.space->on_grid(model::grid_degrees[0], options_).space;
  const bool is_plane = options_.second || definition_.second;
  begin(is_plane ? Stage::whole : Stage::steady, 0);
  outline_ =
      GridDiagram(running_.value().outline(), *definition_.space, model::grid_degrees[0]).diagram;
  if (is_plane) begin(Stage::steady, 0);
  is_all_steady_ = !is_plane && !options_.search && !options_.on_trace;
}

void Refinement::begin(Stage stage, std::size_t rung) {
  stage_ = stage;
  rung_ = rung;
  model::Definition definition = definition_;
  definition.grid_degree = model::grid_degrees.at(rung);
  Options options = options_;
  // The grid's own reflection is exact only to rounding.
  options.symmetry = false;
  options.search = options.search && (stage == Stage::whole || stage == Stage::searched_finer);
  if (stage != Stage::whole) options.on_trace = nullptr;
  if (stage == Stage::finer && !doubled_cycles_matter(whole_.value().diagram))
    options.max_doublings = 0;
  if (stage == Stage::steady) {
    options.cycles = false;
    if (options.second) options.reports.erase(options.second->name);
    if (definition.second) options.reports.erase(definition.name_of(*definition.second));
    options.second.reset();
    definition.second.reset();
  }
  running_.emplace(model_of(std::move(definition)), options);
}

GridDiagram Refinement::take_result() {
  Computation computation = std::exchange(running_, std::nullopt).value();
  Diagram diagram = computation.outline();
  diagram.complete = true;
  try {
    diagram = std::move(computation).finish();
  } catch (const Error&) {
    // Without the search, or if it is too coarse, a grid may have nothing to show.
    if (stage_ == Stage::whole && steady_.back().diagram.branches.empty()) throw;
  }
  is_stopped_ = !diagram.complete;
  return {std::move(diagram), *definition_.space, model::grid_degrees.at(rung_)};
}

bool Refinement::affords(std::size_t rung, double variables) const {
  return rung < model::grid_degrees.size() &&
         model::grid_degrees.at(rung) * static_cast<double>(definition_.space->profiles.size()) <=
             variables * std::sqrt(options_.effort);
}

bool Refinement::affords_whole(std::size_t rung) const {
  return rung + 1 < model::grid_degrees.size() && affords(rung + 1, steady_variables) &&
         (affords(rung, whole_variables) || (!options_.cycles && !options_.search));
}

bool Refinement::steady_points_stand() const {
  const GridDiagram& last = steady_.back();
  // Two grids may agree on the points of uniform states, and still miss what else there is.
  if ((last.diagram.branches.empty() && affords(rung_, steady_variables / 2)) ||
      (!last.rough.empty() && affords_whole(rung_)))
    return false;
  return steady_.size() > 1 && steady_.back().half_waves == 0 &&
         agree(steady_[steady_.size() - 2], steady_.back(), grid_allowance * options_.tolerance);
}

std::size_t Refinement::rung_of_whole() const {
  std::size_t rung = 0;
  while (rung + 1 < steady_.size() && affords_whole(rung + 1) &&
         (!steady_[rung].rough.empty() ||
          (steady_[rung].diagram.branches.empty() && !steady_.back().diagram.branches.empty()) ||
          !agree(steady_[rung], steady_.back(), agreement)))
    ++rung;
  return rung;
}

bool Refinement::has_unconfirmed_point() const {
  const Diagram& own = whole_.value().diagram;
  const auto steady = counterparts(own, steady_.back().diagram);
  const auto finer = finer_ ? counterparts(own, finer_->diagram) : steady;
  const bool is_finer = steady_.back().degree > whole_.value().degree;
  for (std::size_t k = 0; k < steady.size(); ++k) {
    if (!(steady[k] && is_finer) && !(finer[k] && finer_)) return true;
  }
  return false;
}

void Refinement::go_on() {
  GridDiagram result = take_result();
  const Stage stage = std::exchange(stage_, Stage::over);
  if (stage == Stage::steady) {
    if (!is_stopped_ || steady_.empty()) steady_.push_back(std::move(result));
    if (is_stopped_) return;
    const bool goes_on =
        rung_ == 0 || (!steady_points_stand() && steady_.back().half_waves < infinity &&
                       affords(rung_ + 1, steady_variables));
    if (goes_on) return begin(Stage::steady, rung_ + 1);
    const Diagram& finest = steady_.back().diagram;
    const bool has_cycles = options_.cycles && std::ranges::count(finest.points, PointType::hopf,
                                                                  &SpecialPoint::type) > 0;
    if (!is_all_steady_ || has_cycles || finest.branches.empty())
      return begin(Stage::whole, rung_of_whole());
    whole_ = steady_[steady_.size() - 2];
    return;
  }
  if (stage == Stage::whole) {
    const bool is_rough = is_coarse(result, searched_roughness);
    whole_ = std::move(result);
    if (is_stopped_) return;
    if (is_rough && affords_whole(rung_ + 1)) return begin(Stage::whole, rung_ + 1);
    const bool has_cycles =
        std::ranges::count(whole_->diagram.branches, BranchKind::cycle, &Branch::kind) > 0;
    if (has_cycles || has_unconfirmed_point()) begin(Stage::finer, rung_ + 1);
    return;
  }
  if (is_stopped_) return;
  if (finer_ && finer_->degree < result.degree) before_finer_ = std::move(finer_);
  finer_ = std::move(result);
  if (stage == Stage::finer && is_coarse(*finer_, drawn_accuracy) && affords_whole(rung_))
    return begin(Stage::finer, rung_ + 1);
  if (stage == Stage::finer && options_.search && has_unconfirmed_point())
    begin(Stage::searched_finer, rung_);
}

bool Refinement::step() {
  if (running_ && !running_->step()) go_on();
  return running_.has_value();
}

Diagram Refinement::finish() {
  // A run that still has work is stopped, and one that has none may begin another.
  while (running_) go_on();
  GridDiagram whole = whole_ ? std::move(*whole_) : steady_.front();
  if (is_stopped_ && whole.diagram.complete) {
    whole.diagram.complete = false;
    whole.diagram.regimes.clear();
    whole.diagram.regions.clear();
    whole.diagram.warnings.emplace_back(
        "the run was stopped before its end, so the diagram is incomplete");
    whole.diagram.doubts.push_back({.kind = DoubtKind::branch,
                                    .where = {whole.diagram.range},
                                    .message = whole.diagram.warnings.back()});
  }
  return confirmed(std::move(whole), steady_, finer_ ? &*finer_ : nullptr,
                   before_finer_ ? &*before_finer_ : nullptr, grid_allowance * options_.tolerance);
}

}  // namespace furca::analysis
