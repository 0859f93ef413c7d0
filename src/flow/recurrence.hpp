#pragma once

#include <optional>
#include <vector>

#include "flow/sampled_orbit.hpp"

namespace furca::flow {

/// The logarithm of a scaled component that has died out, if it stays below this and falls.
inline constexpr double extinct_logarithm = -20;

/// Watches a trajectory for repeating itself, by where it crosses a Poincare section.
///
/// The section is laid across the flow at some point, and laid anew, with twice the patience, when
/// nothing has come back. Each crossing is compared with all earlier ones, and each component must
/// come back by the measure of its own extent in between. So the spikes within a burst, through
/// which the slow variable drifts, do not pass, and the whole burst does. Where the trajectory
/// jumps, each jump is a crossing, and there is no section.
class Recurrence {
 public:
  enum class News {
    none,
    returns,  ///< the last revolution nearly closes
    repeats,  ///< and it follows one of the same length, and little is left to converge
    drifts,   ///< the crossings move steadily along a line, towards `limit()`
  };

  explicit Recurrence(model::Chart chart) : sampled_(std::move(chart)) {}

  /// Takes the trajectory's next point.
  News add(double time, const Vector& point, const Vector& rates);
  /// Takes a jump from `before` to `point`.
  News add_jump(double time, const Vector& before, const Vector& rates_before, const Vector& point,
                const Vector& rates);
  /// Forgets all points, as after the trajectory was moved.
  void restart();
  /// The same, and gives up their memory.
  void release();
  /// Asks more of the revolutions that are to repeat.
  void be_stricter() { strictness_ *= 8; }

  /// After `returns` or `repeats`: the last revolution, with the components that have died out at
  /// zero.
  [[nodiscard]] SampledOrbit revolution() const;
  [[nodiscard]] double period() const { return crossings_.back().time - revolution_start().time; }
  /// After `drifts`: where Aitken's extrapolation takes the crossings.
  [[nodiscard]] const Vector& limit() const { return limit_; }
  /// After `drifts`: whether the drift slows down clearly, which that round a torus does not.
  [[nodiscard]] bool converges() const { return converges_; }
  /// Whether the last crossing nearly repeats the one before it.
  [[nodiscard]] bool returns_at_once() const { return returns_at_once_; }
  /// Whether, with that, the later half of the crossings has come a long way, as on a slow torus.
  [[nodiscard]] bool wanders() const;

 private:
  struct Crossing {
    double time = 0;
    Index place = 0;   ///< where its point begins in `places_`
    Index sample = 0;  ///< of a jump
  };

  [[nodiscard]] Eigen::Map<const Vector> point_of(const Crossing& crossing) const {
    return {&places_[crossing.place], low_.size()};
  }
  /// These two are of the trajectory since the crossing before.
  [[nodiscard]] Eigen::Map<const Vector> low_of(const Crossing& crossing) const {
    return {&places_[crossing.place + low_.size()], low_.size()};
  }
  [[nodiscard]] Eigen::Map<const Vector> high_of(const Crossing& crossing) const {
    return {&places_[crossing.place + 2 * low_.size()], low_.size()};
  }
  /// With the extents in `low_` and `high_`.
  void keep_crossing(double time, const Vector& point, Index sample = 0);
  void widen(const Vector& point);

  void renew_patience();
  /// Turns the anchor's angles to be nearest to `point`, and gives the height above the section.
  double height_of(const Vector& point);
  News take_crossing(const Vector& point);
  [[nodiscard]] bool has_jumps() const { return !sampled_.is_unbroken(); }
  void lay_section(const Vector& point, const Vector& rates);
  void add_crossing(double earlier_height);
  /// Looks for the fewest crossings that make a revolution.
  News compare_crossings();
  /// Without whole turns.
  [[nodiscard]] Vector way_between(const Crossing& from, const Crossing& to) const;
  [[nodiscard]] double way_between(const Crossing& from, const Crossing& to, Index i) const;
  /// How far two crossings are apart, by the extents in `low_` and `high_`.
  [[nodiscard]] double miss(const Crossing& from, const Crossing& to) const;
  /// Whether it is too far from the last crossing, even by the extents `low` and `high`.
  [[nodiscard]] bool is_far(const Crossing& from, const Vector& low, const Vector& high) const;
  [[nodiscard]] bool repeats(Index lag, double last_miss) const;
  bool extrapolate();
  [[nodiscard]] const Crossing& revolution_start() const { return *(crossings_.end() - 1 - lag_); }

  SampledOrbit sampled_;
  std::vector<Crossing> crossings_;
  std::vector<double> places_;
  Vector lowest_;  // over all crossings
  Vector highest_;
  Vector place_;  // scratch
  Vector pace_;
  Vector anchor_;
  Vector normal_;
  Vector low_;
  Vector high_;
  Vector limit_;
  double height_ = 0;
  double strictness_ = 1;
  Index lag_ = 1;
  Index idle_steps_ = 0;
  Index patience_ = 50;
  Index drift_crossings_ = 9;
  bool converges_ = false;
  bool returns_at_once_ = false;
};

}  // namespace furca::flow
