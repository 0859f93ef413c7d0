#pragma once

#include <functional>
#include <vector>

#include "linalg/tableau.hpp"

namespace furca::flow {

/// Of the time: so close to a jump of a history, rounding could put a lag on its other side.
inline constexpr double time_blur = 64 * epsilon;

/// The past of a trajectory: a given function up to its start, then a polynomial for each step.
class History {
 public:
  /// A component at a time that is not positive.
  using Before = std::function<double(Index component, double time)>;

  History(const linalg::Tableau& tableau, Index dimension, Before before, double start = 0);

  [[nodiscard]] const linalg::Tableau& tableau() const { return *tableau_; }
  [[nodiscard]] double end() const { return end_; }
  /// At a jump, the value that it left.
  [[nodiscard]] double at(Index component, double time) const;
  /// 0 before the start.
  [[nodiscard]] double rate_at(Index component, double time) const;
  /// Where the last step's polynomial leads by `time`, from the end; 0 if there is none to go by.
  void extrapolate(double time, double* changes) const;
  /// Whether the next step goes on smoothly from the last one.
  [[nodiscard]] bool is_unbroken() const { return is_unbroken_; }

  /// A step from `start`, whose stages differ from that by the columns of `changes`.
  void add(double length, const Vector& start, const Matrix& changes);
  /// Goes back to a `time` within the last step, where the state or its rate is to jump.
  void break_at(double time);
  void forget_before(double time);
  void scale(double factor);

 private:
  struct Step {
    double start;
    double length;
  };

  [[nodiscard]] std::size_t step_at(double time) const;
  [[nodiscard]] const double* values_of(std::size_t step, Index component) const;

  const linalg::Tableau* tableau_;
  Index dimension_;
  Before before_;
  double start_;
  double end_;
  double before_scale_ = 1;
  bool is_unbroken_ = false;
  std::vector<Step> steps_;
  std::vector<double> values_;  // for each step and component: the start, then the changes
};

}  // namespace furca::flow
