#include "cycles/crossing.hpp"

#include <array>

#include "linalg/dense.hpp"

namespace furca::cycles {
namespace {

using continuation::error_margin;
using continuation::Point;

constexpr int most_crossing_steps = 12;

/// The surface near one orbit. Its coordinates are the values of the rows, and last the distance
/// along the mode.
struct Patch {
  Vector correction;  ///< onto it
  std::vector<Vector> axes;
  double unfolding = 0;
  Vector slopes;
};

/// The responses are huge along the mode. Each is reduced by the one to the load, whose multiple is
/// a change of the unfolding.
Patch patch_from(const Problem& problem, Responses responses, const Vector& mode) {
  const double gain = problem.dot(mode, responses.to_load);
  const auto reduce = [&](Vector& change) {
    const double share = -problem.dot(mode, change) / gain;
    change += share * responses.to_load;
    return share;
  };
  Patch patch{std::move(responses.correction), std::move(responses.changes)};
  patch.unfolding = reduce(patch.correction);
  patch.slopes.resize(std::ssize(patch.axes) + 1);
  for (Index k = 0; k < std::ssize(patch.axes); ++k) patch.slopes[k] = reduce(patch.axes[k]);
  patch.slopes[std::ssize(patch.axes)] = 1 / gain;
  patch.axes.emplace_back(responses.to_load / gain);
  return patch;
}

/// The row of a move of two parameters at right angles to that of `row`.
Vector row_across(const model::ScaledSystem& scaled, const Vector& row) {
  Vector across = Vector::Zero(row.size());
  across.head(2) << -row[1] * scaled.width(1), row[0] * scaled.width(0);
  across.head(2) = across.head(2).normalized().cwiseQuotient(scaled.widths());
  return across;
}

/// Solves a crossing on one mesh after another, and keeps its last two unfoldings.
class Unfolding {
 public:
  explicit Unfolding(double reach) : reach_(reach) {}

  std::optional<Vector> operator()(Discretised& discretised, Point& point) {
    auto& problem = dynamic_cast<Problem&>(discretised);
    const Vector row = problem.weights().cwiseProduct(point.tangent);
    const Vector start = point.x;
    double previous = infinity;
    for (int count = 0; count < most_crossing_steps && problem.linearise(point.x); ++count) {
      const auto step = step_to_crossing(problem, point.x, row);
      if (!step || !(problem.norm((point.x += step->correction) - start) <= reach_)) break;
      const double size = problem.norm(step->correction);
      const bool has_stalled = 2 * size > std::exchange(previous, size);
      if (size > (has_stalled ? problem.tuning().noise_floor : problem.tuning().newton)) continue;
      earlier_ = std::exchange(last_, step->unfolding);
      persists_ = cycles::persists(problem, *step);
      noise_ = problem.solver_noise();
      return step->correction.cwiseAbs();
    }
    return std::nullopt;
  }

  [[nodiscard]] bool persists() const { return persists_; }
  [[nodiscard]] bool is_above_noise() const { return std::abs(last_) > error_margin * noise_; }
  /// Whether two meshes agree on it.
  [[nodiscard]] bool parts_branches() const {
    return std::abs(last_) > error_margin * (std::abs(last_ - earlier_) + noise_);
  }

 private:
  double reach_;
  double last_ = not_a_number;
  double earlier_ = not_a_number;
  double noise_ = 0;
  bool persists_ = false;
};

}  // namespace

std::optional<CrossingStep> step_to_crossing(Problem& problem, const Vector& x, const Vector& row) {
  const model::ScaledSystem& scaled = problem.scaled();
  const Index count = scaled.parameter_count();
  const Vector across = count == 2 ? row_across(scaled, row) : Vector();
  const std::array both_rows{&row, &across};
  const auto rows = std::span(both_rows).first(count);
  const auto respond_at = [&](Vector at, bool is_linearised) {
    auto responses =
        is_linearised || problem.linearise(at) ? problem.respond_to(rows) : std::nullopt;
    if (responses) return responses;
    // A simple model may be singular to the last digit.
    at.head(count) += accumulated_rounding * scaled.widths();
    return problem.linearise(at) ? problem.respond_to(rows) : std::nullopt;
  };
  const auto first = respond_at(x, true);
  if (!first) return std::nullopt;
  const Vector mode = first->to_load / problem.norm(first->to_load);
  const auto patch_at = [&](const Vector& at) -> std::optional<Patch> {
    auto responses = respond_at(at, false);
    if (!responses) return std::nullopt;
    return patch_from(problem, std::move(*responses), mode);
  };
  const Vector onto = patch_from(problem, *first, mode).correction;
  const auto patch = patch_at(x + onto);
  if (!patch) return std::nullopt;

  // The slopes are exact, and their differences only steer.
  Matrix bends(count + 1, 2);
  for (const Index k : {0, 1}) {
    const Vector& axis = patch->axes[count - 1 + k];
    const double distance = problem.differences().step / problem.norm(axis);
    const auto beside = patch_at(x + onto + distance * axis);
    if (!beside) return std::nullopt;
    bends.col(k) = (beside->slopes - patch->slopes) / distance;
  }
  const Matrix inverse = linalg::inverse_of(bends.bottomRows(2));
  const auto along_axes = [&](const Vector& move) {
    return Vector(move[0] * patch->axes[count - 1] + move[1] * patch->axes[count]);
  };
  const Vector move = -inverse.lazyProduct(patch->slopes.tail(2));
  CrossingStep step{onto + patch->correction + along_axes(move)};
  step.unfolding = patch->unfolding + patch->slopes.tail(2).dot(move) / 2;
  step.is_extreme = inverse(0, 0) * inverse(1, 1) > inverse(0, 1) * inverse(1, 0);
  if (count == 2) {
    step.tangent = patch->axes[0] - along_axes(inverse.lazyProduct(bends.row(0).transpose()));
    const double slope = patch->slopes[0] + bends.row(0).dot(move);
    step.drift = std::abs(slope) / problem.norm(step.tangent) * problem.norm(patch->axes[1]) *
                 problem.norm(patch->axes[2]) /
                 std::sqrt(std::abs(bends(1, 0) * bends(2, 1) - bends(1, 1) * bends(2, 0)));
  }
  if (!step.correction.allFinite()) return std::nullopt;
  return step;
}

std::optional<Vector> crossing_near(Problem& problem, const Vector& x, const Vector& row,
                                    double reach) {
  Unfolding unfolding(reach);
  Point crossing{x, row.cwiseQuotient(problem.weights())};
  if (!unfolding(problem, crossing) || !unfolding.persists()) return std::nullopt;
  return crossing.x;
}

bool is_near_miss(Problem& problem, const Point& point) {
  Unfolding unfolding(problem.small_step());
  Point crossing = point;
  if (!unfolding(problem, crossing) || !unfolding.is_above_noise()) return false;
  const auto finer = problem.refined(crossing);
  if (!finer) return false;
  finer->aim_at(problem.tuning().newton);
  return unfolding(*finer, crossing) && unfolding.parts_branches();
}

continuation::Certified<Refined<Problem>> solve_crossing(Problem& problem, const Point& point,
                                                         double tolerance) {
  Unfolding unfolding(problem.small_step());
  Point crossing = point;
  if (!unfolding(problem, crossing)) return continuation::refuted("no other branch is near");
  auto refined = refine(problem, crossing, std::ref(unfolding), tolerance);
  if (!refined || !refined->problem->linearise(refined->point.x)) return unsolved;
  if (unfolding.parts_branches())
    return continuation::Rejection{"the branches pass too close to be followed apart"};
  refined->problem->set_last_correction(0);
  refined->point.tests.assign(problem.first_face_test(), {});
  refined->problem->place(refined->point);
  return std::move(*refined);
}

}  // namespace furca::cycles
