#include "model/motions.hpp"

#include <algorithm>
#include <set>

#include "linalg/pseudorandom.hpp"
#include "model/conserved.hpp"
#include "model/evaluator.hpp"

namespace furca::model {
namespace {

// The elimination costs the cube of their number.
constexpr Index most_motion_rates = 256;
// A symmetry may be broken only close to the origin, or far out.
constexpr double motion_decades = 3;

/// All turns and shifts that a motion may have, in one.
Motion candidates_in(const Field& field, bool may_turn) {
  const System& system = field.system();
  std::vector<bool> is_free(system.dimension());
  for (Index i = 0; i < system.dimension(); ++i) is_free[i] = !system.is_nonnegative(i);
  for (const Face& face : system.faces()) {
    for (const auto& [i, weight] : face.slope) is_free[i] = false;
  }
  Motion all;
  for (Index i = 0; i < system.dimension(); ++i) {
    if (is_free[i] && !system.has_invariant_axis(i)) all.shifts.push_back({i});
  }
  for (std::size_t k = 0; k < field.pattern().size() && may_turn; ++k) {
    const auto [i, j] = field.pattern()[k];
    if (i < j && field.mirror_images()[k] >= 0 && is_free[i] && is_free[j] &&
        system.variable(i).period + system.variable(j).period == 0)
      all.turns.push_back({i, j});
  }
  return all;
}

/// A random mixture of the equations for the rates of `all`: its turns, and then its shifts.
class DefectSampler {
 public:
  DefectSampler(const Field& field, const Motion& all, Vector scales, Range range)
      : evaluator_(field), all_(&all), scales_(std::move(scales)), range_(range) {}

  void operator()(Vector& terms, Vector& errors) {
    const System& system = evaluator_.field().system();
    const double size = std::pow(10.0, 1 - motion_decades * random_.next());
    const Vector x = Vector::NullaryExpr(scales_.size(), [&](Index i) {
      const auto [low, high] = system.variable(i).domain;
      const double value = size * scales_[i] * random_.off_zero();
      return std::isfinite(high - low) ? random_.between(low, high)
             : std::isfinite(low) || system.is_nonnegative(i)
                 ? std::max(low, 0.0) + std::abs(value)
                 : std::min(value, high - std::abs(value));
    });
    evaluator_.set_parameters(
        Vector::Constant(system.parameter_count(), random_.between(range_.low, range_.high)));
    if (!evaluator_.linearise(x)) {
      terms.setConstant(not_a_number);
      return;
    }
    const Rounding& rounding = evaluator_.sample_rounding(x);
    const Vector mixture =
        Vector::NullaryExpr(x.size(), [&](Index i) { return random_.off_zero() / scales_[i]; });
    Vector slopes = Vector::Zero(x.size());
    Vector blurs = slopes;
    Index k = 0;
    for (const auto& [i, j] : evaluator_.field().pattern()) {
      slopes[j] += mixture[i] * evaluator_.entries()[k];
      blurs[j] += std::abs(mixture[i]) *
                  (std::abs(rounding.entries[k]) + epsilon * std::abs(evaluator_.entries()[k]));
      ++k;
    }
    const Vector& rate = evaluator_.rate();
    const Vector rate_blurs = rounding.rate.cwiseAbs() + epsilon * rate.cwiseAbs();
    k = 0;
    for (const auto& [i, j, unknown] : all_->turns) {
      terms[k] = slopes[j] * x[i] - slopes[i] * x[j] - mixture[j] * rate[i] + mixture[i] * rate[j];
      errors[k++] = blurs[j] * std::abs(x[i]) + blurs[i] * std::abs(x[j]) +
                    std::abs(mixture[j]) * rate_blurs[i] + std::abs(mixture[i]) * rate_blurs[j];
    }
    for (const auto& [i, unknown] : all_->shifts) {
      terms[k] = slopes[i];
      errors[k++] = blurs[i];
    }
  }

 private:
  FieldEvaluator evaluator_;
  const Motion* all_;
  Vector scales_;
  Range range_;
  Pseudorandom random_;
};

/// They do if no component is turned towards two others, or turned and shifted.
bool commute(const std::vector<Motion>& motions) {
  std::set<std::pair<Index, Index>> roles;
  for (const Motion& motion : motions) {
    for (const auto& [i, j, rate] : motion.turns) roles.insert({{i, j}, {j, i}});
    for (const auto& [i, rate] : motion.shifts) roles.emplace(i, i);
  }
  return std::ranges::adjacent_find(roles, {}, &std::pair<Index, Index>::first) == roles.end();
}

}  // namespace

Vector Motion::of(Vector state, double time) const {
  for (const auto& [i, j, rate] : turns) {
    const Complex turned = std::polar(1.0, rate * time) * Complex(state[i], state[j]);
    state[i] = turned.real();
    state[j] = turned.imag();
  }
  for (const auto& [i, rate] : shifts) state[i] += rate * time;
  return state;
}

Vector Motion::velocity_at(const VectorView& state) const {
  Vector velocity = Vector::Zero(state.size());
  for (const auto& [i, j, rate] : turns) {
    velocity[i] = -rate * state[j];
    velocity[j] = rate * state[i];
  }
  for (const auto& [i, rate] : shifts) velocity[i] = rate;
  return velocity;
}

std::vector<Motion> motions_of(const Fields& fields, const Vector& scales, Range range,
                               bool may_turn) {
  const System& system = fields.system();
  if (system.surface_count() > 0 || system.has_phase()) return {};
  const Motion all = candidates_in(fields.plain(), may_turn);
  const Index turns = std::ssize(all.turns);
  const Index count = turns + std::ssize(all.shifts);
  if ((turns == 0 && count < 2) || count > most_motion_rates) return {};
  // Shifts come first, and of those the earliest.
  const Vector preference = Vector::NullaryExpr(
      count, [&](Index k) { return static_cast<double>((k < turns ? count : 2 * count) - k); });
  std::vector<Motion> motions;
  for (const auto& [own, rates] :
       find_conservations(DefectSampler(fields.plain(), all, scales, range), preference)) {
    Motion motion;
    if (own >= turns) motion.shifts.push_back({all.shifts[own - turns].component, 1});
    for (Index k = 0; k < count; ++k) {
      if (rates[k] == 0) continue;
      if (k < turns) motion.turns.push_back({all.turns[k].first, all.turns[k].second, rates[k]});
      if (k >= turns && k != own)
        motion.shifts.push_back({all.shifts[k - turns].component, rates[k]});
    }
    // A variable on which nothing depends is no symmetry to speak of.
    if (motion.shifts.size() > 1 || !motion.turns.empty()) motions.push_back(std::move(motion));
  }
  if (!commute(motions)) motions.clear();
  return motions;
}

}  // namespace furca::model
