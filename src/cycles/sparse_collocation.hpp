#pragma once

#include <vector>

#include "cycles/collocation.hpp"
#include "linalg/krylov_chain.hpp"

namespace furca::cycles {

/// Collocation for the cycle of a large sparse model, at a cost in proportion to its size. Each
/// interval keeps the sparse factors of its equations, and only a few vectors go through them.
///
/// That needs maps that damp stiff modes, so the nodes are Radau's. Those would also damp a mode
/// that grows or turns too fast for the mesh, so the mesh resolves any such mode.
class SparseCollocation final : public Collocation {
 public:
  /// Whether `field` is large and sparse enough for it to pay, and small enough for the memory.
  static bool suits(const model::Field& field);

  SparseCollocation(const model::Field& field, const Vector& parameter_sizes,
                    Index stages = following_stages);

  bool linearise(const Vector& x) override;
  void release() override { factors_ = std::vector<double>(); }
  linalg::ChainSolver& solver() override { return solver_; }
  [[nodiscard]] bool needs_dense() const override;
  void expand(double residual_share, Vector& change) override;
  void multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  [[nodiscard]] std::unique_ptr<Collocation> with_degree(Index stages) const override;
  [[nodiscard]] Index load_count() const { return scalars() + 1; }
  /// For the group that the condenser holds: each duration times a bound on the rates of modes that
  /// grow or turn.
  Pack measure_modes(Pack durations);
  void estimate_false_damping();
  /// Takes `states`, with `width` packs for each component, through an interval, and leaves their
  /// stage values in `sides_`. `weights`, unless null, has as many packs for each load.
  void step(Index interval, const Pack* weights, Pack* states, Index width);

  linalg::KrylovChain solver_;
  const linalg::BlockLu* blocks_ = nullptr;
  std::vector<double> factors_;
  std::vector<Pack> loads_;  // for each group, the right side without the start's columns
  Matrix gaps_;              // of each interval's last stage from the next mesh point
  Tableau::Row start_slopes_{};
  std::vector<Pack> unit_weights_;
  std::vector<Pack> sides_;
  Vector stiffness_;
  double damping_noise_ = 0;
  bool is_beyond_reach_ = false;
  bool is_too_large_ = false;
};

}  // namespace furca::cycles
