#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "continuation/locate.hpp"
#include "continuation/problem.hpp"

// Pseudo-arclength continuation (Keller, 1977; Allgower and Georg, Numerical Continuation Methods,
// chapters 6, 8 and 9): predict along the curve, correct within the hyperplane across the
// prediction, and locate the zeros of test functions on the step.

namespace furca::continuation {

/// A corrector that goes further than this share of the step may have jumped to another curve.
inline constexpr double farthest_correction = 0.25;

/// A value of one unknown that is worth knowing, such as an end of the parameter's range.
struct Level {
  Index component = 0;
  double value = 0;
  /// If so, `component` is the number of something that the observer derives from the unknowns.
  bool is_derived = false;
};

/// A place on a curve where tests change sign or levels are crossed.
struct Event {
  Root root;
  std::vector<Index> tests;   ///< the problem's; the first is the one that was located
  std::vector<Index> levels;  ///< indices into those that `follow` was given

  [[nodiscard]] const Point& point() const { return *root.at.point; }
  [[nodiscard]] bool has(Index test) const { return has_any(test, test + 1); }
  /// Whether it has a test from `first` up to, but without, `last`.
  [[nodiscard]] bool has_any(Index first, Index last) const {
    return std::any_of(tests.begin(), tests.end(),
                       [=](Index test) { return test >= first && test < last; });
  }
};

/// Is told of all that is found, in order along the curve. Returning false stops the engine.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer(Observer&&) = delete;
  Observer& operator=(const Observer&) = delete;
  Observer& operator=(Observer&&) = delete;
  virtual ~Observer() = default;

  /// `step` is the length of the one that led here, and 0 at the start.
  virtual bool on_point(const Point& point, double step) = 0;
  virtual bool on_event(const Event& event) = 0;
  /// Of a point between two events of one step.
  virtual void on_point_between(const Point& /*point*/) {}
  /// For the derived levels, of a point that was the last to be inspected.
  virtual std::vector<double> derive(const Point& /*point*/) { return {}; }
  /// A shorter step will be tried.
  virtual void on_refusal(const Point& /*from*/, double /*step*/, std::string_view /*reason*/) {}
};

enum class Stop { observer, closed, step_limit, failure };

struct Outcome {
  Stop stop = Stop::failure;
  std::string reason;  ///< of a failure
};

/// Follows the curve of `problem` from `start`, which is on it and has a tangent. The observer is
/// told of `start` too. All but `start` must outlive it.
class Continuation {
 public:
  Continuation(Problem& problem, const Point& start, std::span<const Level> levels,
               Observer& observer);
  Continuation(const Continuation&) = delete;
  Continuation(Continuation&&) = delete;
  Continuation& operator=(const Continuation&) = delete;
  Continuation& operator=(Continuation&&) = delete;
  ~Continuation();

  /// Goes on from `start`, in another piece of the same curve. It still closes where it first
  /// began.
  void restart(Problem& problem, const Point& start);

  /// After Stop::step_limit, another call goes on as if there had been no pause.
  Outcome advance(int most_steps);

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

inline Outcome follow(Problem& problem, const Point& start, std::span<const Level> levels,
                      int most_steps, Observer& observer) {
  return Continuation(problem, start, levels, observer).advance(most_steps);
}

}  // namespace furca::continuation
