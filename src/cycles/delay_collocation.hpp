#pragma once

#include <memory>

#include "cycles/collocation.hpp"
#include "cycles/delay_multipliers.hpp"
#include "linalg/causal_chain.hpp"
#include "model/evaluator.hpp"

namespace furca::cycles {

/// Collocation for a cycle with delays, whose lags are read from its own polynomials (Engelborghs,
/// Luzyanina, in 't Hout and Roose, SIAM J. Sci. Comput. 22, 2001).
///
/// A lag falls between the nodes, so the mesh points are no more accurate than the rest. Hence the
/// degree is high throughout, and the nodes are Radau's, which damp stiff modes.
class DelayCollocation final : public Collocation {
 public:
  DelayCollocation(const model::Field& field, const Vector& parameter_sizes);

  bool linearise(const Vector& x) override;
  linalg::ChainSolver& solver() override { return solver_; }
  void expand(double residual_share, Vector& change) override;
  void multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) override;

 private:
  [[nodiscard]] std::unique_ptr<Collocation> with_degree(Index stages) const override;
  /// Sets the value and the rate of each lag at a `place` of the mesh within `interval`, and where
  /// they come from.
  void look_back(const Vector& x, Index interval, double place);
  bool linearise_stage(const Vector& x, Index interval, Index stage);
  /// From the last linearisation of the field: about the most that a mode can grow or turn in
  /// `duration`, or 0 if that is little.
  [[nodiscard]] double liveliness(double duration) const;

  linalg::CausalChain solver_;
  model::FieldEvaluator evaluator_;  // of the unfolded field
  DelayMultipliers multipliers_;
  Matrix delays_;
  Vector turns_;
  Vector unfolded_state_;
  Vector lag_rates_;
  std::vector<linalg::CausalChain::Link> sources_;
  Matrix equations_;
  Vector liveliness_;
};

}  // namespace furca::cycles
