#pragma once

#include "model/evaluator.hpp"
#include "store/solution_store.hpp"

namespace furca::analysis {

/// The derivatives of a point by each parameter of a system, of which the first is the varied one.
/// A report stays where it is put, and a bifurcation moves in that parameter.
struct Gradients {
  Vector place;   ///< empty at a report
  Vector period;  ///< empty if it has none
};

/// From the adjoint of the point's defining equations, so that the work hardly grows with the
/// number of parameters. It takes folds and Hopf points, and the folds, doublings, torus
/// bifurcations and reports of smooth cycles. Nothing for any other point, or if two meshes do not
/// agree on it.
///
/// `state` is the point's, and `parameters` have their values there.
std::optional<Gradients> adjoint_gradients(const model::Fields& fields, const Vector& scales,
                                           const Vector& parameters, const Vector& state,
                                           const store::KnownPoint& known);

}  // namespace furca::analysis
