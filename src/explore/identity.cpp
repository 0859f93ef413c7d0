#include "explore/identity.hpp"

#include <map>

#include "continuation/corrector.hpp"
#include "search/traps.hpp"

namespace furca::explore {
namespace {

using continuation::Point;
using continuation::Signature;

// The secant method needs about four, and a refused step halves the next.
constexpr int most_secant_steps = 16;

bool is_along(const store::BranchInterpolant::Pass& pass, const Vector& way) {
  return std::abs(pass.direction.dot(way)) >= way.norm() / 2;
}

/// The end of the segment of `pass` that is nearer to `signature`, unless only the other is no
/// bifurcation: several branches pass through one of those.
Index landmark_for(const store::KnownBranch& known, const store::BranchInterpolant::Pass& pass,
                   const Signature& signature) {
  const auto demerit = [&](Index row) {
    return std::pair{known.branch.solutions[row].stability == Stability::undecided,
                     known.interpolant.points()[row].offset_from(signature).norm()};
  };
  return demerit(pass.segment + 1) < demerit(pass.segment) ? pass.segment + 1 : pass.segment;
}

/// The known branch of cycles whose circle `signature` is on, at some other place round the ring.
const store::KnownBranch* circle_through(const Context& context, const Signature& signature) {
  for (const store::KnownBranch& known : context.store.branches()) {
    if (known.branch.kind != BranchKind::cycle || known.is_hidden) continue;
    for (const auto& pass : known.interpolant.crossings(signature.parameters()[0])) {
      const auto& rows = known.branch.solutions;
      const search::Trap circle{.signature = pass.signature,
                                .slides_in = &context.settings.scaled()};
      if ((rows[pass.segment].slides || rows[pass.segment + 1].slides) &&
          circle.distance(signature) <= 1)
        return &known;
    }
  }
  return nullptr;
}

}  // namespace

std::optional<bool> runs_through(continuation::Problem& problem, Point point,
                                 const store::KnownBranch& known,
                                 const store::BranchInterpolant::Pass& pass) {
  const Index row = landmark_for(known, pass, point.signature);
  const Signature& landmark = known.interpolant.points()[row];
  const bool is_special = known.branch.solutions[row].stability == Stability::undecided;
  Vector approach = pass.direction;
  const auto lead_of = [&](const Point& at) {
    return pass.direction.dot(at.signature.offset_from(landmark));
  };
  continuation::Corrector corrector(problem);
  // Lengths along a curve are about those between signatures, but the first step has no sure sign.
  double step = -lead_of(point) / 2;
  for (int count = 0; count < most_secant_steps; ++count) {
    const double lead = lead_of(point);
    // Branches that only meet there come from different directions.
    if (is_same(point.signature, landmark)) return !is_special || is_along(pass, approach);
    if (std::abs(lead) <= point.signature.error + landmark.error) return false;

    Point next{point.x + step * point.tangent};
    if (!corrector.correct(next, point.tangent, std::abs(step))) {
      step /= 2;
      continue;
    }
    problem.inspect(next);
    if (!problem.objection().empty()) break;
    const double longest = problem.tuning().longest_step;
    step = std::clamp(step * lead_of(next) / (lead - lead_of(next)), -longest, longest);
    if (!is_same(next.signature, point.signature))
      approach = next.signature.offset_from(point.signature);
    point = std::move(next);
  }
  return std::nullopt;
}

const store::KnownBranch* branch_through(const Context& context, const Seed& seed,
                                         const Start& start) {
  const Signature& signature = start.point.signature;
  if (seed.kind == BranchKind::cycle && !start.point.spectrum.neutral.empty()) {
    return circle_through(context, signature);
  }
  std::vector<std::pair<const store::KnownBranch*, store::BranchInterpolant::Pass>> candidates;
  for (const store::KnownBranch& known : context.store.branches()) {
    if (known.branch.kind != seed.kind || known.branch.curve_of != seed.curve_of) continue;
    // The line through a branch's rows may be as far off as the corrector of a step goes.
    for (store::BranchInterpolant::Pass& pass :
         known.interpolant.passes(signature, continuation::farthest_correction)) {
      // So close to a branch point, only their directions tell its branches apart.
      if (seed.fork && !is_along(pass, signature.offset_from(*seed.fork))) continue;
      if (is_same(pass.taken_exactly(), signature)) return &known;
      candidates.emplace_back(&known, std::move(pass));
    }
  }
  std::ranges::stable_sort(candidates, {}, [&](const auto& candidate) {
    return candidate.second.signature.offset_from(signature).norm();
  });
  // Of a set of images it can only be the nearest.
  std::map<int, const store::KnownBranch*> nearest;
  for (const auto& [known, pass] : candidates) {
    const int family = known->branch.copy_of.value_or(known->branch.id);
    if (family != 0 && nearest.try_emplace(family, known).first->second != known) continue;
    const auto is_it = runs_through(start.branch_type->problem(), start.point, *known, pass);
    if (is_it ? *is_it : known->holds(signature)) return known;
  }
  return nullptr;
}

}  // namespace furca::explore
