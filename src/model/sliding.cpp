#include "model/sliding.hpp"

#include <algorithm>
#include <numbers>

#include "linalg/pseudorandom.hpp"

namespace furca::model {
namespace {

// A motion that is slower than this, in the scales, is one by rounding.
constexpr double least_motion = 1e-9;
// A component keeps its place in the phase condition while it moves this much, beside the fastest.
constexpr double lasting_share = 0.2;
// For each turn of the fastest pair, the overlap with a template is sampled so often.
constexpr int samples_per_turn = 16;
constexpr int template_iterations = 8;

/// The scaled way from a scaled vector to its image.
Vector way_to_image(const ScaledSystem& scaled, const Symmetry& symmetry, const Vector& unitless) {
  Vector way = symmetry.of(unitless) - unitless;
  scaled.remove_turns(way);
  return way;
}

/// The time in which `motion` turns `state` to overlap the most with a fixed template. That has
/// only the pairs which no other motion turns.
double time_to_template(const ScaledSystem& scaled, const Motion& motion, const Vector& state) {
  std::vector<std::pair<double, Complex>> waves;
  Range rates{infinity, 0};
  for (const auto& [i, j, rate] : motion.turns) {
    const auto turns_it = [first = i](const Motion& one) {
      return std::ranges::count(one.turns, first, &Motion::Turn::first) > 0;
    };
    if (std::ranges::count_if(scaled.symmetry->motions(), turns_it) > 1) continue;
    Pseudorandom random(static_cast<int>(i));
    // The first one counts the most, and is put on its first axis.
    const Complex weight = waves.empty() ? 2 : Complex(random.off_zero(), random.off_zero());
    waves.emplace_back(rate, weight * Complex(state[i], state[j]) / scaled.scales[i]);
    rates = {std::min(rates.low, std::abs(rate)), std::max(rates.high, std::abs(rate))};
  }
  if (waves.empty()) return 0;
  const auto overlap = [&](double time, int derivative) {
    Complex sum = 0;
    for (const auto& [rate, wave] : waves)
      sum += std::pow(Complex(0, rate), derivative) * std::polar(1.0, rate * time) * wave;
    return sum.real();
  };
  const double step = 2 * std::numbers::pi / rates.high / samples_per_turn;
  double best = 0;
  for (int k = 1; k * step * rates.low < 2 * std::numbers::pi; ++k) {
    if (overlap(k * step, 0) > overlap(best, 0)) best = k * step;
  }
  for (int k = 0; k < template_iterations && overlap(best, 2) < 0; ++k)
    best -= std::clamp(overlap(best, 1) / overlap(best, 2), -step, step);
  return best;
}

}  // namespace

Subgroup symmetries_of(const ScaledSystem& scaled, const Vector& state, double share) {
  if (scaled.symmetry == nullptr) return {};
  return scaled.symmetry->fixing(scaled.system(), state, scaled.scales, share);
}

void tie_up(const ScaledSystem& scaled, std::span<const Tie> ties, Eigen::Ref<Vector> state) {
  Vector turns = Vector::Zero(state.size());
  for (const Index i : scaled.system().angles()) {
    // An angle may be its own negative half a turn from 0.
    const double period = scaled.system().variable(i).period / (ties[i].factor == 0 ? 2 : 1);
    turns[i] = period * std::round((state[i] - ties[i].factor * state[ties[i].leader]) / period);
  }
  state -= turns;
  project(ties, state.data());
  state += turns;
}

Matrix motions_at(const ScaledSystem& scaled, const Vector& state) {
  Matrix basis(state.size(), 0);
  if (scaled.symmetry == nullptr) return basis;
  for (const Motion& motion : scaled.symmetry->motions()) {
    Vector velocity = motion.velocity_at(state).cwiseQuotient(scaled.scales);
    if (!motion.shifts.empty()) velocity.normalize();
    for (Index k = 0; k < basis.cols(); ++k) velocity -= basis.col(k).dot(velocity) * basis.col(k);
    if (!(velocity.norm() > least_motion)) continue;
    basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
    basis.rightCols(1) = velocity.normalized();
  }
  return basis;
}

std::vector<Index> phase_components(const ScaledSystem& scaled, const Vector& state,
                                    std::span<const Tie> ties, std::span<const Index> earlier) {
  Matrix motions = motions_at(scaled, state);
  std::vector<Index> held;
  for (Index k = 0; k < motions.cols(); ++k) project(ties, &motions(0, k));
  for (Index k = 0; k < motions.cols(); ++k) {
    const Vector motion = motions.col(k);
    Index fastest = 0;
    const double speed = motion.cwiseAbs().maxCoeff(&fastest);
    if (speed < std::sqrt(least_motion)) continue;
    for (const Index i : earlier) {
      if (std::abs(motion[i]) > lasting_share * speed) fastest = i;
    }
    held.push_back(ties.empty() ? fastest : ties[fastest].leader);
    for (Index later = k + 1; later < motions.cols(); ++later)
      motions.col(later) -= motions(fastest, later) / motion[fastest] * motion;
  }
  return held;
}

void turn_into_phase(const ScaledSystem& scaled, Eigen::Ref<Vector> state,
                     Eigen::Ref<Vector> change) {
  if (scaled.symmetry == nullptr) return;
  for (const Motion& motion : scaled.symmetry->motions()) {
    if (!motion.shifts.empty()) continue;
    const auto speed = [&](const Motion::Turn& turn) {
      return std::abs(turn.rate) * std::hypot(state[turn.first], state[turn.second]) /
             scaled.scales[turn.first];
    };
    const auto [i, j, rate] = std::ranges::max(motion.turns, {}, speed);
    if (state[i] == 0 || state[j] == 0) continue;
    const double time = -std::atan2(state[j], state[i]) / rate;
    state = motion.of(state, time);
    change = motion.of(change, time);
    state[j] = 0;
  }
}

Vector representative_of(const ScaledSystem& scaled, Vector state) {
  if (scaled.symmetry == nullptr) return state;
  for (const Motion& motion : scaled.symmetry->motions()) {
    const double time = motion.shifts.empty()
                            ? time_to_template(scaled, motion, state)
                            : -state[motion.shifts[0].component] / motion.shifts[0].rate;
    state = motion.of(std::move(state), time);
  }
  return state;
}

bool is_pattern(const ScaledSystem& scaled, const Subgroup& own) {
  return !own.empty() && scaled.symmetry->rotates() &&
         own.size() < scaled.symmetry->elements().size();
}

bool is_reflection(const ScaledSystem& scaled, const Symmetry& symmetry) {
  const auto is_reversed = [&](const Symmetry& other) {
    return symmetry.after(other) != other.after(symmetry);
  };
  return order_of(symmetry) == 2 && std::ranges::any_of(scaled.symmetry->generators(), is_reversed);
}

Vector least_turn_at(const ScaledSystem& scaled, const Vector& state) {
  const Vector unitless = state.cwiseQuotient(scaled.scales);
  const Symmetry* least = nullptr;
  double shortest = infinity;
  for (const Symmetry& symmetry : scaled.symmetry->elements()) {
    const double length = way_to_image(scaled, symmetry, unitless).norm();
    if (length > least_motion && length < shortest && order_of(symmetry) > 2)
      std::tie(shortest, least) = std::pair{length, &symmetry};
  }
  if (least == nullptr) return Vector::Zero(state.size());
  // Forth and back, the bend of the way cancels.
  const Vector forth = way_to_image(scaled, *least, unitless);
  Vector back(forth.size());
  for (Index i = 0; i < back.size(); ++i) back[i] = least->signs[i] * forth[least->places[i]];
  return (forth + back).normalized();
}

std::vector<Tie> nearest_mirror(const ScaledSystem& scaled, const Matrix& points) {
  const auto& elements = scaled.symmetry->elements();
  std::vector<double> misses;
  for (const Symmetry& symmetry : elements) {
    double& miss = misses.emplace_back();
    for (Index k = 0; k < points.cols(); ++k)
      miss += way_to_image(scaled, symmetry, points.col(k)).squaredNorm();
  }
  // A turn that keeps the pattern does so far better than one that moves it, and a reflection
  // misses it by at most half of the least such move.
  const double largest = std::ranges::max(misses);
  double least_move = largest;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    if (order_of(elements[k]) > 2 && misses[k] > least_motion * largest)
      least_move = std::min(least_move, misses[k]);
  }
  const Symmetry* mirror = nullptr;
  double least = least_move / 2;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    if (misses[k] < least && is_reflection(scaled, elements[k]))
      std::tie(least, mirror) = std::pair{misses[k], &elements[k]};
  }
  return mirror != nullptr ? ties_of({mirror}, points.rows()) : std::vector<Tie>();
}

Vector sizes_round_ring(const ScaledSystem& scaled, const Vector& unitless) {
  const std::vector<Index>& leaders = scaled.symmetry->leaders();
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(unitless.size());
  Eigen::ArrayXd counts = sums;
  for (Index i = 0; i < unitless.size(); ++i) {
    sums[leaders[i]] += square(unitless[i]);
    ++counts[leaders[i]];
  }
  return (sums(leaders) / counts(leaders)).sqrt();
}

}  // namespace furca::model
