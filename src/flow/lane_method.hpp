#pragma once

#include <vector>

#include "linalg/algebra.hpp"
#include "linalg/pack.hpp"

namespace furca::flow {

/// One step of a trajectory in each vector lane. Each member has a pack for each coordinate.
struct LaneStep {
  explicit LaneStep(Index dimension)
      : start(dimension), end(dimension), errors(dimension), slopes(dimension) {}

  std::vector<Pack> start;
  std::vector<Pack> end;
  std::vector<Pack> errors;
  std::vector<Pack> slopes;  ///< the change at the end, in a time of the step's length
  Pack length{};             ///< negative to go backwards in time
  Pack stiffness{};          ///< about the length times the largest modulus of an eigenvalue
};

/// A one-step method that does the same work in all lanes.
class LaneMethod {
 public:
  LaneMethod() = default;
  LaneMethod(const LaneMethod&) = delete;
  LaneMethod(LaneMethod&&) = delete;
  LaneMethod& operator=(const LaneMethod&) = delete;
  LaneMethod& operator=(LaneMethod&&) = delete;
  virtual ~LaneMethod() = default;

  /// No step ends below `lower_bounds`, nor is the field evaluated there.
  virtual void set_lane(Index lane, double parameter, const Vector& lower_bounds) = 0;
  /// Evaluates the field at the step's start.
  virtual void begin(const LaneStep& step) = 0;
  /// After `begin`: about the inverse of the shortest time over which anything changes.
  [[nodiscard]] virtual Pack fastest_rate(const LaneStep& step) const = 0;
  /// Completes the step, which now has its length.
  virtual void finish(LaneStep& step) = 0;
};

}  // namespace furca::flow
