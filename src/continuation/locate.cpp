#include "continuation/locate.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace furca::continuation {
namespace {

constexpr int most_trials = 70;

double slope_between(Index test, const Sample& a, const Sample& b) {
  return (b.value(test) - a.value(test)) / (b.position - a.position);
}

double secant_root(Index test, const Sample& a, const Sample& b) {
  return a.position - a.value(test) / slope_between(test, a, b);
}

/// The root of the parabola, lying on its side, through three samples.
double inverse_quadratic_root(Index test, const Sample& a, const Sample& b, const Sample& c) {
  const double second = (1 / slope_between(test, b, c) - 1 / slope_between(test, a, b)) /
                        (c.value(test) - a.value(test));
  return secant_root(test, a, b) + second * a.value(test) * b.value(test);
}

void narrow(Index test, const Sample& sample, Sample& low, Sample& high) {
  if (sample.position <= low.position || sample.position >= high.position) return;
  (differ_in_sign(sample.value(test), low.value(test)) ? high : low) = sample;
}

Vector uncertainty_of(const Segment& segment, const Point& point, double along_curve) {
  Vector uncertainty = along_curve * point.tangent.cwiseAbs() + 4 * epsilon * point.x.cwiseAbs();
  if (segment.last_correction().size() == uncertainty.size()) {
    uncertainty += 2 * segment.last_correction().cwiseAbs();
  }
  return uncertainty;
}

/// The weights of the polynomial through `stencil`, at `position`.
std::array<double, 6> lagrange_weights(std::span<const Sample> stencil, double position) {
  std::array<double, 6> weights{};
  for (std::size_t i = 0; i < stencil.size(); ++i) {
    weights.at(i) = 1;
    for (std::size_t j = 0; j < stencil.size(); ++j) {
      if (j == i) continue;
      weights.at(i) *=
          (position - stencil[j].position) / (stencil[i].position - stencil[j].position);
    }
  }
  return weights;
}

/// The root of the polynomial through `stencil`, whose first two samples enclose it.
double polynomial_root(Index test, std::span<const Sample> stencil) {
  const double slope = slope_between(test, stencil[0], stencil[1]);
  double position = secant_root(test, stencil[0], stencil[1]);
  for (int iteration = 0; iteration < 20; ++iteration) {
    const auto weights = lagrange_weights(stencil, position);
    double value = 0;
    for (std::size_t i = 0; i < stencil.size(); ++i)
      value += weights.at(i) * stencil[i].value(test);
    position = std::clamp(position - value / slope, stencil[0].position, stencil[1].position);
  }
  return position;
}

Vector interpolate(std::span<const Sample> stencil, double position, Vector Point::*member) {
  const auto weights = lagrange_weights(stencil, position);
  // As differences from one sample, so that a constant component stays exact.
  const Vector& base = stencil[0].point->*member;
  Vector sum = base;
  for (std::size_t i = 1; i < stencil.size(); ++i) {
    sum += weights.at(i) * (stencil[i].point->*member - base);
  }
  return sum;
}

/// Two samples that are `gap` from the zero of `test` on either side, give or take a half.
std::optional<std::array<Sample, 2>> straddle(Segment& segment, Index test, Sample low, Sample high,
                                              double gap) {
  for (int trial = 0; trial < 12; ++trial) {
    const double width = high.position - low.position;
    const double centre = secant_root(test, low, high);
    const double distance = std::max(gap, 0.1 * width);
    const auto left = segment.solve(centre - distance, low, high);
    const auto right = left ? segment.solve(centre + distance, low, high) : std::nullopt;
    if (!left || !right) return std::nullopt;
    if (distance == gap && differ_in_sign(left->value(test), right->value(test))) {
      if (std::abs(secant_root(test, *left, *right) - centre) < gap / 2) return {{*left, *right}};
      low = *left;
      high = *right;
    }
    narrow(test, *left, low, high);
    narrow(test, *right, low, high);
  }
  return std::nullopt;
}

std::optional<Root> interpolate_root(Segment& segment, Index test, const Sample& a, const Sample& b,
                                     double gap) {
  const auto inner = straddle(segment, test, a, b, gap);
  if (!inner) return std::nullopt;
  std::vector<Sample> stencil(inner->begin(), inner->end());
  for (std::size_t k = 0; k < 4; ++k) {
    const double position = stencil[k].position + (k % 2 == 0 ? -gap : gap);
    const auto sample = segment.solve(position, stencil[k], stencil[k]);
    if (!sample || std::isnan(sample->value(test))) break;
    stencil.push_back(*sample);
  }
  // At the edge of the region where the model has a value, the inner samples must do.
  const std::span<const Sample> fine(stencil);
  const auto rough = fine.first(std::max<std::size_t>(fine.size(), 4) - 2);

  const double position = polynomial_root(test, fine);
  const auto at = segment.adopt(position, interpolate(fine, position, &Point::x),
                                interpolate(fine, position, &Point::tangent));
  if (!at || !segment.problem().is_solved()) return std::nullopt;
  Root root{*at, stencil[0], stencil[1], {}, slope_between(test, stencil[0], stencil[1])};
  const double noise =
      std::max(root.left.point->tests[test].noise, root.right.point->tests[test].noise);
  const double blur = fine.size() == rough.size() ? gap * gap : 0;
  root.uncertainty =
      (at->point->x - interpolate(rough, polynomial_root(test, rough), &Point::x)).cwiseAbs() +
      uncertainty_of(segment, *at->point, blur + noise / std::abs(root.slope));
  return root;
}

}  // namespace

std::optional<Root> locate_regular(Segment& segment, Index test, const Sample& a, const Sample& b) {
  const double length = b.position - a.position;
  const double tolerance = std::min(segment.problem().tuning().location, 1e-4 * length);
  const auto size = [test](const Sample& sample) { return std::abs(sample.value(test)); };
  std::vector<Sample> tried{a, b};  // kept in order of size
  Sample low = a;
  Sample high = b;
  double miss = 0;
  std::array<double, 2> moves{2 * length, 2 * length};
  for (int trial = 0; trial < most_trials; ++trial) {
    std::stable_sort(tried.begin(), tried.end(),
                     [&](const Sample& p, const Sample& q) { return size(p) < size(q); });
    double position = trial == 0 ? secant_root(test, tried[0], tried[1])
                                 : inverse_quadratic_root(test, tried[0], tried[1], tried[2]);
    const double move = std::abs(position - tried[0].position);
    const bool is_local = std::abs(tried[1].position - tried[0].position) < 0.2 * length;
    miss = std::min(move, high.position - low.position);
    if (size(tried[0]) == 0) miss = 0;
    if (miss == 0 || high.position - low.position <= tolerance) break;
    if (trial > 0 && move <= tolerance && (is_local || trial == 1)) break;
    if (!(position > low.position && position < high.position && move < moves[0] / 2)) {
      position = (low.position + high.position) / 2;
    }
    moves = {moves[1], std::abs(position - tried[0].position)};
    const auto sample = segment.solve(position, low, high);
    if (!sample || std::isnan(sample->value(test))) return std::nullopt;
    narrow(test, *sample, low, high);
    tried.push_back(*sample);
  }

  Root root{size(low) < size(high) ? low : high, a, b};
  const double clearance = std::max(1e-4 * length, 100 * tolerance);
  for (const Sample& sample : tried) {
    const double offset = sample.position - root.at.position;
    if (offset < -clearance && sample.position > root.left.position) root.left = sample;
    if (offset > clearance && sample.position < root.right.position) root.right = sample;
  }
  root.slope = slope_between(test, root.left, root.right);
  root.is_jump = size(root.at) > 0.3 * std::max(size(root.left), size(root.right)) &&
                 size(root.at) > root.at.point->tests[test].noise;
  double blur = (size(root.at) + root.at.point->tests[test].noise) / std::abs(root.slope);
  if (high.position - low.position <= 30 * tolerance) root.bracket = {low, high};
  if (root.is_jump) blur = high.position - low.position;
  root.uncertainty = uncertainty_of(segment, *root.at.point, std::min(blur, length));
  return root;
}

std::optional<Root> locate_singular(Segment& segment, Index test, const Sample& a,
                                    const Sample& b) {
  const Problem& problem = segment.problem();
  double gap = std::min(problem.tuning().stencil, (b.position - a.position) / 2);
  auto root = interpolate_root(segment, test, a, b, gap);
  // A narrower stencil helps where the curve bends sharply, until rounding takes over.
  const double wanted = std::max(1e-11, problem.tuning().location);
  for (int attempt = 0; attempt < 3 && root && problem.norm(root->uncertainty) > wanted;
       ++attempt) {
    const auto closer = interpolate_root(segment, test, root->left, root->right, gap /= 5);
    if (!closer || problem.norm(closer->uncertainty) > problem.norm(root->uncertainty) / 2) break;
    root = closer;
  }
  return root;
}

std::optional<Root> home_in(Segment& segment, Index test, const Sample& start, double slope,
                            double reach) {
  const double tolerance = segment.problem().tuning().location;
  Sample current = start;
  std::optional<Sample> previous;
  for (int trial = 0; trial < 8; ++trial) {
    const Test& result = current.point->tests[test];
    const double move = -result.value / slope;
    if (!std::isfinite(move)) break;
    if (std::abs(move) <= tolerance || (previous && std::abs(result.value) <= result.noise)) {
      Root root{current, current, current, {}, slope};
      root.uncertainty = uncertainty_of(segment, *current.point, std::abs(move));
      return root;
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
