#pragma once

#include <functional>
#include <vector>

#include "flow/ensemble.hpp"
#include "flow/recurrence.hpp"
#include "flow/stillness.hpp"
#include "search/traps.hpp"
#include "systems/facts.hpp"

namespace furca::search {

/// A revolution that has repeated this often, ever more exactly, is periodic even if it cannot be
/// solved.
inline constexpr int most_false_returns = 4;

/// Scaled: below the first size a search's errors are absolute, and beyond the second a trajectory
/// has escaped.
inline constexpr double search_floor = 3e-5;
inline constexpr double escape_size = 1e9;

enum class Outcome {
  open,
  trapped,
  rest,
  revolution,
  escape,
  breakdown,   ///< it blows up, or the field has no value ahead
  extinction,  ///< a component reaches zero in finite time, which its logarithm cannot
  pile_up,     ///< of events, within a finite time
};

/// The growth of small perturbations along a trajectory.
struct Exponent {
  double growth = 0;  ///< of their logarithm, in all
  double value = 0;   ///< per time: the largest Lyapunov exponent
  double error = 0;
  double swing = 0;  ///< the error of `growth`
};

/// One simulated trajectory, and what becomes of it.
class Trajectory final : public flow::Member {
 public:
  /// `chart` has the scaled system's scales. With `watched`, only those components count.
  Trajectory(const model::ScaledSystem& scaled, const model::Chart& chart, const Vector& start,
             double value, std::vector<Index> watched = {});

  bool on_step(const Vector& rates) override;
  bool on_jump(const Vector& before, const Vector& rates_before, const Vector& rates) override;

  /// Goes on after a revolution that was no cycle.
  void resume();
  /// Goes on after a rest that was none.
  void wake();
  /// Goes on from `state`, and measures afresh.
  void jump_to(const Vector& state);
  /// Measures the largest Lyapunov exponent across the flow from now on, and keeps the trajectory.
  void start_measuring();

  [[nodiscard]] const model::Chart& chart() const { return chart_; }
  [[nodiscard]] Vector state() const { return model::state_at(chart_, coordinates); }
  [[nodiscard]] Outcome outcome() const {
    return has_failed ? Outcome::breakdown : events.pile_up ? Outcome::pile_up : outcome_;
  }
  /// Where it is trapped: by which of its traps.
  [[nodiscard]] const Trap& trap() const { return traps->at(trap_); }
  /// Where its outcome is a revolution: that, of the watched components and forwards in time.
  [[nodiscard]] flow::SampledOrbit revolution() const;
  /// Whether its last crossing of a section nearly repeats the one before.
  [[nodiscard]] bool nearly_closes() const { return recurrence_.returns_at_once(); }
  /// Whether it has jumped ahead along a slow drift of its crossings.
  [[nodiscard]] bool has_skipped() const { return drift_heading_.size() > 0; }
  /// Whether the drift of its crossings keeps changing its direction, as it does round a torus.
  [[nodiscard]] bool goes_round() const { return drift_turns_ > most_false_returns; }
  [[nodiscard]] bool wanders() const { return recurrence_.wanders(); }
  /// Whether its last step moved it by far more than its scales in the time that it has taken.
  [[nodiscard]] bool is_racing() const;
  [[nodiscard]] int false_returns() const { return false_returns_; }
  /// Whether perturbations have grown, so that its revolutions may only shadow unstable cycles.
  [[nodiscard]] bool is_stretching() const;
  /// Otherwise, revolutions that keep proving false may be made by the integration's own error.
  [[nodiscard]] bool needs_care() const { return false_returns_ > 1 && !is_stretching(); }
  /// The least and the greatest value that each component has had.
  [[nodiscard]] std::pair<Vector, Vector> range() const;
  void forget_range() { low_ = high_ = coordinates; }

  [[nodiscard]] bool is_measuring() const { return shadow.size() > 0; }
  /// Since measuring began, or it last jumped ahead.
  [[nodiscard]] const flow::SampledOrbit& history() const { return history_; }
  /// At each sample of that: the logarithm of how much perturbations have grown.
  [[nodiscard]] const std::vector<double>& growths() const { return growths_; }
  [[nodiscard]] Exponent exponent() const;
  [[nodiscard]] int steps() const { return steps_; }

  const std::vector<Trap>* traps = nullptr;
  /// It has escaped if a scaled component is larger.
  double bound = infinity;
  /// A skip along a drift may leave the basin.
  bool may_skip = true;
  /// Asked whenever the state is looked at. If it is true, the trajectory stops, and stays open.
  std::function<bool()> is_known;

 private:
  Outcome watch_state();
  Outcome take(flow::Recurrence::News news);
  void turn_shadow_across(const Vector& rates);
  void yield_to_growth();
  void skip_drift();
  void forget_history();
  /// Of the revolution that has just returned. Nothing if no trap is near.
  std::optional<Outcome> compare_with_traps();
  void record(const Vector& at, const Vector& rates);
  bool goes_on();
  /// Whether perturbations have been seen to grow during the last revolution.
  [[nodiscard]] bool is_revolution_unstable() const;

  const model::ScaledSystem* scaled_;
  systems::Facts facts_;
  model::Chart chart_;
  std::vector<Index> watched_;
  flow::Stillness stillness_;
  flow::Recurrence recurrence_;
  flow::SampledOrbit history_;
  std::vector<double> growths_;                             // at each sample of the history
  std::optional<continuation::Signature> last_revolution_;  // of those near a trap
  Vector drift_heading_;
  Vector low_;
  Vector high_;
  Vector unitless_;
  Vector point_;
  Vector point_rates_;
  Vector earlier_point_;  // before a jump
  Vector earlier_rates_;
  Outcome outcome_ = Outcome::open;
  double least_growth_ = 0;  // since it last yielded to that
  std::size_t trap_ = 0;
  int steps_ = 0;
  int false_returns_ = 0;
  int drift_turns_ = 0;
};

/// The work of one step of one trajectory, in the unit of explore::Queue.
double step_work(const model::Field& field, bool is_stiff);

/// Integrates `trajectories`, which may be in several charts, on up to `threads` threads. Errors
/// are relative to a component, down to the scaled size `floor`. Returns the work.
double integrate(const model::ScaledSystem& scaled, const std::vector<Trajectory*>& trajectories,
                 double tolerance, double floor, int threads, const std::function<bool()>& proceed);

}  // namespace furca::search
