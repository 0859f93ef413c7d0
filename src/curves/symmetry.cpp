#include "curves/symmetry.hpp"

namespace furca::curves {
namespace {

// Where the system magnifies a load by this much, the mode is pure enough to show an unfolding.
constexpr double singular_response = 1e3;

/// Of unit length. The rows that border the system have tilted it, and must not move the
/// parameters.
Vector pure_mode(const continuation::Problem& problem, const SurfaceStep& step) {
  const auto cross = [](const Vector& a, const Vector& b) { return a[0] * b[1] - a[1] * b[0]; };
  const Vector mode = step.mode - (cross(step.mode, step.across) * step.along +
                                   cross(step.along, step.mode) * step.across) /
                                      cross(step.along, step.across);
  return mode / problem.norm(mode);
}

/// Returns the multiple of the mode that the correction had.
double take_out_mode(const continuation::Problem& problem, SurfaceStep& step) {
  const auto share_of = [&](const Vector& change) {
    return problem.dot(change, step.mode) / problem.dot(step.mode, step.mode);
  };
  const double share = share_of(step.correction);
  for (Vector* change : {&step.correction, &step.along, &step.across})
    *change -= share_of(*change) * step.mode;
  return share;
}

}  // namespace

void Symmetry::restore(const continuation::Problem& problem, const Vector& x, double distance,
                       const Condition& condition, const Solver& solver, SurfaceStep& step) {
  const double share = take_out_mode(problem, step);
  unfolding_ = problem.norm(step.mode) > singular_response ? std::abs(share) : 0;
  const Vector mode = pure_mode(problem, step);
  const auto slope_at = [&](const Vector& at, const Vector& direction) {
    return (condition(at + distance * direction) - condition(at - distance * direction)) /
           (2 * distance);
  };
  const double slope = slope_at(x, mode);
  if (!bend_) {
    // The mode turns as the orbit leaves its symmetry, which is a part of the bend.
    const Vector beside = x + distance * mode;
    if (auto other = solver(beside)) {
      take_out_mode(problem, *other);
      const Vector turned = pure_mode(problem, *other);
      bend_ = (std::copysign(1.0, problem.dot(turned, mode)) * slope_at(beside, turned) - slope) /
              distance;
    }
  }
  step.correction -= slope / bend_.value_or(not_a_number) * mode;
}

}  // namespace furca::curves
