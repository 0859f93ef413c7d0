#include "store/solution_store.hpp"

#include <algorithm>
#include <cassert>

#include "equilibria/problem.hpp"

namespace furca::store {
namespace {

// A copy of a point replaces the known one only if its error is below this share of that one's.
constexpr double far_more_accurate = 0.01;

/// Whether `leg` is a heteroclinic orbit that is part of `loop`, as its box is.
bool is_part_of(const KnownPoint& leg, const KnownPoint& loop) {
  if (leg.point.type != PointType::heteroclinic || !leg.signature.is_comparable_to(loop.signature))
    return false;
  Signature joined = loop.signature;
  joined.parameters() = leg.signature.parameters();
  joined.shape(0) = joined.shape(0).cwiseMin(leg.signature.shape(0));
  joined.shape(1) = joined.shape(1).cwiseMax(leg.signature.shape(1));
  joined.parameter_error = leg.signature.parameter_error;
  return is_same(joined, loop.signature);
}

}  // namespace

void KnownBranch::reverse() {
  std::reverse(branch.solutions.begin(), branch.solutions.end());
  std::swap(branch.first_end, branch.last_end);
  std::reverse(orbits.begin(), orbits.end());
  interpolant.reverse();
}

bool KnownBranch::holds(const Signature& signature, const Vector& heading) const {
  const auto passes = interpolant.passes(signature);
  return std::any_of(passes.begin(), passes.end(), [&](const BranchInterpolant::Pass& pass) {
    return heading.size() == 0 ||
           std::abs(pass.direction.dot(heading)) > alongside * heading.norm();
  });
}

const KnownBranch& SolutionStore::add(KnownBranch branch) {
  if (!branch.is_hidden) branch.branch.id = ++listed_;
  return add_unlisted(std::move(branch));
}

const KnownBranch& SolutionStore::add_unlisted(KnownBranch branch) {
  assert(!branch.branch.solutions.empty());
  const KnownBranch& stored = branches_.emplace_back(std::move(branch));
  changes_.push_back(&stored);
  if (on_branch && stored.branch.id != 0 && !stored.is_hidden) on_branch(stored.branch, true);
  return stored;
}

void SolutionStore::count_copies(const KnownBranch& stored, int copies) {
  for (KnownBranch& known : branches_) {
    if (known.branch.copy_of.value_or(known.branch.id) == stored.branch.id)
      known.branch.copies = copies;
  }
}

void SolutionStore::replace(const KnownBranch& stored, KnownBranch branch) {
  branch.branch.id = stored.branch.id;
  branch.doublings = stored.doublings;
  *std::ranges::find_if(branches_, [&](const KnownBranch& known) { return &known == &stored; }) =
      std::move(branch);
  changes_.push_back(&stored);
  if (on_branch && stored.branch.id != 0 && !stored.is_hidden) on_branch(stored.branch, false);
}

bool SolutionStore::add(KnownPoint point) {
  // Two curves may cross at a report value, and then each has its own report.
  const bool is_on_curve = point.point.type == PointType::report && point.point.second_error;
  int id = 0;
  for (KnownPoint& known : points_) {
    ++id;
    if (known.point.type != point.point.type || known.point.condition != point.point.condition)
      continue;
    if (is_on_curve && known.point.branch != point.point.branch) continue;
    const bool is_copy = is_same(known.signature, point.signature);
    if (!is_copy && !is_part_of(point, known)) continue;
    // Only the most symmetric branch through it knows its pattern.
    if (is_copy && known.point.pattern.empty()) known.point.pattern = point.point.pattern;
    if (is_copy &&
        point.point.error.value_or(0) < far_more_accurate * known.point.error.value_or(0)) {
      point.point.branch = known.point.branch;
      point.point.copies = known.point.copies;
      point.point.copy_of = known.point.copy_of;
      point.point.pattern = known.point.pattern;
      point.is_hidden = known.is_hidden;
      known = std::move(point);
      if (on_point && !known.is_hidden) on_point(known.point, id, false);
    }
    return false;
  }
  points_.push_back(std::move(point));
  if (on_point && !points_.back().is_hidden) on_point(points_.back().point, id + 1, true);
  return true;
}

std::vector<Vector> SolutionStore::equilibria_at(double parameter) const {
  std::vector<Vector> found;
  for (const KnownBranch& known : branches_) {
    if (known.branch.kind != BranchKind::equilibrium) continue;
    for (const auto& pass : known.interpolant.crossings(parameter / scaled_->width())) {
      found.push_back(equilibria::unknowns_of(*scaled_, pass.signature));
      found.back()[0] = parameter;
    }
  }
  return found;
}

void SolutionStore::publish(Diagram& diagram) {
  for (KnownBranch& known : branches_) {
    if (known.branch.id != 0 && !known.is_hidden)
      diagram.branches.push_back(std::move(known.branch));
  }
  for (KnownPoint& known : points_) {
    if (!known.is_hidden) diagram.points.push_back(std::move(known.point));
  }
}

}  // namespace furca::store
