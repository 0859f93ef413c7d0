#pragma once

#include <optional>

#include "cycles/condenser.hpp"
#include "cycles/floquet.hpp"
#include "cycles/piecewise.hpp"
#include "cycles/scheme.hpp"
#include "cycles/variational.hpp"

namespace furca::cycles {

/// Gauss collocation, on a mesh whose points and size follow an estimate of the error. See de Boor
/// and Swartz, Collocation at Gaussian points, SIAM J. Numer. Anal. 10 (1973); and for its use on
/// cycles, Doedel, Keller and Kernevez, Int. J. Bifurcation and Chaos 1 (1991).
class Collocation final : public Scheme {
 public:
  static constexpr Index most_intervals = 4096;

  Collocation(const model::Field& field, const Vector& parameter_sizes, bool is_closed,
              Index stages = following_stages);

  Vector fit(const flow::Trace& trace, const VectorView& parameters) override;
  bool linearise(const Vector& x, linalg::Chain& chain) override;
  void expand(double residual_share, Vector& change) const override;
  void join_points(Vector& change) const override;

  void sample(const Vector& x, Index detail, flow::Trace& trace) override;
  void multipliers(const Vector& x, const linalg::Chain& chain, Effort effort,
                   linalg::Spectrum& spectrum) override;
  double measure_error(const Vector& x) override;
  [[nodiscard]] double global_error() const override;
  [[nodiscard]] double solver_noise() const override { return chain_rounding; }
  continuation::Adaptation adapt(Vector& x, std::span<Vector* const> directions) override;
  [[nodiscard]] std::unique_ptr<Scheme> refined(Vector& x, Vector& direction) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  static constexpr double chain_rounding = 1e-12;  // of a solve through hundreds of intervals

  [[nodiscard]] Piecewise layout() const { return {tableau_, &mesh_, dimension(), scalars()}; }
  /// From the last measurement: how many intervals each present one should become.
  [[nodiscard]] Vector demand() const;
  /// The most by which one interval should be longer than its neighbour.
  [[nodiscard]] double grading() const;
  /// Carries `x` and the `directions` at it over from another mesh or degree.
  void take_over(const Piecewise& from, Vector& x, std::span<Vector* const> directions);
  /// Whether the intervals' own maps give the multipliers.
  [[nodiscard]] bool are_maps_enough(Effort effort) const;
  void store_maps(const Vector& x, Index group, linalg::Chain& chain) const;

  const Tableau* tableau_;
  Condenser condenser_;
  std::vector<Pack> responses_;

  // Each interval's duration times the two Condenser::rates: of all modes, and of the undamped
  // ones.
  Vector stiffness_;
  Vector undamped_stiffness_;
  double log_volume_ = 0;
  double volume_turnover_ = 0;  // the integral of the divergence's modulus
  Vector errors_;
  double fitted_grading_ = 1;  // the steepest when the mesh was new
  bool has_no_value_ = false;

  Floquet floquet_;
  expr::Evaluator<Pack> rate_evaluator_;
  Matrix directions_;
  std::optional<Variational> variational_;
};

}  // namespace furca::cycles
