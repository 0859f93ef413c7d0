#pragma once

#include <array>
#include <memory>

#include "cycles/discretised.hpp"
#include "cycles/scheme.hpp"
#include "cycles/slider.hpp"

namespace furca::cycles {

/// What cycles and connecting orbits share: a discretised orbit, whose corrections never shift it
/// along itself, with boundary conditions that the derived class gives.
class OrbitProblem : public virtual Discretised {
 public:
  void pause() override { scheme_->release(); }
  Scheme& scheme() { return *scheme_; }
  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }

  /// Lets the mesh move with `direction`, at the unknowns `x`, so that it becomes as short as it
  /// can.
  void slide(const Vector& x, Vector& direction);

  void aim_at(double tolerance) override;
  [[nodiscard]] double solver_noise() const override { return scheme_->solver_noise(); }
  [[nodiscard]] Index lasting_unknowns() const override { return 1; }

  bool linearise(const Vector& x) override;
  /// For one varied parameter.
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  [[nodiscard]] std::string trouble() const override { return scheme_->trouble(); }

 protected:
  OrbitProblem(Method method, bool is_closed) : method_(method), is_closed_(is_closed) {}

  /// Takes over from `coarse` with a much finer scheme, to which `point` is carried. Returns false
  /// if there is none.
  bool refine_from(OrbitProblem& coarse, continuation::Point& point);

  /// Discretises `sampled` in its own chart, and returns its unknowns.
  Vector fit(const flow::SampledOrbit& sampled, const VectorView& parameters, double tolerance);

  static constexpr std::string_view unresolved = "the mesh no longer resolves the orbit";

  /// Whether the mesh is still good enough for `x` to be accepted, and then given a new one.
  bool resolves(const Vector& x) {
    constexpr double worst_error = 30;  // in tolerances
    return scheme_->measure_error(x) < worst_error * scheme_->tolerance();
  }

  /// Writes the chain's boundary rows for `x`, with the parameters in units of their ranges.
  virtual bool write_boundary(const Vector& x) = 0;

  /// Factorises the last linearisation with one more row for each parameter.
  bool factor(std::span<const Vector* const> rows);
  /// To be asked for first. Newton's correction, in the null space of those rows, if they are at
  /// right angles to all slides of the mesh, as tangents are.
  void correction(Vector& correction);
  /// The change that keeps the equations, and gives 1 in one of those rows and 0 in the others.
  void direction(Index row, Vector& direction);
  /// On a fixed mesh: the response to `share` of the residual and to a right-hand side of the
  /// boundary
  /// and border rows.
  void respond(double share, const Vector& right_side, Vector& change);

  /// Renews the mesh if that is due, and the weights.
  continuation::Adaptation adapt_mesh(continuation::Point& point,
                                      std::span<Vector> earlier_tangents);
  void reweigh(const Vector& x);

  Method method_;
  bool is_closed_;
  std::unique_ptr<Scheme> scheme_;
  bool prefers_dense_ = false;
  Slider slider_;

  /// The root mean square of the orbit's distance from its centre, when the weights were set.
  double amplitude_ = 0;
  Vector centre_;
  Vector right_side_;

 private:
  [[nodiscard]] bool can_slide() const;
  /// As `respond`, with the mesh moving if that makes the change shorter by the ratio `worthwhile`.
  void respond_sliding(double share, double worthwhile, Vector& change);

  Matrix residuals_;  // of each interval's map, then of the boundary
  Vector stretches_;
  Vector target_;
  std::array<Vector, 2> free_;  // on a fixed mesh, the changes that keep the equations
};

}  // namespace furca::cycles
