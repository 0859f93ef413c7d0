#include "equilibria/root_finder.hpp"

#include <algorithm>
#include <cmath>

#include "equilibria/problem.hpp"
#include "model/sliding.hpp"

namespace furca::equilibria {
namespace {

// A scaled step after which one more leaves only rounding.
constexpr double converged = 1e-10;
// The steps towards a simple root shrink faster than by this ratio.
constexpr double quadratic_ratio = 1e-3;
// Without damping, a longer scaled step would leave the region that the guess stands for.
constexpr double longest_move = 0.5;
constexpr double least_damping = 1e-4;
constexpr int undamped_iterations = 25;

}  // namespace

RootFinder::RootFinder(const model::ScaledSystem& scaled)
    : scaled_(&scaled),
      evaluator_(scaled.fields->plain()),
      zeros_(scaled.dimension()),
      parameters_(evaluator_.parameters()) {}

void RootFinder::begin(const Vector& guess) {
  x_ = guess;
  phase_components_.clear();
  row_ = Vector::Unit(guess.size(), 0);
  for (Index i = 0; i < scaled_->dimension(); ++i) {
    zeros_[i] = guess[i + 1] == 0 && scaled_->system().has_invariant_axis(i);
  }
}

double RootFinder::length(const Vector& step) const {
  return step.cwiseQuotient(sizes_).norm() / std::sqrt(static_cast<double>(scaled_->dimension()));
}

bool RootFinder::evaluate(const Vector& x, bool with_derivatives) {
  const auto state = x.tail(scaled_->dimension());
  parameters_[0] = x[0];
  evaluator_.set_parameters(parameters_);
  evaluator_.choose_modes(state);
  if (with_derivatives ? evaluator_.linearise(state) : evaluator_.evaluate(state)) return true;
  for (Index i = 0; i < state.size(); ++i) {
    if (!zeros_[i] && !std::isfinite(evaluator_.rate()[i])) return false;
  }
  return true;
}

double RootFinder::newton_step() {
  sizes_ = x_.cwiseAbs();
  sizes_[0] = scaled_->width();
  sizes_.tail(scaled_->dimension()) = sizes_.tail(scaled_->dimension()).cwiseMax(scaled_->scales);
  if (scaled_->symmetry != nullptr && !scaled_->symmetry->motions().empty()) {
    for (const Index i : phase_components_) zeros_[i] = false;
    phase_components_ = model::phase_components(*scaled_, x_.tail(scaled_->dimension()));
    for (const Index i : phase_components_) zeros_[i] = true;
  }
  if (!evaluate(x_, true) || !system_.factor(evaluator_, zeros_, sizes_, row_)) return not_a_number;
  system_.correction(evaluator_.rate(), step_);
  return length(step_);
}

std::optional<Vector> RootFinder::root() const {
  if (drifts(evaluator_, scaled_->scales, phase_components_)) return std::nullopt;
  return x_ + step_;
}

bool RootFinder::move(double share) {
  for (int halvings = 0; halvings < 8; ++halvings, share /= 2) {
    trial_ = x_ + share * step_;
    if (evaluate(trial_, false)) {
      x_.swap(trial_);
      return true;
    }
  }
  return false;
}

std::optional<Vector> RootFinder::damped(const Vector& guess, int most_iterations) {
  begin(guess);
  double share = 1;
  double previous = infinity;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double size = newton_step();
    if (!std::isfinite(size)) break;
    // Far from a root of a polynomial the steps shrink too, but only by a steady ratio.
    const bool is_settled =
        size < quadratic_ratio * previous || size >= previous || iteration + 1 == most_iterations;
    if (size == 0 || (size < converged && is_settled)) return root();
    previous = size;
    // A step is good if the next one, with the same matrix, is shorter: that needs no scale for
    // the equations (Deuflhard's natural monotonicity test).
    for (share = std::min(1.0, 4 * share);; share /= 3) {
      if (share < least_damping) return std::nullopt;
      trial_ = x_ + share * step_;
      if (!evaluate(trial_, false)) continue;
      system_.correction(evaluator_.rate(), next_step_);
      if (length(next_step_) <= (1 - share / 4) * size || size < converged) break;
    }
    x_.swap(trial_);
  }
  return std::nullopt;
}

std::optional<Vector> RootFinder::deflated(const Vector& guess, std::span<const Vector> known) {
  begin(guess);
  for (int iteration = 0; iteration < undamped_iterations; ++iteration) {
    const double size = newton_step();
    if (!std::isfinite(size)) break;
    if (size < converged) return root();
    // With the factor 1 + 1/d^2 for each known root at a distance d, the step keeps its line
    // (deflation; Farrell, Birkisson and Funke, 2015).
    double pull = 0;
    for (const Vector& root : known) {
      trial_ = (x_ - root).cwiseQuotient(sizes_);
      const double d2 = trial_.squaredNorm();
      pull -= 2 * trial_.dot(step_.cwiseQuotient(sizes_)) / (d2 * (1 + d2));
    }
    const double share = std::clamp(1 / (1 - pull), -longest_move / size, longest_move / size);
    if (!move(share) || scaled_->clearance(x_.tail(scaled_->dimension())) < -1) break;
  }
  return std::nullopt;
}

std::optional<Vector> RootFinder::nearest(const Vector& guess) {
  begin(guess);
  for (int iteration = 0; iteration < undamped_iterations; ++iteration) {
    if (!std::isfinite(newton_step())) break;
    system_.tangent(next_step_);
    row_ = next_step_.cwiseQuotient(sizes_.cwiseAbs2());
    step_ -= row_.dot(step_) / row_.dot(next_step_) * next_step_;
    const double size = length(step_);
    if (size < converged) return root();
    if (!move(std::min(1.0, longest_move / 2 / size))) break;
  }
  return std::nullopt;
}

}  // namespace furca::equilibria
