#include "search/box.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "linalg/pseudorandom.hpp"
#include "search/scales.hpp"

namespace furca::search {
namespace {

// In scales: a branch or a transient that goes further says nothing of where to look.
constexpr double farthest_side = 30;
// Amounts that start at zero matter over many orders of magnitude, down to this share of the box.
constexpr double smallest_amount = 1e-4;

/// The roots of the primes give an even additive sequence in any dimension (Richtmyer's).
Vector even_strides(Index n) {
  std::vector<int> primes;
  for (int number = 2; std::ssize(primes) < n; ++number) {
    if (std::ranges::none_of(primes, [=](int prime) { return number % prime == 0; }))
      primes.push_back(number);
  }
  return Vector::NullaryExpr(n, [&](Index i) { return std::sqrt(primes[i]); });
}

/// Makes the `shares` of each profile a level and two waves, which are mostly long.
void smooth_profiles(const model::System& system, int number, Vector& shares) {
  constexpr double most_half_waves = 8;
  std::map<std::size_t, double> levels;
  for (Index i = 0; i < shares.size(); ++i) {
    const model::Variable& variable = system.variable(i);
    if (!variable.profile) continue;
    const double level = levels.try_emplace(*variable.profile, shares[i]).first->second;
    Pseudorandom random(number + static_cast<int>(*variable.profile));
    const auto wave = [&] {
      const double half_waves = std::pow(most_half_waves, random.next());
      return std::cos(std::numbers::pi * (half_waves * variable.place + 2 * random.next()));
    };
    const double first = wave();
    shares[i] = level + std::min(level, 1 - level) * (first + wave()) / 2;
  }
}

}  // namespace

Box::Box(const model::ScaledSystem& scaled, const store::SolutionStore& store,
         const std::vector<Pilot>& pilots, double parameter)
    : scaled_(&scaled),
      inside_(initial_state(scaled, parameter)),
      strides_(even_strides(scaled.dimension())) {
  least_seen_ = most_seen_ = inside_;
  Vector sum = inside_;
  double count = 1;
  for (const Pilot& pilot : pilots) {
    if (pilot.is_lost()) continue;
    see(scaled.system().state_of(pilot.low));
    see(scaled.system().state_of(pilot.high));
    const Vector last = scaled.system().state_of(pilot.last);
    if (!scaled.holds(last)) continue;
    sum += last;
    ++count;
  }
  inside_ = (inside_ + sum / count) / 2;
  for (const store::KnownBranch& known : store.branches()) {
    for (const store::Signature& signature : known.interpolant.points()) {
      const Vector state = signature.centre().cwiseProduct(scaled.scales);
      if (!scaled.is_outside(state)) see(state);
    }
  }
  lay_out();
}

void Box::include(const Vector& state) {
  see(state);
  lay_out();
}

void Box::see(const Vector& state) {
  const Vector bound = farthest_side * scaled_->scales;
  least_seen_ = least_seen_.cwiseMin(state.cwiseMax(-bound));
  most_seen_ = most_seen_.cwiseMax(state.cwiseMin(bound));
}

void Box::lay_out() {
  const model::System& system = scaled_->system();
  low_ = high_ = inside_;
  for (Index i = 0; i < low_.size(); ++i) {
    const Range domain = system.variable(i).domain;
    const bool is_mirrored = system.is_mirrored(i);
    if (is_mirrored) {
      most_seen_[i] = std::max(most_seen_[i], -least_seen_[i]);
      least_seen_[i] = -most_seen_[i];
    }
    const double margin = std::max(most_seen_[i] - least_seen_[i], scaled_->scales[i]);
    const bool stays_positive = system.is_nonnegative(i) || (system.has_invariant_axis(i) &&
                                                             least_seen_[i] >= 0 && !is_mirrored);
    low_[i] = std::isfinite(domain.low) ? domain.low
              : stays_positive          ? 0
                                        : std::min(least_seen_[i], domain.high) - margin;
    high_[i] = std::isfinite(domain.high) ? domain.high : std::max(most_seen_[i], low_[i]) + margin;
  }
  for (const Index i : system.angles()) {
    low_[i] = system.variable(i).turn_start;
    high_[i] = low_[i] + system.variable(i).period;
    inside_[i] = (low_[i] + high_[i]) / 2;
  }
}

Vector Box::free_sample(int number) const {
  Vector share =
      (0.5 + (number + 1) * strides_.array()).unaryExpr([](double x) { return x - std::floor(x); });
  smooth_profiles(scaled_->system(), number, share);
  Vector state = low_ + share.cwiseProduct(high_ - low_);
  // One in three looks at smaller sizes: of amounts, and of the way from the inside.
  const double closeness = std::pow(smallest_amount, Pseudorandom(number).next() / 2);
  if (number % 3 != 2) return state;
  for (const Index i : scaled_->system().lengths()) {
    state[i] = low_[i] == 0 ? std::pow(smallest_amount, share[i]) * high_[i]
                            : std::lerp(inside_[i], state[i], closeness);
  }
  return state;
}

Vector Box::inner_sample(int number) const {
  const Vector state = free_sample(number);
  double share = 1;
  for (const auto* faces : {&scaled_->system().faces(), &scaled_->system().region()}) {
    for (const model::Face& face : *faces) {
      const double there = scaled_->clearance(face, state);
      const double here = std::max(0.0, scaled_->clearance(face, inside_));
      if (there < 0) share = std::min(share, here / (here - there));
    }
  }
  // What a face stops is spread over the way there.
  if (share < 1) share *= std::sqrt(Pseudorandom(number).next());
  return inside_ + share * (state - inside_);
}

Vector Box::reachable_sample(int number, double parameter) const {
  Vector state = inner_sample(number);
  // One in five looks further out where the domain is open, since nothing may have led there yet.
  const double remoteness = std::pow(farthest_side, Pseudorandom(number).next());
  for (const Index i : scaled_->system().lengths()) {
    if (number % 5 != 1) break;
    Vector far = state;
    far[i] = std::lerp(inside_[i], state[i], remoteness);
    if ((far[i] > 0 || low_[i] != 0) && scaled_->holds(far) && !scaled_->is_outside(far))
      state = far;
  }
  const Vector positive = (least_seen_.array() >= 0).select(state.cwiseAbs(), state);
  const bool is_behind = positive != state && scaled_->holds(positive) &&
                         scaled_->system().has_pole_between(state, positive, parameter);
  return is_behind ? positive : state;
}

Vector Box::sample(int number) const {
  Vector state = number % 4 == 0 ? free_sample(number) : inner_sample(number);
  // A few look beyond the non-negative region, which gets little work.
  for (Index i = 0; i < state.size() && number % 4 == 0; ++i) {
    const model::System& system = scaled_->system();
    if (low_[i] == 0 && system.variable(i).domain.low < 0 && !system.has_invariant_axis(i))
      state[i] = std::max(system.variable(i).domain.low, 2 * state[i] - high_[i]);
  }
  if (number % 2 == 0) return state;
  // Some of the components are put at zero, or else on the lower face.
  Pseudorandom random(number);
  for (Index i = 0; i < state.size(); ++i) {
    if (random.next() < 0.5) state[i] = std::clamp(0.0, low_[i], high_[i]);
  }
  return state;
}

double Box::excess(const Vector& state) const {
  Vector excesses = (low_ - state).cwiseMax(state - high_).cwiseQuotient(high_ - low_);
  // However often an angle has gone round, it is within its turn.
  for (const Index i : scaled_->system().angles()) excesses[i] = 0;
  return excesses.maxCoeff();
}

SearchRecord Box::record(const model::Definition& definition) const {
  const model::System& system = scaled_->system();
  SearchRecord record{std::vector<Range>(definition.variables.size()), true};
  std::vector<bool> is_in_state(record.box.size());
  for (Index i = 0; i < low_.size(); ++i) {
    const auto [origin, sign] = system.placement(i);
    const auto [low, high] = std::minmax({origin + sign * low_[i], origin + sign * high_[i]});
    record.box[system.number_of(i)] = {low, high};
    is_in_state[system.number_of(i)] = true;
  }
  for (std::size_t j = 0; j < record.box.size(); ++j) {
    const auto& carrier = definition.variables[j].carrier;
    if (!carrier) continue;
    const auto [low, high] = std::minmax({carrier->factor * record.box[carrier->angle].low,
                                          carrier->factor * record.box[carrier->angle].high});
    record.box[j] = {record.box[j].low + low, record.box[j].high + high};
  }
  record.box_is_domain = std::ranges::all_of(system.lengths(), [&](Index i) {
    return std::isfinite(system.variable(i).domain.high - system.variable(i).domain.low);
  });
  // A variable that a total determines ranges as far as the others let it.
  const std::vector<Range> free = record.box;
  for (const ConservedTotal& total : system.totals()) {
    Range span{total.value, total.value};
    std::size_t dependent = 0;
    for (std::size_t i = 0; i < free.size(); ++i) {
      if (total.weights[i] == 0) continue;
      if (!is_in_state[i] && total.weights[i] == 1) dependent = i;
      span.low -= std::max(total.weights[i] * free[i].low, total.weights[i] * free[i].high);
      span.high -= std::min(total.weights[i] * free[i].low, total.weights[i] * free[i].high);
    }
    const Range domain = definition.variables[dependent].domain;
    record.box[dependent] = {std::max(span.low, domain.low), std::min(span.high, domain.high)};
  }
  return record;
}

}  // namespace furca::search
