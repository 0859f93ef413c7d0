#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "continuation/engine.hpp"
#include "cycles/orbit_problem.hpp"

namespace furca::cycles {

/// The error of a polished orbit's trace, as a share of its extent.
inline constexpr double polished_accuracy = 5e-6;

/// A special point of a branch, solved again on finer meshes.
template <class Kind>
struct Polished {
  std::unique_ptr<Kind> problem;  ///< on the finest
  continuation::Point point;
  Vector errors;              ///< of the parameters: mostly, their change from the mesh before
  double relative_error = 0;  ///< of the period and the orbit

  [[nodiscard]] flow::Trace trace() const {
    constexpr Index samples_per_interval = 10;
    flow::Trace result;
    problem->scheme().sample(point.x, samples_per_interval, result);
    return result;
  }
};

/// What is to be solved on each mesh: it moves the point, and gives the uncertainty of each
/// unknown; or nothing, if it fails.
using Task = std::function<std::optional<Vector>(continuation::Problem&, continuation::Point&)>;

/// Where one of the tests of `event` vanishes.
Task locating(const continuation::Event& event, Index test);

/// Anywhere nearby on the branch, which is all as good where the parameter stands still.
Task staying();
/// Where one parameter has `value`.
Task holding(Index parameter, double value);

/// `polish` for any kind of problem; `make_problem` gives a new one of that kind.
std::optional<Polished<OrbitProblem>> polish_with(
    OrbitProblem& coarse, const continuation::Point& start, const Task& task, double tolerance,
    const std::function<std::unique_ptr<OrbitProblem>()>& make_problem);

/// Does `task` on finer and finer meshes, at least two, until the parameters agree to `tolerance`
/// of their ranges or stop improving. `coarse` is left as it is; its `sibling()` takes each mesh.
template <class Kind>
std::optional<Polished<Kind>> polish(Kind& coarse, const continuation::Point& start,
                                     const Task& task, double tolerance) {
  auto done = polish_with(coarse, start, task, tolerance, [&] { return coarse.sibling(); });
  if (!done) return std::nullopt;
  return Polished<Kind>{std::unique_ptr<Kind>(static_cast<Kind*>(done->problem.release())),
                        std::move(done->point), std::move(done->errors), done->relative_error};
}

}  // namespace furca::cycles
