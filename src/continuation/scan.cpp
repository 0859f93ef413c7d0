#include "continuation/scan.hpp"

namespace furca::continuation {
namespace {

constexpr int most_probes = 24;
constexpr std::size_t most_crossings = 4000;

/// Whether a test with one sign at `a` and `b` might have the other between them, if it bends
/// there a few times as much as it does on the way to `outside`.
bool may_dip(Index test, const Sample& outside, const Sample& a, const Sample& b) {
  constexpr double safety = 2.5;
  const Test& first = a.point->tests[test];
  const Test& last = b.point->tests[test];
  if (!(first.watched || last.watched) || differ_in_sign(first.value, last.value)) return false;
  const double from = std::abs(first.value);
  const double to = std::abs(last.value);
  if (from <= first.noise || to <= last.noise) return false;
  const double length = b.position - a.position;
  const double inner_slope = (last.value - first.value) / length;
  const double outer_slope = (first.value - outside.value(test)) / (a.position - outside.position);
  const double sag = safety * square(length) *
                     std::abs((inner_slope - outer_slope) / (b.position - outside.position));
  // The line from `from` to `to`, less sag t (1 - t), touches zero at this sag.
  return sag > square(std::sqrt(from) + std::sqrt(to));
}

/// Whether `test` vanishes where `root` does, or only touches zero there.
bool vanishes_at(const Root& root, Index test, double tolerance) {
  const double left = root.left.value(test);
  const double right = root.right.value(test);
  const Test& centre = root.at.point->tests[test];
  if (std::abs(centre.value) <= centre.noise) return true;
  if (!differ_in_sign(left, right)) {
    return root.at.is_interpolated &&
           !(std::abs(centre.value) > 0.01 * std::min(std::abs(left), std::abs(right)));
  }
  if (root.bracket &&
      differ_in_sign((*root.bracket)[0].value(test), (*root.bracket)[1].value(test)))
    return true;
  const double slope = (right - left) / (root.right.position - root.left.position);
  return !(std::abs(centre.value) > tolerance * std::abs(slope));
}

}  // namespace

bool Scanner::scan(const Sample* behind, const Sample& a, const Sample& b,
                   const std::vector<bool>& ignored, Index problem_tests) {
  problem_tests_ = problem_tests;
  probes_ = 0;
  crossings_.clear();
  return probe(behind, a, b, ignored);
}

bool Scanner::probe(const Sample* outside, const Sample& a, const Sample& b,
                    const std::vector<bool>& ignored) {
  bool is_suspect = false;
  bool has_crossing_curve = false;
  for (Index test = 0; test < problem_tests_ && outside != nullptr; ++test) {
    if (ignored[test]) continue;
    is_suspect = is_suspect || may_dip(test, *outside, a, b);
    has_crossing_curve = has_crossing_curve ||
                         (differ_in_sign(a.value(test), b.value(test)) &&
                          segment_->problem().nature(test, *a.point, *b.point) == Nature::singular);
  }
  // Tests touch zero at a crossing of curves, and probes that chased them would land on it.
  const double length = b.position - a.position;
  const double shortest = has_crossing_curve ? 4 * segment_->problem().tuning().stencil : 0;
  if (!is_suspect || probes_ >= most_probes || length < shortest) return locate_all(a, b, ignored);
  ++probes_;
  const auto middle = segment_->solve(a.position + 0.48 * length, a, b);
  return middle && probe(&b, a, *middle, ignored) && probe(&a, *middle, b, ignored);
}

bool Scanner::locate_all(const Sample& a, const Sample& b, const std::vector<bool>& ignored) {
  if (b.position <= a.position) return true;
  const Index count = std::ssize(ignored);
  const Problem& problem = segment_->problem();
  const auto nature_of = [&](Index test) {
    return test < problem_tests_ ? problem.nature(test, *a.point, *b.point) : Nature::regular;
  };
  const auto counts = [&](Index test) {
    return !ignored[test] && differ_in_sign(a.value(test), b.value(test)) &&
           nature_of(test) != Nature::spurious;
  };
  Index test = 0;
  while (test < count && !counts(test)) ++test;
  if (test == count) return true;
  if (crossings_.size() > most_crossings) return false;

  const bool is_singular =
      !a.is_interpolated && !b.is_interpolated && nature_of(test) == Nature::singular;
  const auto root = (is_singular ? locate_singular : locate_regular)(*segment_, test, a, b);
  if (!root) return false;

  Crossing crossing{*root, {test}};
  std::vector<bool> explained = ignored;
  explained[test] = true;
  const double tolerance = std::max(1e-8, 30 * problem.tuning().location);
  for (Index other = 0; other < count; ++other) {
    if (explained[other] || !vanishes_at(*root, other, tolerance)) continue;
    explained[other] = true;
    if (differ_in_sign(root->left.value(other), root->right.value(other)) &&
        (other >= problem_tests_ ||
         problem.nature(other, *root->left.point, *root->right.point) != Nature::spurious)) {
      crossing.tests.push_back(other);
    }
  }

  // A singular root's neighbours may lie outside the step, and what happens there is not ours.
  const Sample& left = root->left.position > a.position ? root->left : a;
  const Sample& right = root->right.position < b.position ? root->right : b;
  if (!locate_all(a, left, ignored) || !locate_all(left, root->at, explained)) return false;
  crossings_.push_back(std::move(crossing));
  return locate_all(root->at, right, explained) && locate_all(right, b, ignored);
}

}  // namespace furca::continuation
