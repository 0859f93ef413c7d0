#pragma once

#include "cycles/condenser.hpp"
#include "cycles/piecewise.hpp"
#include "cycles/scheme.hpp"

namespace furca::cycles {

/// Collocation, on a mesh whose points and size follow an estimate of the error. See de Boor
/// and Swartz, Collocation at Gaussian points, SIAM J. Numer. Anal. 10 (1973); and for its use on
/// cycles, Doedel, Keller and Kernevez, Int. J. Bifurcation and Chaos 1 (1991).
class Collocation : public Scheme {
 public:
  static constexpr Index most_intervals = 4096;

  Vector fit(const flow::SampledOrbit& sampled, const VectorView& parameters) final;
  void join_points(Vector& change) const final;
  void project(std::span<const model::Tie> ties, Vector& change) const final;
  void sample(const Vector& x, Index detail, flow::SampledOrbit& sampled) final;
  double measure_error(const Vector& x) final;
  [[nodiscard]] double global_error() const final;
  [[nodiscard]] double solver_noise() const final { return chain_rounding; }
  continuation::Adaptation adapt(Vector& x, std::span<Vector* const> directions) final;
  [[nodiscard]] std::unique_ptr<Scheme> refined(Vector& x, Vector& direction) final;
  [[nodiscard]] std::string trouble() const override;

 protected:
  Collocation(const model::Field& field, const Vector& parameter_sizes, bool is_closed,
              const Tableau& tableau);

  /// A scheme of the same kind, without a mesh.
  [[nodiscard]] virtual std::unique_ptr<Collocation> with_degree(Index stages) const = 0;

  [[nodiscard]] Piecewise layout() const { return {tableau_, &mesh_, dimension(), scalars()}; }
  void begin_linearising(const Vector& x);
  /// Gives the condenser a group of intervals, notes their rates, and returns their durations. The
  /// groups must come in order.
  Pack load_group(const Vector& x, Index group);

  const Tableau* tableau_;
  Condenser condenser_;
  bool has_no_value_ = false;
  /// Where the mesh must also resolve modes: the most by which each interval damps one that it
  /// should not, as a logarithm. A new mesh empties it.
  Vector false_damping_;
  static constexpr double damping_share = 0.02;  ///< of the tolerance, that this may be

 private:
  static constexpr double chain_rounding = 1e-12;  // of a solve through hundreds of intervals

  /// From the last measurement: how many intervals each present one should become.
  [[nodiscard]] Vector demand() const;
  /// The most by which one interval should be longer than its neighbour.
  [[nodiscard]] double grading() const;
  /// Carries `x` and the `directions` at it over from another mesh or degree.
  void take_over(const Piecewise& from, Vector& x, std::span<Vector* const> directions);

  Tableau::Row first_slopes_;
  Vector errors_;
  double fitted_grading_ = 1;  // the steepest when the mesh was new
};

}  // namespace furca::cycles
