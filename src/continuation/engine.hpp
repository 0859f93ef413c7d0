#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "continuation/locate.hpp"
#include "continuation/problem.hpp"

namespace furca::continuation {

/// A value of one unknown that is worth knowing, such as an end of the parameter's range.
struct Level {
  Index component = 0;
  double value = 0;
};

/// A place on a curve where tests change sign or levels are crossed.
struct Event {
  Root root;
  std::vector<Index> tests;   ///< the problem's; the first is the one that was located
  std::vector<Index> levels;  ///< indices into Course::levels

  [[nodiscard]] const Point& point() const { return *root.at.point; }
  [[nodiscard]] bool has(Index test) const {
    return std::find(tests.begin(), tests.end(), test) != tests.end();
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

  virtual bool on_point(const Point& point) = 0;
  virtual bool on_event(const Event& event) = 0;
};

struct Course {
  std::vector<Level> levels;
  int most_steps = 0;
};

enum class Stop { observer, closed, step_limit, failure };

struct Outcome {
  Stop stop = Stop::failure;
  std::string trouble;  ///< what the problem knows of the cause of a failure
};

/// Follows the curve of `problem` by pseudo-arclength from `start`, which is on it and has a
/// tangent. The observer is told of `start` too.
Outcome follow(Problem& problem, const Point& start, const Course& course, Observer& observer);

}  // namespace furca::continuation
