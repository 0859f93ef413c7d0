#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "linalg/pseudorandom.hpp"
#include "model/definition.hpp"
#include "portrait/triggers.hpp"

namespace furca::portrait {

/// Fires the events of a model along a trajectory, as SBML Level 3 defines it: each after its
/// delay, one at a time and by priority, with all conditions looked at again after each.
class EventQueue {
 public:
  /// `model` must not use time, its events must set only variables, and it must outlive this.
  EventQueue(const model::Definition& model, Clock clock);

  /// Queues the events that fire at the start.
  void start(const Vector& state, double time = 0);

  /// The first time from `from` to `to`, within one step of the integrator, at which an event is
  /// due.
  std::optional<double> next_time(double from, double to, const Triggers::StateAt& state_at);

  /// Fires the queued events, and those that they set off. Returns why the trajectory cannot go on,
  /// if it cannot.
  std::optional<std::string> fire(double time, Vector& state);

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Compiled {
    expr::Graph graph;
    std::vector<expr::NodeId> rates;
    std::vector<expr::NodeId> conditions;
    std::vector<expr::NodeId>
        values;  // for each event, its priority, its delay and what it assigns
    std::vector<std::size_t> first_values;
  };

  struct Queued {
    std::size_t event;
    std::vector<double> values;  // as they were when its condition turned true
    double due;
  };

  /// Tells when the times of one event close in on a limit, as those of a bouncing ball do.
  class Rhythm {
   public:
    /// Returns whether they do.
    bool add(double time);

   private:
    double last_time_ = not_a_number;
    double last_gap_ = not_a_number;
    double last_ratio_ = not_a_number;
    double shrinkage_ = 1;  // of the gaps, since they began to shrink steadily
  };

  static Compiled compile(const model::Definition& model);

  void queue_changes(const Vector& state, double time);
  /// Of the first event in the queue; infinite if there is none.
  [[nodiscard]] double first_due() const;
  [[nodiscard]] double value_of(std::size_t number, const Vector& state) const;
  [[nodiscard]] std::vector<double> values_of(std::size_t event, const Vector& state) const;
  Queued take_next(const Vector& state, double time);
  [[nodiscard]] std::string title_of(std::size_t event) const;

  const model::Definition* model_;
  Compiled compiled_;
  Triggers triggers_;
  std::vector<bool> truths_;
  std::deque<Queued> queue_;
  std::vector<Rhythm> rhythms_;
  Pseudorandom random_;
  std::vector<std::string> warnings_;
  double instant_ = 0;
  std::size_t firings_in_instant_ = 0;
  bool has_priorities_ = false;
};

}  // namespace furca::portrait
