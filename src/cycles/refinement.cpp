#include "cycles/refinement.hpp"

#include <array>
#include <utility>

#include "continuation/corrector.hpp"

namespace furca::cycles {
namespace {

using continuation::Point;

constexpr int most_meshes = 8;
// How far a point may move when the mesh changes, and still be the same point.
constexpr double reach = 0.15;
// Brackets are tried at these distances: in gaps round a crossing of curves, and otherwise scaled.
// Those up to the last number may drown in the noise of a stiff problem.
constexpr std::array crossing_brackets{2.0, 8.0, 24.0};
constexpr std::array brackets{1e-6, 1e-5, 1e-4, 1e-3, 4e-3, 0.012, 0.025, 0.04, 0.06, 0.09, 0.12};
constexpr double noisy_bracket = 1e-3;
// So many gaps lie between the samples that enclose an event.
constexpr double gaps_in_span = 8;
// Newton's method aims at this share of the tolerance, or of the second number if that is less.
constexpr double newton_share = 0.1;
constexpr double loosest_tolerance = 1e-8;
// This share of a scheme's noise is the same on all meshes, so comparing them does not show it.
constexpr double shared_noise = 0.1;
// A period is wanted to the first relative error, and is never claimed to the second.
constexpr double wanted_period_error = 1e-6;
constexpr double least_period_error = 1e-9;

std::optional<continuation::Root> locate_near_crossing(continuation::Segment& segment, Index test,
                                                       const Point& centre, double gap) {
  const continuation::Sample middle{0, &centre};
  for (const double gaps : crossing_brackets) {
    const double distance = gaps * gap;
    const auto left = segment.solve(-distance, middle, middle);
    const auto right = left ? segment.solve(distance, middle, middle) : std::nullopt;
    if (left && right && continuation::differ_in_sign(left->value(test), right->value(test))) {
      return continuation::locate_singular(segment, test, *left, *right);
    }
  }
  return std::nullopt;
}

/// Beside a crossing, tangents are far less accurate than the points themselves. This takes that of
/// `centre` from the chord between two points at `distance`.
bool realign(continuation::Problem& problem, Point& centre, double distance) {
  Point behind{centre.x - distance * centre.tangent};
  Point ahead{centre.x + distance * centre.tangent};
  continuation::Corrector corrector(problem);
  if (!corrector.approach(behind, centre.tangent, distance) ||
      !corrector.approach(ahead, centre.tangent, distance))
    return false;
  centre.tangent = (ahead.x - behind.x) / problem.norm(ahead.x - behind.x);
  return true;
}

/// For a test that is too steep to be followed down from one side.
std::optional<continuation::Root> locate_by_bracket(continuation::Segment& segment, Index test,
                                                    const Point& centre) {
  const continuation::Sample middle{0, &centre};
  std::array<std::optional<continuation::Sample>, 2> ends{middle, middle};
  for (const double distance : brackets) {
    for (const std::size_t side : {0, 1}) {
      if (!ends.at(side)) continue;
      const continuation::Sample inner = ends.at(side).value_or(middle);
      const auto outer = segment.solve(side == 0 ? -distance : distance, inner, inner);
      if (outer || distance > noisy_bracket) ends.at(side) = outer;
      if (!outer || !continuation::differ_in_sign(outer->value(test), inner.value(test))) continue;
      return continuation::locate_regular(segment, test, side == 0 ? *outer : inner,
                                          side == 0 ? inner : *outer);
    }
  }
  return std::nullopt;
}

/// On a nearly vertical branch, a small error of the parameter is a long way along it.
bool walk_to_level(continuation::Problem& problem, Point& point, Index parameter, double value) {
  const Vector normal = point.tangent;
  const auto add_test = [=](Point& found) { found.tests.push_back({found.x[parameter] - value}); };
  if (!continuation::Corrector(problem).approach(point, normal, reach)) return false;
  problem.inspect(point);
  add_test(point);
  continuation::Segment segment(problem, add_test);
  segment.begin(normal);
  const auto root = locate_by_bracket(segment, std::ssize(point.tests) - 1, point);
  if (root) point = *root->at.point;
  return root.has_value();
}

}  // namespace

Task homing(Index test, double slope) {
  return [=](Discretised& problem, Point& point) mutable -> std::optional<Vector> {
    Point centre = point;
    const Vector normal = point.tangent;
    if (!continuation::Corrector(problem).approach(centre, normal, reach)) return std::nullopt;
    problem.inspect(centre);
    continuation::Segment segment(problem);
    segment.begin(normal);
    const continuation::Sample middle{0, &centre};
    const auto beside =
        std::isnan(slope) ? segment.solve(noisy_bracket, middle, middle) : std::nullopt;
    if (beside) slope = slope_between(test, middle, *beside);
    auto root = continuation::home_in(segment, test, middle, slope, reach);
    if (!root) root = locate_by_bracket(segment, test, centre);
    if (!root) return std::nullopt;
    slope = root->slope;
    point = *root->at.point;
    return root->uncertainty;
  };
}

Task locating(const continuation::Event& event, Index test) {
  const bool is_singular = event.root.at.is_interpolated && test == event.tests.front();
  const double gap = (event.root.right.position - event.root.left.position) / gaps_in_span;
  return [=, regular = homing(test, slope_between(test, event.root.left, event.root.right)),
          uncertainty = event.root.uncertainty](Discretised& problem,
                                                Point& point) -> std::optional<Vector> {
    if (problem.is_exact()) return uncertainty;
    if (!is_singular) return regular(problem, point);
    Point centre = point;
    Vector normal = point.tangent;
    continuation::Segment segment(problem);
    segment.begin(normal);
    problem.set_stencil(gap);
    auto root = locate_near_crossing(segment, test, centre, gap);
    if (!root && realign(problem, centre, gaps_in_span * gap)) {
      segment.begin(normal = centre.tangent);
      root = locate_near_crossing(segment, test, centre, gap);
    }
    if (!root) return std::nullopt;
    point = *root->at.point;
    return root->uncertainty;
  };
}

Task meeting(std::function<double(Discretised&, const Vector& x)> function) {
  return [function = std::move(function)](Discretised& problem,
                                          Point& point) -> std::optional<Vector> {
    const Vector normal = point.tangent;
    const auto add_test = [&](Point& found) {
      found.tests.push_back({function(problem, found.x)});
    };
    if (!continuation::Corrector(problem).approach(point, normal, reach)) return std::nullopt;
    problem.inspect(point);
    add_test(point);
    continuation::Segment segment(problem, add_test);
    segment.begin(normal);
    const auto root = locate_by_bracket(segment, std::ssize(point.tests) - 1, point);
    if (!root || root->is_jump) return std::nullopt;
    point = Point(*root->at.point);
    point.tests.pop_back();
    return root->uncertainty;
  };
}

Task staying() {
  return [](continuation::Problem& problem, Point& point) -> std::optional<Vector> {
    continuation::Corrector corrector(problem);
    if (!corrector.approach(point, Vector(point.tangent), reach)) return std::nullopt;
    problem.inspect(point);
    return corrector.correction().cwiseAbs() + reach * point.tangent.cwiseAbs();
  };
}

Task holding(Index parameter, double value) {
  return [=](continuation::Problem& problem, Point& point) -> std::optional<Vector> {
    continuation::Corrector corrector(problem);
    const Point start = point;
    point.x[parameter] = value;
    if (!corrector.correct_holding(point, parameter, reach)) {
      if (start.tangent.size() == 0 || !walk_to_level(problem, point = start, parameter, value))
        return std::nullopt;
      point.x[parameter] = value;
      if (!corrector.correct_holding(point, parameter, reach)) return std::nullopt;
    }
    problem.inspect(point);
    return corrector.correction().cwiseAbs();
  };
}

std::optional<Refined<Discretised>> refine_any(Discretised& coarse, const Point& start,
                                               const Task& task, double tolerance) {
  const Index count = coarse.scaled().parameter_count();
  const Index lasting = coarse.lasting_unknowns();
  const Vector widths = coarse.scaled().widths();
  Refined<Discretised> best{nullptr, start};
  double best_error = infinity;
  bool may_retry = true;
  for (int mesh = 0; mesh < most_meshes; ++mesh) {
    Refined<Discretised> next{nullptr, best.point};
    next.problem = (best.problem ? *best.problem : coarse).refined(next.point);
    if (!next.problem) break;
    const auto solve = [&] {
      next.problem->aim_at(newton_share * std::min(tolerance, loosest_tolerance));
      return task(*next.problem, next.point);
    };
    const Point carried = next.point;
    auto uncertainty = solve();
    // One mesh may fail by chance, where a growing mode puts an interval at a pole of its map.
    if (!uncertainty && mesh < 2 && std::exchange(may_retry, false)) {
      next.problem = next.problem->refined(next.point = carried);
      if (next.problem) uncertainty = solve();
    }
    if (!uncertainty) break;

    const Vector errors =
        (next.point.x.head(count + lasting) - best.point.x.head(count + lasting)).cwiseAbs() +
        uncertainty->head(count + lasting);
    next.errors = errors.head(count) + shared_noise * next.problem->solver_noise() * widths +
                  accumulated_rounding * (widths + next.point.x.head(count).cwiseAbs());
    next.relative_error = errors.tail(lasting).maxCoeff() + least_period_error;
    // The period is not what the tolerance is for, but its printed digits must be right.
    const double error = std::max(next.errors.cwiseQuotient(widths).maxCoeff(),
                                  tolerance * next.relative_error / wanted_period_error);
    const bool has_stalled = mesh > 2 && error > 0.5 * best_error;
    best = std::move(next);
    best_error = error;
    if ((mesh > 0 && error <= tolerance) || has_stalled) break;
  }
  if (!best.problem) return std::nullopt;
  return best;
}

}  // namespace furca::cycles
