#pragma once

#include "cycles/floquet.hpp"
#include "cycles/scheme.hpp"
#include "flow/integrator.hpp"

namespace furca::cycles {

/// Multiple shooting: each interval is integrated by CVODES, with forward sensitivities. The mesh
/// keeps the growth of errors across each interval moderate. See Ascher, Mattheij and Russell,
/// Numerical Solution of Boundary Value Problems for Ordinary Differential Equations, chapter 4.
class Shooting final : public Scheme {
 public:
  static constexpr Index most_intervals = 1024;

  Shooting(const model::Field& field, const Vector& parameter_sizes, bool is_closed);

  Vector fit(const flow::SampledOrbit& sampled, const VectorView& parameters) override;
  bool linearise(const Vector& x) override;
  void expand(double /*residual_share*/, Vector& /*change*/) override {}

  void sample(const Vector& x, Index detail, flow::SampledOrbit& sampled) override;
  void multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) override;
  double measure_error(const Vector& /*x*/) override { return tolerance_; }
  [[nodiscard]] double global_error() const override { return error_in_steps * step_tolerance(); }
  [[nodiscard]] double solver_noise() const override { return noise_in_steps * step_tolerance(); }
  continuation::Adaptation adapt(Vector& x, std::span<Vector* const> directions) override;
  [[nodiscard]] std::unique_ptr<Scheme> refined(Vector& x, Vector& direction) override;
  [[nodiscard]] std::string trouble() const override { return trouble_; }

 private:
  // In tolerances of one step: what an orbit's steps add up to, and how much that varies with them.
  static constexpr double error_in_steps = 30;
  static constexpr double noise_in_steps = 100;

  [[nodiscard]] double step_tolerance() const;
  /// Integrates one interval, and adds it to `sampled`.
  bool shoot(flow::Integrator& integrator, const Vector& x, Index interval,
             flow::SampledOrbit& sampled);
  /// Holds the surfaces that are due at `time`, of an orbit of this `period`. Returns when that
  /// changes.
  double hold_surfaces(flow::Integrator& integrator, double time, double period) const;
  /// How many intervals each step of `sampled` is worth.
  Vector demand(const flow::SampledOrbit& sampled, const VectorView& parameters);

  flow::Integrator integrator_;
  flow::Integrator tracer_;  // without sensitivities
  model::FieldEvaluator evaluator_;
  Vector error_scales_;
  Vector linearised_at_;
  flow::SampledOrbit sampled_;
  double growth_ = 0;         // the logarithm of the largest of the intervals' maps
  double fitted_growth_ = 0;  // the same when the mesh was new
  int adaptations_ = 0;
  double log_volume_ = 0;
  Floquet floquet_;
  std::string trouble_;
};

}  // namespace furca::cycles
