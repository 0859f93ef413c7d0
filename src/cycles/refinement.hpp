#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "continuation/certificate.hpp"
#include "continuation/engine.hpp"
#include "cycles/discretised.hpp"

namespace furca::cycles {

/// The error of a refined orbit's samples, as a share of its extent.
inline constexpr double refined_accuracy = 5e-6;

/// As a share of the range: meshes that disagree by more have not found one point.
inline constexpr double unconverged_error = 1e-4;
inline constexpr continuation::Rejection unsolved{"it cannot be solved on finer meshes"};

/// A special point of a branch, solved again on finer meshes.
template <class Class>
struct Refined {
  std::unique_ptr<Class> problem;  ///< on the finest
  continuation::Point point;
  Vector errors;              ///< of the parameters: mostly, their change from the mesh before
  double relative_error = 0;  ///< of the period and the orbit
};

/// What is to be solved on each mesh: it moves the point, and gives the uncertainty of each
/// unknown; or nothing, if it fails.
using Task = std::function<std::optional<Vector>(Discretised&, continuation::Point&)>;

/// Where one of the tests of `event` vanishes.
Task locating(const continuation::Event& event, Index test);

/// Where `test` vanishes nearby, at about this `slope` along the branch; NaN if that is not known.
Task homing(Index test, double slope);

/// Where `function` of a solved point vanishes nearby.
Task meeting(std::function<double(Discretised&, const Vector& x)> function);

/// Anywhere nearby on the branch, which is all as good where the parameter stands still.
Task staying();
/// Where one parameter has `value`.
Task holding(Index parameter, double value);

/// `refine` for any class of problem.
std::optional<Refined<Discretised>> refine_any(Discretised& coarse,
                                               const continuation::Point& start, const Task& task,
                                               double tolerance);

/// Does `task` on finer and finer meshes, at least two, until the parameters agree to `tolerance`
/// of their ranges or stop improving. `coarse` is left as it is.
template <class Class>
std::optional<Refined<Class>> refine(Class& coarse, const continuation::Point& start,
                                     const Task& task, double tolerance) {
  auto done = refine_any(coarse, start, task, tolerance);
  if (!done) return std::nullopt;
  return Refined<Class>{as<Class>(std::move(done->problem)), std::move(done->point),
                        std::move(done->errors), done->relative_error};
}

}  // namespace furca::cycles
