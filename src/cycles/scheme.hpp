#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "continuation/problem.hpp"
#include "cycles/approaches.hpp"
#include "cycles/floquet.hpp"
#include "flow/sampled_orbit.hpp"
#include "furca/options.hpp"
#include "linalg/chain.hpp"
#include "model/field.hpp"
#include "model/symmetry.hpp"

namespace furca::cycles {

/// A way to turn an orbit into unknowns and equations: collocation or multiple shooting.
///
/// The unknowns are the parameters, the logarithm of the orbit's duration, the coordinates at each
/// mesh point, any that are inside the intervals, and last the logarithm of each interval's
/// duration. Of these last only the ratios count: they are the mesh, which runs from 0 to 1.
class Scheme {
 public:
  /// `is_closed` for a cycle, whose last interval is followed by its first.
  Scheme(const model::Field& field, Vector parameter_sizes, bool is_closed);
  Scheme(const Scheme&) = delete;
  Scheme(Scheme&&) = delete;
  Scheme& operator=(const Scheme&) = delete;
  Scheme& operator=(Scheme&&) = delete;
  virtual ~Scheme() = default;

  [[nodiscard]] const model::Field& field() const { return *field_; }
  [[nodiscard]] const Vector& parameter_sizes() const { return parameter_sizes_; }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  /// Those of the last unknowns that the scheme was given.
  [[nodiscard]] const std::vector<double>& mesh() const { return mesh_; }
  [[nodiscard]] const Vector& durations() const { return durations_; }
  void read_mesh(const Vector& x);
  [[nodiscard]] Index intervals() const { return std::ssize(mesh_) - 1; }
  [[nodiscard]] Index dimension() const { return field_->dimension(); }
  [[nodiscard]] Index duration_index() const { return parameter_sizes_.size(); }
  [[nodiscard]] Index scalars() const { return parameter_sizes_.size() + 1; }
  [[nodiscard]] double duration(const Vector& x) const { return std::exp(x[duration_index()]); }

  /// The part of `x` that belongs to the mesh points, one in each column.
  [[nodiscard]] Eigen::Map<const Matrix> points(const Vector& x) const {
    return {x.data() + scalars(), dimension(), intervals() + 1};
  }
  [[nodiscard]] Eigen::Map<Matrix> points(Vector& x) const {
    return {x.data() + scalars(), dimension(), intervals() + 1};
  }
  /// The orbit's rate at each mesh point, from the last linearisation.
  [[nodiscard]] const Matrix& mesh_rates() const { return mesh_rates_; }

  /// The error aimed at anywhere on the orbit, as a share of its extent.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  void set_tolerance(double tolerance) { tolerance_ = tolerance; }

  /// At these the orbit keeps its mode, as if the surface were not there. So its equations are
  /// smooth through a grazing.
  std::vector<Approach>& held() { return held_; }

  /// Chooses a mesh for `sampled`, which is in the field's chart, and returns its unknowns.
  virtual Vector fit(const flow::SampledOrbit& sampled, const VectorView& parameters) = 0;

  /// Gives the solver each interval's map, with the parameters in units of their sizes.
  virtual bool linearise(const Vector& x) = 0;
  /// Frees what that has kept, if it is large.
  virtual void release() {}
  virtual linalg::ChainSolver& solver() { return chain_; }
  /// The solver, unless the scheme is the sparse one of a large cycle.
  linalg::Chain& chain() { return chain_; }
  /// Whether the solver is `chain`, whose intervals can be stretched one by one.
  [[nodiscard]] bool has_maps() { return &solver() == &chain_; }
  /// Whether the sparse scheme has met a cycle that only the dense one can handle.
  [[nodiscard]] virtual bool needs_dense() const { return false; }
  /// Completes a solution of the chain with the other unknowns. Its last part, the change of each
  /// interval's duration, must be there already.
  virtual void expand(double residual_share, Vector& change) = 0;

  /// Gives the unknowns inside the intervals the line between those at the mesh points.
  virtual void join_points(Vector& /*change*/) const {}

  /// Projects a change of the unknowns onto the subspace of `ties`.
  virtual void project(std::span<const model::Tie> ties, Vector& change) const;

  /// The orbit with the unknowns `x`. `detail` is the number of samples for each interval, where
  /// the scheme has a choice.
  virtual void sample(const Vector& x, Index detail, flow::SampledOrbit& sampled) = 0;

  /// The logarithms of the multipliers of the last cycle to be linearised, without the trivial one.
  virtual void multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) = 0;

  /// Estimates the error of `x`, in the units of the tolerance.
  virtual double measure_error(const Vector& x) = 0;
  /// The error of the parameters and the period, from the last measurement, as scaled numbers.
  [[nodiscard]] virtual double global_error() const = 0;
  /// The size below which Newton's corrections are noise.
  [[nodiscard]] virtual double solver_noise() const = 0;

  /// Renews the mesh if that is due, for `x` and for the `directions` at it.
  virtual continuation::Adaptation adapt(Vector& x, std::span<Vector* const> directions) = 0;

  /// A much more accurate scheme, to which `x` and `direction` are carried; null if there is none.
  [[nodiscard]] virtual std::unique_ptr<Scheme> refined(Vector& x, Vector& direction) = 0;

  /// Why the last orbit could not be evaluated or resolved, if that is known.
  [[nodiscard]] virtual std::string trouble() const = 0;

  /// A direction on `old_mesh`, roughly, on the present one, where a vector has `size` unknowns.
  [[nodiscard]] Vector carry_direction(const std::vector<double>& old_mesh, const Vector& direction,
                                       Index size) const;

  /// The work since the last call, in linearised intervals of the usual degree.
  double take_work() { return std::exchange(work_, 0); }

 protected:
  /// What each component's error is measured against, given how far each one ranges.
  static Vector error_scales(const Vector& extents);
  /// Completes `x` with the present mesh.
  void append_mesh(Vector& x);
  /// The last part of a direction on `old_mesh`, on the present one.
  [[nodiscard]] Vector carry_stretches(const std::vector<double>& old_mesh,
                                       const Vector& direction) const;

  const model::Field* field_;
  Vector parameter_sizes_;
  bool is_closed_;
  double tolerance_ = 1e-4;  // until the problem sets its own
  double work_ = 0;
  std::vector<double> mesh_;
  Vector durations_;
  Matrix mesh_rates_;
  linalg::Chain chain_;
  std::vector<Approach> held_;

 private:
  Vector mesh_source_;
};

/// A mesh of `intervals` that each hold the same amount, where the intervals of `mesh` hold
/// `amounts`.
std::vector<double> equidistribute(const std::vector<double>& mesh, const Vector& amounts,
                                   Index intervals);

/// Memory grows as the square of the variables for all schemes but the sparse one.
inline constexpr Index largest_dense_dimension = 300;

bool has_sparse_scheme(Method method, const model::Field& field);

/// A piecewise field always gets shooting, which stops at its corners. A large cycle gets the
/// sparse scheme, unless it `prefers_dense` and is small enough for that.
std::unique_ptr<Scheme> make_scheme(Method method, const model::Field& field,
                                    const Vector& parameter_sizes, bool is_closed,
                                    bool prefers_dense);

}  // namespace furca::cycles
