#pragma once

#include <optional>

#include "cycles/collocation.hpp"
#include "cycles/floquet.hpp"
#include "cycles/variational.hpp"

namespace furca::cycles {

/// Collocation at Gauss's nodes, with each interval condensed to a full matrix.
class DenseCollocation final : public Collocation {
 public:
  DenseCollocation(const model::Field& field, const Vector& parameter_sizes, bool is_closed,
                   Index stages = following_stages);

  bool linearise(const Vector& x) override;
  void expand(double residual_share, Vector& change) override;
  void multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) override;

 private:
  [[nodiscard]] std::unique_ptr<Collocation> with_degree(Index stages) const override;
  /// Whether the intervals' own maps give the multipliers.
  [[nodiscard]] bool are_maps_enough(Effort effort) const;
  void store_maps(const Vector& x, Index group);

  std::vector<Pack> responses_;

  // Each interval's duration times the two Condenser::rates: of all modes, and of the undamped
  // ones.
  Vector stiffness_;
  Vector undamped_stiffness_;
  double log_volume_ = 0;
  double volume_turnover_ = 0;  // the integral of the divergence's modulus

  Floquet floquet_;
  expr::Evaluator<Pack> rate_evaluator_;
  Matrix directions_;
  std::optional<Variational> variational_;
};

}  // namespace furca::cycles
