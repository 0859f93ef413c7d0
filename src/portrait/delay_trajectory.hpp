#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "flow/delay_stepper.hpp"
#include "model/definition.hpp"
#include "model/delays.hpp"
#include "portrait/trajectory.hpp"

namespace furca::portrait {

/// What unfolding takes from a model with delays, and its simulation needs.
struct Past {
  std::vector<Index> components;  ///< of each lag
  Vector delays;
  flow::History::Before before;
};

/// Gives `model`, which must have delays, a clock and a variable for each lag.
Past unfold_for_simulation(model::Definition& model);

/// As Trajectory, for the system of such a model. Its state goes on with the lags.
class DelayTrajectory {
 public:
  /// `start` has no lags yet. Errors are measured against `scales`, or against larger values.
  DelayTrajectory(const model::Fields& fields, const Past& past, const Vector& start,
                  const Vector& scales);

  Trajectory::Status step(double end);
  void jump(double time, const Vector& state);

  [[nodiscard]] double time() const { return history_.end(); }
  [[nodiscard]] Vector state() const { return with_lags(present_, time()); }
  [[nodiscard]] double step_start() const { return step_start_; }
  [[nodiscard]] Vector state_at_time(double time) const;
  [[nodiscard]] Index culprit() const { return culprit_; }
  [[nodiscard]] static std::string_view failure() { return {}; }

 private:
  [[nodiscard]] Vector with_lags(const Vector& present, double time) const;
  /// A jump comes back after each sum of delays, one order smoother each time.
  void expect_kinks();

  const Past* past_;
  flow::History history_;
  flow::DelayStepper stepper_;
  Vector scales_;
  Vector present_;
  Vector step_start_state_;
  std::set<double> kinks_;
  double step_start_ = 0;
  double length_ = 0;
  Index culprit_ = 0;
};

}  // namespace furca::portrait
