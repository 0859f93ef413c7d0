#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "continuation/locate.hpp"

namespace furca::continuation {
namespace {

// Enough for bisection alone to reach rounding.
constexpr int most_trials = 70;
constexpr int most_secant_steps = 8;
// As shares of the step: a root is located at least this well, and samples that are closer to it
// than that, or than so many tolerances, are not clear of it.
constexpr double coarsest_location = 1e-4;
constexpr double clear_tolerances = 100;
// Interpolation from samples that are further apart than this share of the step may mislead.
constexpr double local_span = 0.2;
// A test that keeps this share of its size beside the root has jumped there.
constexpr double jump_size = 0.3;

double secant_root(Index test, const Sample& a, const Sample& b) {
  return a.position - a.value(test) / slope_between(test, a, b);
}

/// The root of the parabola, lying on its side, through three samples.
double inverse_quadratic_root(Index test, const Sample& a, const Sample& b, const Sample& c) {
  const double second = (1 / slope_between(test, b, c) - 1 / slope_between(test, a, b)) /
                        (c.value(test) - a.value(test));
  return secant_root(test, a, b) + second * a.value(test) * b.value(test);
}

/// Narrows the bracket until the root is within `tolerance`, or noise, of one of its ends. Returns
/// all the samples that it took; none if the curve could not be solved.
std::vector<Sample> close_in(Segment& segment, Index test, Sample& low, Sample& high,
                             double tolerance, double drowned_share) {
  const double length = high.position - low.position;
  std::vector<Sample> tried{low, high};
  std::array<double, 2> moves{2 * length, 2 * length};
  for (int trial = 0; trial < most_trials; ++trial) {
    std::stable_sort(tried.begin(), tried.end(), [test](const Sample& p, const Sample& q) {
      return std::abs(p.value(test)) < std::abs(q.value(test));
    });
    double position = trial == 0 ? secant_root(test, tried[0], tried[1])
                                 : inverse_quadratic_root(test, tried[0], tried[1], tried[2]);
    const double move = std::abs(position - tried[0].position);
    const bool is_local = std::abs(tried[1].position - tried[0].position) < local_span * length;
    if (move == 0 || tried[0].value(test) == 0 || high.position - low.position <= tolerance) break;
    if (trial > 0 && move <= tolerance && (is_local || trial == 1)) break;
    if (!(position > low.position && position < high.position && move < moves[0] / 2))
      position = (low.position + high.position) / 2;
    moves = {moves[1], std::abs(position - tried[0].position)};
    const auto sample = segment.solve(position, low, high);
    if (!sample || std::isnan(sample->value(test))) return {};
    narrow(test, *sample, low, high);
    tried.push_back(*sample);
    if (std::abs(sample->value(test)) < drowned_share * sample->point->tests[test].noise) break;
  }
  return tried;
}

}  // namespace

std::optional<Root> locate_regular(Segment& segment, Index test, const Sample& a, const Sample& b,
                                   double drowned_share) {
  assert(differ_in_sign(a.value(test), b.value(test)));
  const double length = b.position - a.position;
  const double tolerance =
      std::min(segment.problem().tuning().location, coarsest_location * length);
  Sample low = a;
  Sample high = b;
  const std::vector<Sample> tried = close_in(segment, test, low, high, tolerance, drowned_share);
  if (tried.empty()) return std::nullopt;

  const auto size = [test](const Sample& sample) { return std::abs(sample.value(test)); };
  Root root{size(low) < size(high) ? low : high, a, b};
  const double clearance = std::max(coarsest_location * length, clear_tolerances * tolerance);
  for (const Sample& sample : tried) {
    const double offset = sample.position - root.at.position;
    if (!sample.point->tests[test].is_decided()) continue;
    if (offset < -clearance && sample.position > root.left.position) root.left = sample;
    if (offset > clearance && sample.position < root.right.position) root.right = sample;
  }
  const Test& residue = root.at.point->tests[test];
  root.slope = slope_between(test, root.left, root.right);
  root.is_jump = residue.is_decided() &&
                 size(root.at) > jump_size * std::max(size(root.left), size(root.right));
  const double width = high.position - low.position;
  if (width <= clear_tolerances * tolerance) root.bracket = {low, high};
  const double blur = (size(root.at) + residue.noise) / std::abs(root.slope);
  root.blur = root.is_jump ? width : std::min(blur, length);
  root.uncertainty = segment.uncertainty(*root.at.point, root.blur);
  root.blur = std::max(root.blur, tolerance);
  return root;
}

std::optional<Root> home_in(Segment& segment, Index test, const Sample& start, double slope,
                            double reach) {
  const double tolerance = segment.problem().tuning().location;
  Sample current = start;
  std::optional<Sample> previous;
  for (int trial = 0; trial < most_secant_steps; ++trial) {
    const Test& result = current.point->tests[test];
    const double move = -result.value / slope;
    if (!std::isfinite(move)) break;
    if (std::abs(move) <= tolerance || (previous && !result.is_decided())) {
      const double blur = std::abs(move);
      return Root{
          current, current, current, {}, slope, blur, segment.uncertainty(*current.point, blur)};
    }
    const double position =
        std::clamp(current.position + move, start.position - reach, start.position + reach);
    const bool is_enclosed = previous && differ_in_sign(previous->value(test), result.value);
    const auto next = segment.solve(position, current, is_enclosed ? *previous : current);
    if (!next || position == current.position) break;
    const double secant = slope_between(test, current, *next);
    if (secant * slope > 0) slope = secant;
    previous = std::exchange(current, *next);
  }
  return std::nullopt;
}

}  // namespace furca::continuation
