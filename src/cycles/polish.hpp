#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "continuation/engine.hpp"
#include "cycles/problem.hpp"

namespace furca::cycles {

/// A special point of a branch, solved again on finer meshes.
struct Polished {
  std::unique_ptr<OrbitProblem> problem;  ///< on the finest
  continuation::Point point;
  Vector errors;              ///< of the parameters: mostly, their change from the mesh before
  double relative_error = 0;  ///< of the period and the orbit
};

/// What is to be solved on each mesh: it moves the point, and gives the uncertainty of each
/// unknown; or nothing, if it fails.
using Task = std::function<std::optional<Vector>(OrbitProblem&, continuation::Point&)>;

/// Where one of the tests of `event` vanishes.
Task locating(const continuation::Event& event, Index test);
/// Where one parameter has `value`.
Task holding(Index parameter, double value);

/// Does `task` on finer and finer meshes, at least two, until the parameters agree to `tolerance`
/// of their ranges or stop improving. `coarse` is left as it is; `make_problem` gives a new one of
/// its kind.
std::optional<Polished> polish(OrbitProblem& coarse, const continuation::Point& start,
                               const Task& task, double tolerance,
                               const std::function<std::unique_ptr<OrbitProblem>()>& make_problem);

}  // namespace furca::cycles
