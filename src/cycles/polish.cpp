#include "cycles/polish.hpp"

#include <array>

#include "continuation/corrector.hpp"

namespace furca::cycles {
namespace {

using continuation::Point;

constexpr int most_meshes = 8;
// How far a point may move when the mesh changes, and still be the same point.
constexpr double reach = 0.15;

std::optional<continuation::Root> locate_near_crossing(continuation::Segment& segment, Index test,
                                                       const Point& centre, double gap) {
  const continuation::Sample middle{0, &centre};
  for (const double distance : {2 * gap, 8 * gap, 24 * gap}) {
    const auto left = segment.solve(-distance, middle, middle);
    const auto right = left ? segment.solve(distance, middle, middle) : std::nullopt;
    if (left && right && continuation::differ_in_sign(left->value(test), right->value(test))) {
      return continuation::locate_singular(segment, test, *left, *right);
    }
  }
  return std::nullopt;
}

/// For a test that is too steep to be followed down from one side.
std::optional<continuation::Root> locate_by_bracket(continuation::Segment& segment, Index test,
                                                    const Point& centre) {
  const continuation::Sample middle{0, &centre};
  std::array<std::optional<continuation::Sample>, 2> ends{middle, middle};
  for (double distance = 1e-6; distance < reach; distance *= 8) {
    for (const std::size_t side : {0, 1}) {
      if (!ends.at(side)) continue;
      const continuation::Sample inner = ends.at(side).value_or(middle);
      const auto outer = ends.at(side) =
          segment.solve(side == 0 ? -distance : distance, inner, inner);
      if (!outer || !continuation::differ_in_sign(outer->value(test), inner.value(test))) continue;
      return continuation::locate_regular(segment, test, side == 0 ? *outer : inner,
                                          side == 0 ? inner : *outer);
    }
  }
  return std::nullopt;
}

}  // namespace

Task locating(const continuation::Event& event, Index test) {
  const bool is_singular = event.root.at.is_interpolated && test == event.tests.front();
  const double span = event.root.right.position - event.root.left.position;
  const double gap = span / 8;
  const double first_slope = (event.root.right.value(test) - event.root.left.value(test)) / span;
  return [=, slope = first_slope](OrbitProblem& problem,
                                  Point& point) mutable -> std::optional<Vector> {
    Point centre = point;
    const Vector normal = point.tangent;
    continuation::Segment segment(problem);
    segment.begin(centre, normal);
    std::optional<continuation::Root> root;
    if (is_singular) {
      problem.set_stencil(gap);
      root = locate_near_crossing(segment, test, centre, gap);
    } else if (continuation::Corrector(problem).approach(centre, normal, reach)) {
      problem.inspect(centre);
      root = continuation::home_in(segment, test, {0, &centre}, slope, reach);
      if (!root) root = locate_by_bracket(segment, test, centre);
    }
    if (!root) return std::nullopt;
    slope = root->slope;
    point = *root->at.point;
    return root->uncertainty;
  };
}

Task holding(Index parameter, double value) {
  return [=](OrbitProblem& problem, Point& point) -> std::optional<Vector> {
    point.x[parameter] = value;
    continuation::Corrector corrector(problem);
    if (!corrector.correct_holding(point, parameter, reach)) return std::nullopt;
    problem.inspect(point);
    return corrector.correction().cwiseAbs();
  };
}

std::optional<Polished> polish(OrbitProblem& coarse, const Point& start, const Task& task,
                               double tolerance,
                               const std::function<std::unique_ptr<OrbitProblem>()>& make_problem) {
  const Index count = coarse.frame().parameter_count();
  const Vector widths = coarse.scheme().parameter_sizes();
  Polished best{nullptr, start};
  double best_error = infinity;
  for (int mesh = 0; mesh < most_meshes; ++mesh) {
    Polished next{make_problem(), best.point};
    if (!next.problem->refine_from(best.problem ? *best.problem : coarse, next.point)) break;
    next.problem->aim_at(std::min(tolerance, 1e-8) / 10);
    const auto uncertainty = task(*next.problem, next.point);
    if (!uncertainty) break;

    const Vector change = (next.point.x.head(count + 1) - best.point.x.head(count + 1)).cwiseAbs();
    next.errors = change.head(count) + uncertainty->head(count) + 16 * epsilon * widths;
    next.relative_error = change[count] + (*uncertainty)[count] + 1e-9;
    // The period is not what the tolerance is for, but its printed digits must be right.
    const double error = std::max(next.errors.cwiseQuotient(widths).maxCoeff(),
                                  tolerance * next.relative_error / 1e-6);
    const bool has_stalled = mesh > 2 && error > 0.5 * best_error;
    best = std::move(next);
    best_error = error;
    if ((mesh > 0 && error <= tolerance) || has_stalled) break;
  }
  if (!best.problem) return std::nullopt;
  return best;
}

}  // namespace furca::cycles
