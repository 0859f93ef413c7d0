#include "analysis/confirmation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "continuation/signature.hpp"
#include "explore/diagnostics.hpp"
#include "linalg/algebra.hpp"
#include "model/vocabulary.hpp"

namespace furca::analysis {
namespace {

constexpr std::size_t most_places_named = 4;

class Confirmation {
 public:
  explicit Confirmation(GridDiagram whole)
      : whole_(std::move(whole)),
        diagram_(whole_.diagram),
        own_(diagram_.points),
        is_confirmed_(own_.size()) {}

  /// `before` is on the grid before `finer`. If that has a point too, it gives the error.
  void take_points(const GridDiagram& finer, const GridDiagram* before) {
    const auto found = counterparts(diagram_, finer.diagram);
    const auto earlier =
        counterparts(finer.diagram, before != nullptr ? before->diagram : diagram_);
    for (std::size_t k = 0; k < found.size(); ++k) {
      const std::optional<Counterpart>& match = found[k];
      if (!match) continue;
      const SpecialPoint& better = *match->point;
      const auto& nearer = earlier[&better - finer.diagram.points.data()];
      replace(diagram_.points[k], better, nearer ? *nearer->point : own_[k],
              nearer.value_or(*match).change);
      is_confirmed_[k] = true;
    }
  }

  void take_branches(const GridDiagram& finer) {
    const auto found = branch_counterparts(diagram_, finer.diagram);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k] == nullptr) continue;
      Branch& branch = diagram_.branches[k];
      const int id = branch.id;
      (branch = *found[k]).id = id;
      std::erase_if(whole_.rough, [=](const auto& stretch) { return stretch.branch == id; });
      for (const GridDiagram::RoughStretch& stretch : finer.rough) {
        if (stretch.branch == found[k]->id) whole_.rough.emplace_back(stretch).branch = id;
      }
    }
  }

  void ask_for_points_of(const GridDiagram& finer) {
    const auto found = counterparts(finer.diagram, diagram_);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (!found[k]) {
        doubt(finer.diagram.points[k], DoubtLevel::warning,
              "is on a finer grid only, so it is missing here, with what starts there");
      }
    }
  }

  void ask_for_modes_of(const GridDiagram& finest) {
    if (finest.most_unstable() <= whole_.most_unstable()) return;
    add({DoubtLevel::warning,
         DoubtKind::stability,
         {diagram_.range},
         {},
         {},
         "a finer grid has more unstable modes, so stabilities may be wrong",
         remedy()});
  }

  void ask_for_short_waves(const GridDiagram& finest) {
    if (finest.half_waves == 0) return;
    const bool is_endless = finest.half_waves == infinity;
    add({.level = DoubtLevel::warning,
         .kind = DoubtKind::stability,
         .where = {finest.short_waves},
         .message = fmt::format(
             "from {} = {:.8g} to {:.8g}, {}", diagram_.parameter, finest.short_waves.low,
             finest.short_waves.high,
             is_endless
                 ? "waves grow however short they are, which no grid can follow; check that each "
                   "diffusion is positive, and that what excites itself diffuses"
                 : fmt::format("patterns of up to {:.0f} waves may grow, which the grid cannot "
                               "hold, so stabilities may be wrong and branches missing",
                               finest.half_waves / 2)),
         .remedy = is_endless ? "" : remedy()});
  }

  Diagram finish(double tolerance) && {
    move_regimes();
    std::vector<SpecialPoint> points = std::exchange(diagram_.points, {});
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double error = points[k].error.value_or(0) / (diagram_.range.high - diagram_.range.low);
      if (!is_confirmed_[k]) {
        doubt(points[k], DoubtLevel::warning, "is not confirmed by a finer grid, and is left out");
        continue;
      }
      if (error > tolerance || points[k].relative_error > std::sqrt(tolerance)) {
        doubt(points[k],
              error > drawn_accuracy || square(points[k].relative_error) > drawn_accuracy
                  ? DoubtLevel::warning
                  : DoubtLevel::note,
              "has a larger error from the grid than the tolerance asks");
      }
      diagram_.points.push_back(std::move(points[k]));
    }
    std::ranges::stable_sort(diagram_.points, {},
                             [](const SpecialPoint& point) { return point.solution.parameter; });
    for (const auto& [topic, doubted] : doubted_) add_doubt(topic, doubted);
    for (const bool attracts : {true, false}) doubt_rough_branches(attracts);
    explore::mark_doubts(diagram_.doubts, diagram_.regimes);
    return std::move(diagram_);
  }

 private:
  using Topic = std::pair<DoubtLevel, std::string>;

  static std::string remedy() { return "a larger --effort"; }

  static void replace(SpecialPoint& point, SpecialPoint better, const SpecialPoint& before,
                      double change) {
    const Solution& solution = better.solution;
    if (better.error) *better.error += std::abs(solution.parameter - before.solution.parameter);
    if (better.second_error) {
      *better.second_error += std::abs(solution.second_parameter.value_or(0) -
                                       before.solution.second_parameter.value_or(0));
    }
    better.relative_error += change;
    if (solution.criticality != before.solution.criticality) better.solution.criticality.reset();
    // These tie it to the rest of its diagram.
    better.label = point.label;
    better.branch = point.branch;
    better.copies = point.copies;
    better.copy_of = point.copy_of;
    point = std::move(better);
  }

  void doubt_rough_branches(bool attracts) {
    std::vector<std::string> branches;
    std::optional<int> last;
    Range hull{infinity, -infinity};
    for (const GridDiagram::RoughStretch& stretch : whole_.rough) {
      if (stretch.attracts != attracts) continue;
      branches.push_back(std::to_string(last.emplace(stretch.branch)));
      hull = {std::min(hull.low, stretch.where.low), std::max(hull.high, stretch.where.high)};
    }
    if (branches.empty()) return;
    const bool is_one = branches.size() == 1;
    add({.kind = attracts ? DoubtKind::attractor : DoubtKind::branch,
         .where = {hull},
         .branch = is_one ? last : std::nullopt,
         .message =
             fmt::format("the grid does not resolve {} profiles from {} = {:.8g} to {:.8g}, so {} "
                         "{} may be wrong there",
                         attracts ? "stable" : "unstable", diagram_.parameter, hull.low, hull.high,
                         is_one ? "branch" : "branches", fmt::join(branches, ", ")),
         .remedy = remedy()});
  }

  void move_regimes() {
    // What attracts up to a point that is not confirmed may be the grid's own.
    bool is_loose = false;
    const auto move = [&](double& end, bool& is_approximate) {
      for (std::size_t k = 0; k < own_.size(); ++k) {
        // A branch that ends on a point has it only within its error.
        const double blur = continuation::error_margin * own_[k].error.value_or(0);
        if (std::abs(own_[k].solution.parameter - end) > blur ||
            own_[k].type == PointType::report || own_[k].second_error)
          continue;
        end = diagram_.points[k].solution.parameter;
        is_approximate = !is_confirmed_[k];
        is_loose = is_loose || is_approximate;
        return;
      }
    };
    for (Regime& regime : diagram_.regimes) {
      move(regime.from, regime.from_is_approximate);
      move(regime.to, regime.to_is_approximate);
      regime.in_doubt = std::exchange(is_loose, false) || regime.in_doubt;
    }
    // An end may have passed over others that lay close, and images of a point may have parted.
    const double blur = Options{}.tolerance * (diagram_.range.high - diagram_.range.low);
    double reached = diagram_.range.low;
    for (Regime& regime : std::exchange(diagram_.regimes, {})) {
      regime.to = std::min(regime.to, diagram_.range.high);
      if (regime.to <= reached + blur) continue;
      regime.from = std::exchange(reached, regime.to);
      diagram_.regimes.push_back(std::move(regime));
    }
    if (!diagram_.regimes.empty()) diagram_.regimes.back().to = diagram_.range.high;
  }

  void doubt(const SpecialPoint& point, DoubtLevel level, std::string complaint) {
    doubted_[{level, std::move(complaint)}].emplace(point.solution.parameter, point.type);
  }

  void add_doubt(const Topic& topic, const std::map<double, PointType>& points) {
    Doubt doubt{.level = topic.first, .kind = DoubtKind::point, .remedy = remedy()};
    std::vector<std::string> others;
    for (const auto& [value, type] : points) {
      if (!doubt.where.empty()) others.push_back(fmt::format("{:.8g}", value));
      doubt.where.push_back({value, value});
    }
    doubt.message =
        fmt::format("the {} at {} = {:.8g} {}", model::words_for(points.begin()->second).phrase,
                    diagram_.parameter, points.begin()->first, topic.second);
    if (others.size() > most_places_named) {
      doubt.message += fmt::format("; likewise in {} more places", others.size());
    } else if (!others.empty()) {
      doubt.message += fmt::format("; likewise at {}", fmt::join(others, ", "));
    }
    add(std::move(doubt));
  }

  void add(Doubt doubt) {
    (doubt.level == DoubtLevel::warning ? diagram_.warnings : diagram_.notes)
        .push_back(doubt.message);
    diagram_.doubts.push_back(std::move(doubt));
  }

  GridDiagram whole_;
  Diagram& diagram_;
  std::vector<SpecialPoint> own_;  // as the grid of the whole has them
  std::vector<bool> is_confirmed_;
  std::map<Topic, std::map<double, PointType>> doubted_;
};

}  // namespace

Diagram confirmed(GridDiagram whole, std::span<const GridDiagram> steady, const GridDiagram* finer,
                  const GridDiagram* before_finer, double tolerance) {
  const int degree = whole.degree;
  Confirmation confirmation(std::move(whole));
  if (finer != nullptr) {
    confirmation.take_points(*finer, before_finer);
    confirmation.take_branches(*finer);
  }
  if (!steady.empty() && steady.back().degree > degree &&
      (finer == nullptr || steady.back().degree >= finer->degree)) {
    confirmation.take_points(steady.back(),
                             steady.size() > 1 ? &steady[steady.size() - 2] : nullptr);
    confirmation.take_branches(steady.back());
    confirmation.ask_for_points_of(steady.back());
    confirmation.ask_for_modes_of(steady.back());
  }
  if (!steady.empty()) confirmation.ask_for_short_waves(steady.back());
  if (finer != nullptr) confirmation.ask_for_points_of(*finer);
  return std::move(confirmation).finish(tolerance);
}

}  // namespace furca::analysis
