#pragma once

#include "flow/trace.hpp"
#include "furca/diagram.hpp"
#include "model/frame.hpp"

namespace furca::cycles {

/// A cycle's scaled parameters and the logarithm of its period; then for each component its mean,
/// its standard deviation, and the area that it sweeps with the next, which tells which one leads.
/// `scaled` is the cycle in the linear chart of the frame's scales.
void compute_fingerprint(const model::Frame& frame, const VectorView& parameters,
                         const flow::Trace& scaled, Vector& fingerprint);

/// The fingerprint that cycles tend to as they shrink onto `state`.
Vector fingerprint_of_rest(const model::Frame& frame, const VectorView& parameters,
                           const VectorView& state, double period);

/// The largest standard deviation in a fingerprint.
double spread_of(const model::Frame& frame, const Vector& fingerprint);
/// The mean state in a fingerprint.
Vector mean_of(const model::Frame& frame, const Vector& fingerprint);

/// The chart that suits a cycle: logarithmic in each component that comes close to a zero
/// that it cannot cross. It stays the cycle's own unless there is a clear reason to change.
model::Chart suitable_chart(const model::Frame& frame, const flow::Trace& cycle,
                            const VectorView& parameters);

/// Computes all variables and observables along orbits.
class Quantities {
 public:
  explicit Quantities(const model::Field& field);

  /// Sets the values, `min` and `max` of `solution` from `trace`, which is in the field's chart.
  void describe(const flow::Trace& trace, const VectorView& parameters, Solution& solution);
  /// Of the last trace to be described, with about `rows` of its samples.
  [[nodiscard]] Orbit orbit(const flow::Trace& trace, Index rows) const;

  [[nodiscard]] const model::Field& field() const { return *field_; }

 private:
  const model::Field* field_;
  expr::Evaluator<expr::Pack> evaluator_;
  RowMajorMatrix values_;  // a row for each quantity
};

}  // namespace furca::cycles
