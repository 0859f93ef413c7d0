#include <fmt/format.h>

#include <array>

#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/plane.hpp"
#include "explore/setup.hpp"
#include "model/vocabulary.hpp"

namespace furca::explore {
namespace {

// Scaled distances along a curve at which to slice it, in this order. The curve that is
// sought may be short, and another point of codimension two may be close by.
constexpr std::array slice_distances{0.03, 0.008, 0.1, 2e-3, 5e-4, 1e-4};
// A slice reaches so many such distances to either side.
constexpr double slice_reach = 7;
// The first parameter is varied unless the curve runs along it, with less than this slope.
constexpr double least_slope = 0.3;

/// A curve that leaves a point of codimension two, on the orbits that are born at its `parent`.
struct Offspring {
  PointType point;
  PointType parent;
  PointType type;
  bool is_certain;  ///< or else the signs in the normal form decide
};
constexpr std::array offsprings{
    Offspring{PointType::bautin, PointType::hopf, PointType::cycle_fold, true},
    Offspring{PointType::bogdanov_takens, PointType::hopf, PointType::homoclinic, true},
    Offspring{PointType::zero_hopf, PointType::hopf, PointType::torus, false},
    Offspring{PointType::double_hopf, PointType::hopf, PointType::torus, false},
    Offspring{PointType::generalized_period_doubling, PointType::period_doubling,
              PointType::cycle_fold, false},
    Offspring{PointType::resonance_1_2, PointType::period_doubling, PointType::torus, false},
    Offspring{PointType::fold_flip, PointType::period_doubling, PointType::torus, false}};

/// The search for one.
struct Quest {
  const Context& context;
  const store::KnownPoint& known;
  Offspring offspring;
  double work = 0;
};

/// Its first point on the orbits that leave the parent at `place`, when only the parameter `varied`
/// changes.
std::optional<CurveStart> slice(Quest& quest, const continuation::Signature& place, Index varied,
                                double distance) {
  const Context& context = quest.context;
  const model::ScaledSystem& whole = context.settings.scaled();
  const Index n = whole.dimension();
  const Vector x = equilibria::unknowns_of(whole, place);
  const double reach = slice_reach * distance * whole.width(varied);
  const Range range{std::max(whole.ranges[varied].low, x[varied] - reach),
                    std::min(whole.ranges[varied].high, x[varied] + reach)};
  model::Definition definition = context.settings.definition();
  definition.parameters[context.settings.variation(1 - varied).parameter].value = x[1 - varied];
  model::Variation& variation = definition.continuation.emplace(context.settings.variation(varied));
  variation.range = range;
  variation.reports.clear();
  definition.conditions.clear();
  definition.second.reset();
  const auto system =
      make_system(definition, std::array{variation.parameter}, whole.system().reduction());
  if (system->dimension() != n) return std::nullopt;

  const model::Fields fields(*system);
  const Options options = for_starts({.method = context.settings.options().method});
  const Settings settings(definition, {&fields, whole.scales, {range}, nullptr, whole.is_wide},
                          options);
  store::SolutionStore store(settings.scaled());
  const Context line{settings, store, context.monitor};
  Vector guess(1 + n);
  guess << x[varied], x.tail(n);
  const bool has_orbit = quest.known.cycle.size() > 0;
  const auto root = has_orbit ? guess : equilibria::RootFinder(settings.scaled()).nearest(guess);
  if (!root) return std::nullopt;
  const Seed parent = has_orbit ? nearest_cycle_seed(settings, quest.known.cycle, x[varied])
                                : equilibrium_seed(settings, {*root});

  continuation::Signature here;
  equilibria::sign_equilibrium(settings.scaled(), guess, here);
  std::optional<Seed> nearest;
  double least = infinity;
  for (const FoundPoint& found_point : follow_branch(line, parent, &quest.work).found_points) {
    store.add(found_point.known);
    const double miss = found_point.known.signature.place_from(here).norm();
    if (found_point.known.point.type != quest.offspring.parent || miss > least ||
        !found_point.sequel)
      continue;
    least = miss;
    for (Seed& seed : found_point.sequel().seeds) nearest = std::move(seed);
  }
  if (!nearest) return std::nullopt;
  for (const FoundPoint& found_point : follow_branch(line, *nearest, &quest.work).found_points) {
    if (found_point.known.point.type == quest.offspring.type)
      return start_at(found_point.known, whole, varied, x[1 - varied]);
  }
  return std::nullopt;
}

/// Slices across the curve of the `parent`, at `distance` to either side of the point.
std::optional<CurveStart> slice_beside(Quest& quest, const store::KnownBranch& parent,
                                       double distance) {
  const Context& context = quest.context;
  const continuation::Signature& centre = quest.known.signature;
  const auto& points = parent.interpolant.points();
  const auto passes = parent.interpolant.passes(centre);
  if (passes.empty()) return std::nullopt;
  const auto distance_of = [&](Index k) { return points[k].place_from(centre).norm(); };
  for (const Index side : {-1, 1}) {
    Index k = passes.front().segment + (side + 1) / 2;
    while (k + side >= 0 && k + side < std::ssize(points) && distance_of(k) < distance) k += side;
    if (distance_of(k) < distance / 2 || context.monitor.is_stopped()) continue;
    // The row before may lie beyond the centre.
    const bool is_first = k == passes.front().segment + (side + 1) / 2;
    const double before = (is_first ? -1 : 1) * distance_of(k - side);
    const double share = std::clamp((distance - before) / (distance_of(k) - before), 0.0, 1.0);
    continuation::Signature place = points[k];
    place.coordinates =
        side > 0 ? parent.interpolant.at(k - 1, share) : parent.interpolant.at(k, 1 - share);
    const Vector heading = (points[k].parameters() - points[k - side].parameters()).cwiseAbs();
    const Index across = heading[1] > least_slope * heading[0] ? 0 : 1;
    for (const Index varied : {across, 1 - across}) {
      if (auto start = slice(quest, place, varied, distance)) return start;
      if (!quest.offspring.is_certain) break;
    }
  }
  return std::nullopt;
}

/// Whether the curves of `type` that leave `known` are there.
bool is_reached(const store::SolutionStore& store, const store::KnownPoint& known, PointType type) {
  const auto is_there = [&](const continuation::Signature& other) {
    return (other.parameters() - known.signature.parameters()).norm() <
           slice_distances.back() * slice_reach;
  };
  // Mirror images share their parameters, so each that is listed so far needs an end of its own.
  const Index each = known.point.type == PointType::double_hopf ? 2 : 1;
  Index lacking = 0;
  for (const store::KnownPoint& other : store.points())
    lacking += other.point.type == known.point.type && is_there(other.signature) ? each : 0;
  for (const store::KnownBranch& curve : store.branches()) {
    if (curve.branch.curve_of != type) continue;
    lacking -= is_there(curve.interpolant.points().front()) ? 1 : 0;
    lacking -= is_there(curve.interpolant.points().back()) ? 1 : 0;
  }
  return lacking <= 0;
}

/// Seeks one offspring, and queues its curve.
class OffspringTask final : public Task {
 public:
  OffspringTask(Explorer& explorer, const Plane& plane, const store::KnownPoint& known,
                Offspring offspring)
      : explorer_(explorer), plane_(plane), quest_{explorer.context(), known, offspring} {}

  // After the curves that are queued, one of which may end there.
  [[nodiscard]] Rank rank() const override {
    return quest_.offspring.is_certain ? Rank::simulation : Rank::canard;
  }

  void run(Turn& turn) override {
    is_found_ = is_reached(explorer_.store(), quest_.known, quest_.offspring.type);
    if (is_found_) return;
    const auto distances =
        std::span(slice_distances).first(quest_.offspring.is_certain ? slice_distances.size() : 2);
    for (const store::KnownBranch& curve : explorer_.store().branches()) {
      if (curve.branch.curve_of != quest_.offspring.parent) continue;
      for (const double distance : distances) {
        auto start = slice_beside(quest_, curve, distance);
        if (!start) continue;
        start->is_certain = quest_.offspring.is_certain;
        starts_.push_back(std::move(*start));
        break;
      }
    }
    turn.spent[rank()] += quest_.work;
  }

  bool store() override {
    if (!is_found_ && starts_.empty() && quest_.offspring.is_certain)
      doubt(Severity::warning, "could be started", {});
    for (CurveStart& start : starts_) {
      Seed seed = curve_seed(plane_, std::move(start));
      if (!quest_.offspring.is_certain) seed.best_rank = seed.rank = Rank::unstable;
      explorer_.queue(std::move(seed));
    }
    return false;
  }

  void give_up() override { doubt(Severity::note, "was sought", plane_.settings.more_effort()); }

 private:
  void doubt(Severity severity, const std::string& verb, std::string remedy) {
    const SpecialPoint& point = quest_.known.point;
    explorer_.diagnostics().add({severity, DoubtKind::branch, point.solution,
                                 fmt::format("no curve of the kind \"{}\" {} at {}",
                                             model::words_for(quest_.offspring.type).phrase, verb,
                                             plane_.settings.name(point.type, point.solution)),
                                 "no curve " + verb, std::move(remedy)});
  }

  Explorer& explorer_;
  const Plane& plane_;
  Quest quest_;
  std::vector<CurveStart> starts_;
  bool is_found_ = false;
};

}  // namespace

void branch_off(Explorer& explorer, const Plane& plane, const store::KnownPoint& known) {
  for (const Offspring& offspring : offsprings) {
    if (offspring.point == known.point.type && !plane.settings.is_outside(known.signature))
      explorer.tasks().add(std::make_unique<OffspringTask>(explorer, plane, known, offspring));
  }
}

}  // namespace furca::explore
