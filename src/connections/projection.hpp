#pragma once

#include "connections/connection.hpp"
#include "connections/saddle_tests.hpp"
#include "cycles/orbit_problem.hpp"

namespace furca::connections {

/// In any dimension: an orbit of finite duration that starts in the unstable subspace of one
/// saddle and ends in the stable subspace of another. The error falls as the square of the ends'
/// distances from the saddles. These are the projection boundary conditions of Beyn, The numerical
/// computation of connecting orbits in dynamical systems, IMA J. Numer. Anal. 10 (1990).
class Projection final : public cycles::OrbitProblem {
 public:
  /// From the saddles, as a share of the orbit's size.
  static constexpr double usual_distance = 2e-5;

  Projection(const model::ScaledSystem& scaled, Method method, Equilibrium from, Equilibrium to);

  std::unique_ptr<Discretised> refined(continuation::Point& point) override;

  /// Discretises `guide`, with both its ends drawn out or cut back to `distance` from the saddles,
  /// as a share of the orbit's size.
  Vector start_along(const flow::SampledOrbit& guide, const VectorView& parameters,
                     double distance);

  /// The same orbit with its ends at another `distance`, as a guess.
  void change_ends(continuation::Point& point, double distance);

  /// The orbit with the unknowns `x`, and its saddles as last linearised.
  Leg leg(const Vector& x);

  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] std::string_view objection() const override { return objection_; }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  bool write_boundary(const Vector& x) override;
  void add_flip_tests(continuation::Point& point);

  EquilibriumFinder finder_;
  Equilibrium from_;
  Equilibrium to_;
  std::array<std::optional<LeadingMode>, 2> modes_;  // stable and unstable, as last inspected
  std::string_view objection_;
};

/// How many parameters it takes to make `leg` a connection: 0 if it persists, as from a saddle to a
/// sink within an invariant plane; 1; or 2 for more than one.
int codimension_of(const model::ScaledSystem& scaled, const Leg& leg);

/// On a curve: the connection near `point` at which `test` vanishes. Its error is a share of the
/// ranges.
std::optional<Connection> solve_degenerate(Projection& curve, const continuation::Point& point,
                                           Index test, double tolerance);

/// Solves for the parameter `free` at which `leg` is a true connection.
std::optional<Connection> solve_projection(const model::ScaledSystem& scaled, Method method,
                                           const Leg& leg, const Vector& parameters,
                                           double tolerance, Index free = 0);

}  // namespace furca::connections
