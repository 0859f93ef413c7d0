#include "continuation/corrector.hpp"

namespace furca::continuation {
namespace {

// How many corrections may fail to shrink, from a rough guess.
constexpr int rough_patience = 5;

}  // namespace

bool Corrector::correct(Point& point, const Vector& normal, double reach) {
  row_ = problem_->weights().cwiseProduct(normal);
  return iterate(point, reach, 0);
}

bool Corrector::approach(Point& point, const Vector& normal, double reach) {
  row_ = problem_->weights().cwiseProduct(normal);
  return iterate(point, reach, rough_patience);
}

bool Corrector::correct_holding(Point& point, Index component, double reach) {
  const double held = point.x[component];
  row_ = Vector::Unit(point.x.size(), component);
  const bool has_converged = iterate(point, reach, rough_patience);
  point.x[component] = held;
  return has_converged;
}

bool Corrector::iterate(Point& point, double reach, int patience) {
  const int most_iterations = 10 + 2 * patience;
  const Tuning& tuning = problem_->tuning();
  guess_ = point.x;

  double previous = infinity;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (!problem_->linearise(point.x) || !problem_->solve(row_, correction_, point.tangent)) break;
    point.x += correction_;
    const double size = problem_->norm(correction_);
    distance_ = problem_->norm(point.x - guess_);
    if (!(distance_ <= reach + tuning.noise_floor)) break;
    const bool has_stalled = size > (iteration < 2 ? 0.9 : 0.5) * previous;
    if (size <= tuning.newton || (has_stalled && size <= tuning.noise_floor)) {
      point.tangent /= problem_->norm(point.tangent);
      return point.tangent.allFinite();
    }
    if (has_stalled && patience-- == 0) break;
    previous = size;
  }
  return false;
}

}  // namespace furca::continuation
