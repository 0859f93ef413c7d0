#pragma once

#include <array>
#include <functional>
#include <list>
#include <memory>
#include <vector>

namespace furca::explore {

// All work of a diagram is a task in one queue. Its unit is about what one mesh interval of a small
// model takes to linearise. It is counted, never timed, so a result does not depend on the machine.
//
// Each rank has an allowance, which the effort scales. The first rank that has a task comes first,
// and within it the task that has had the least. A turn is a quarter of what is left, and a task
// gets no more once it has had as much as is left. So one without end cannot starve those that come
// later.

/// What work is for, the most urgent first.
enum class Rank {
  equilibria,
  roots,       ///< the search by Newton's method
  stable,      ///< cycles that are stable, or nearly so
  simulation,  ///< the search by trajectories
  unstable,
  canard,   ///< cycles from a bifurcation that are so unstable that their steps may be very costly
  faint,    ///< such that the search found, near which nothing lasts
  outside,  ///< the non-negative region
  closing,  ///< what needs all the rest
};

/// An amount of work for each rank.
class Work {
 public:
  /// What a diagram may take.
  static Work allowance(double effort);

  double& operator[](Rank rank) { return amounts_.at(static_cast<std::size_t>(rank)); }
  double operator[](Rank rank) const { return amounts_.at(static_cast<std::size_t>(rank)); }

  /// Adds `factor` times `other`.
  Work& add(const Work& other, double factor = 1);
  [[nodiscard]] double total() const;

 private:
  std::array<double, static_cast<std::size_t>(Rank::closing) + 1> amounts_{};
};

/// What a task may do before it yields, and what it has done.
struct Turn {
  /// The turn that a task gets while this much is `left`.
  static Turn of(const Work& left);

  [[nodiscard]] bool is_over(Rank rank) const { return spent[rank] >= limit[rank]; }

  Work limit;
  Work spent;
};

/// Work that can be paused and resumed.
class Task {
 public:
  Task() = default;
  Task(const Task&) = delete;
  Task(Task&&) = delete;
  Task& operator=(const Task&) = delete;
  Task& operator=(Task&&) = delete;
  virtual ~Task() = default;

  /// That of its next work.
  [[nodiscard]] virtual Rank rank() const = 0;
  /// Whether it may run on any thread beside `other`. Neither's `run` then writes anything shared.
  [[nodiscard]] virtual bool may_run_beside(const Task& /*other*/) const { return false; }
  /// Whether the `earlier` task of its batch, which has run, may have done its work. It must say
  /// the same before and after its own `run`, which is then undone by `forget`.
  [[nodiscard]] virtual bool waits_for(const Task& /*earlier*/) const { return false; }
  virtual void forget() {}

  virtual void run(Turn& turn) = 0;
  /// Publishes what `run` has found, on the queue's thread. Returns whether work remains.
  virtual bool store() = 0;
  /// Says what is left undone, since no turn will follow.
  virtual void give_up() = 0;
};

class Queue {
 public:
  /// `proceed` is asked while threads work, and may stop the queue.
  Queue(Work allowance, int threads, std::function<bool()> proceed)
      : left_(allowance), threads_(threads), proceed_(std::move(proceed)) {}

  void add(std::unique_ptr<Task> task) { waiting_.push_back({std::move(task)}); }
  /// A task for the queue's thread, which is called again as long as it returns true.
  void add(Rank rank, std::function<bool(Turn&)> run);

  /// Gives the most urgent batch its turn. Returns false if no task can have one.
  bool step();
  /// Gives `task` a turn ahead of all others, and keeps it if it has more to do.
  void run_now(std::unique_ptr<Task> task);
  /// Gives up all that waits.
  void close();

  /// Whether a task of `rank` waits, though its allowance is spent.
  [[nodiscard]] bool is_starved(Rank rank) const;
  [[nodiscard]] const Work& left() const { return left_; }
  [[nodiscard]] const Work& spent() const { return spent_; }

 private:
  struct Entry {
    std::unique_ptr<Task> task;
    Work had;
  };

  std::vector<Entry> take_batch();
  void run_batch(std::vector<Entry> batch);

  Work left_;
  Work spent_;
  int threads_;
  std::function<bool()> proceed_;
  std::list<Entry> waiting_;  // in the order of their coming
};

}  // namespace furca::explore
