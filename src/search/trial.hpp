#pragma once

#include <optional>
#include <vector>

#include "continuation/signature.hpp"
#include "flow/ensemble.hpp"
#include "flow/recurrence.hpp"
#include "flow/stillness.hpp"
#include "model/frame.hpp"

namespace furca::search {

/// The known solutions that draw trajectories in, at one value of the parameter and in one
/// direction of time.
struct Magnets {
  std::vector<Vector> equilibria;  ///< in scaled variables
  std::vector<continuation::Signature> cycles;

  [[nodiscard]] bool is_empty() const { return equilibria.empty() && cycles.empty(); }
  /// Whether a scaled state is so close to one of the equilibria that it must end there.
  [[nodiscard]] bool hold(const model::Frame& frame, const Vector& scaled) const;
  /// Whether the lap of a trajectory is, roughly, one of the cycles.
  [[nodiscard]] bool hold(const model::Frame& frame, double parameter,
                          const flow::Trace& lap) const;
};

enum class Fate {
  open,
  captured,  ///< by one of its magnets
  rest,
  lap,
  escape,
  extinction,  ///< a component reaches zero in finite time, which its logarithm cannot
  pile_up,     ///< of events, within a finite time
};

/// The growth of small perturbations along a trajectory.
struct Exponent {
  double growth = 0;  ///< of their logarithm, in all
  double value = 0;   ///< per time: the largest Lyapunov exponent
  double error = 0;
};

/// One simulated trajectory, and what becomes of it.
class Trial final : public flow::Member {
 public:
  /// `chart` has the frame's scales. With `watched`, only those components count.
  Trial(const model::Frame& frame, const model::Chart& chart, const Vector& start, double value,
        std::vector<Index> watched = {});

  bool on_step(const Vector& rates) override;
  bool on_jump(const Vector& before, const Vector& rates_before, const Vector& rates) override;

  /// Goes on after a lap that was no cycle.
  void resume();
  /// Goes on from `state`, and measures afresh.
  void jump_to(const Vector& state);
  /// Measures the largest Lyapunov exponent from now on, and keeps the trajectory.
  void start_measuring();

  [[nodiscard]] const model::Chart& chart() const { return chart_; }
  [[nodiscard]] Vector state() const { return model::state_at(chart_, coordinates); }
  [[nodiscard]] Fate fate() const {
    return has_failed ? Fate::escape : events.pile_up ? Fate::pile_up : fate_;
  }
  /// Where its fate is a lap: that, of the watched components and forwards in time.
  [[nodiscard]] flow::Trace lap() const;
  /// Whether its last crossing of a section nearly repeats the one before.
  [[nodiscard]] bool nearly_closes() const { return recurrence_.returns_at_once(); }
  [[nodiscard]] int false_laps() const { return false_laps_; }
  /// Whether perturbations have grown, so that its laps may only shadow unstable cycles.
  [[nodiscard]] bool is_stretching() const;
  /// Otherwise, laps that keep proving false may be made by the integration's own error.
  [[nodiscard]] bool needs_care() const { return false_laps_ > 1 && !is_stretching(); }
  /// The least and the greatest value that each component has had.
  [[nodiscard]] std::pair<Vector, Vector> range() const;

  [[nodiscard]] bool is_measuring() const { return shadow.size() > 0; }
  /// Since measuring began.
  [[nodiscard]] const flow::Trace& history() const { return history_; }
  /// At each sample of that: the logarithm of how much perturbations have grown.
  [[nodiscard]] const std::vector<double>& growths() const { return growths_; }
  [[nodiscard]] Exponent exponent() const;
  [[nodiscard]] int steps() const { return steps_; }

  const Magnets* magnets = nullptr;
  /// It has escaped if a scaled component is larger.
  double bound = 0;

 private:
  Fate watch_state();
  Fate take(flow::Recurrence::News news);
  /// Returns false if the trajectory only chatters.
  bool record(const Vector& at, const Vector& rates);
  bool goes_on();
  /// Whether perturbations have been seen to grow during the last lap.
  [[nodiscard]] bool is_lap_unstable() const;

  const model::Frame* frame_;
  model::Chart chart_;
  std::vector<Index> watched_;
  flow::Stillness stillness_;
  flow::Recurrence recurrence_;
  flow::Trace history_;
  std::vector<double> growths_;  // at each sample of the history
  Vector low_;
  Vector high_;
  Vector scaled_;
  Vector point_;
  Vector point_rates_;
  Fate fate_ = Fate::open;
  int steps_ = 0;
  int false_laps_ = 0;
  bool is_invaded_ = false;  // a component that is too small to count is growing
};

/// Integrates `trials`, which may be in several charts, on up to `threads` threads. Returns the
/// steps that they tried.
double run_trials(const model::Frame& frame, const std::vector<Trial*>& trials, double tolerance,
                  double floor, int threads, const std::function<bool()>& proceed);

}  // namespace furca::search
