#pragma once

#include <algorithm>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "linalg/spectrum.hpp"

namespace furca::explore {

/// The number of unstable eigenvalues or multipliers along a branch. It may change only by what the
/// listed points explain. Since some may have no sure sign, the number is known as an interval.
class UnstableCount {
 public:
  UnstableCount() = default;
  /// For a branch that must start with from `least` to `most`.
  UnstableCount(Index least, Index most) : is_open_(true), least_(least), most_(most) {}

  /// What leaves a bifurcation with `spectrum` keeps the unstable ones that are not critical there,
  /// and may have up to `critical` more, less those that are `lost` to the direction of the flow.
  static UnstableCount leaving(const linalg::Spectrum& spectrum, Index critical, Index lost = 0) {
    if (spectrum.exponents.empty()) return {};
    std::vector<Index> order(spectrum.exponents.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Index k) { return std::abs(spectrum.exponents[k].real()); });
    linalg::Spectrum others;
    for (Index place = critical; place < spectrum.size(); ++place)
      others.add(spectrum.exponents[order[place]], spectrum.error(order[place]));
    others.sort();
    return {others.unstable_count(), others.most_unstable_count() + critical - lost};
  }

  /// Where the normal form tells the side of the one that is critical.
  void settle(bool is_unstable) {
    if (is_open_) is_unstable ? ++least_ : --most_;
  }

  [[nodiscard]] bool allows_stability() const { return least_ <= 0; }

  [[nodiscard]] bool is_surely_stable() const { return is_open_ && most_ == 0; }

  /// A listed point at which up to `crossings` change sides.
  void allow(Index crossings) {
    least_ -= crossings;
    most_ += crossings;
    flips_.reset();
  }

  /// Whether a cycle with `spectrum` has an odd number of multipliers below -1 just if the last one
  /// had. One can pass from there to above 1 within a step, which the count does not show.
  bool keeps_orientation(const linalg::Spectrum& spectrum) {
    // The sign of a larger one may be that of an error.
    constexpr double largest_sure_exponent = 25;
    if (spectrum.exponents.empty() || spectrum.unstable_count() != spectrum.most_unstable_count())
      return true;
    const std::optional<bool> earlier = std::exchange(flips_, std::nullopt);
    if (spectrum.exponents[0].real() > largest_sure_exponent) return true;
    const auto is_flip = [](Complex exponent) {
      return exponent.real() > 0 && std::abs(exponent.imag()) == std::numbers::pi;
    };
    flips_ = std::ranges::count_if(spectrum.exponents, is_flip) % 2 == 1;
    return !earlier || earlier == flips_;
  }

  /// Returns whether a solution with `spectrum` can follow the last one.
  bool balances_with(const linalg::Spectrum& spectrum) {
    if (spectrum.exponents.empty()) return true;
    const Index neutral = std::ssize(spectrum.neutral);
    if (neutral != neutral_) allow(std::abs(neutral - neutral_));
    neutral_ = neutral;
    const Index least = spectrum.unstable_count();
    const Index most = spectrum.most_unstable_count();
    const bool balances = !is_open_ || (least <= most_ && most >= least_);
    const bool narrows = is_open_ && balances;
    least_ = narrows ? std::max(least, least_) : least;
    most_ = narrows ? std::min(most, most_) : most;
    is_open_ = true;
    return balances;
  }

 private:
  bool is_open_ = false;
  Index least_ = 0;
  Index most_ = 0;
  Index neutral_ = 0;
  std::optional<bool> flips_;
};

/// The second account: a branch turns back in its parameter at each fold, and only at a listed
/// point.
class Turns {
 public:
  /// A listed point at which it may turn.
  void allow() { *this = {}; }
  /// A fold, at which it must. One that goes on as before has missed another, or has left its
  /// branch.
  void fold_at(double parameter) {
    direction_ = -direction_;
    extreme_ = parameter;
  }

  /// Returns whether a solution at `parameter` can follow the last one. A move of less than `blur`
  /// has no direction.
  bool balances_with(double parameter, double blur) {
    if (std::isnan(extreme_) || (parameter - extreme_) * direction_ > 0) extreme_ = parameter;
    if (std::abs(parameter - extreme_) <= blur) return true;
    const double earlier = std::exchange(direction_, parameter > extreme_ ? 1 : -1);
    last_turn_ = std::exchange(extreme_, parameter);
    return earlier == 0;
  }

  /// Where it did not balance.
  [[nodiscard]] double last_turn() const { return last_turn_; }

 private:
  double direction_ = 0;
  double extreme_ = not_a_number;  // the furthest that it has come in that
  double last_turn_ = 0;
};

}  // namespace furca::explore
