#pragma once

#include "connections/connection.hpp"
#include "cycles/orbit_problem.hpp"

namespace furca::connections {

/// In any dimension: an orbit of finite duration that starts in the unstable subspace of one
/// saddle and ends in the stable subspace of another. The error falls as the square of the ends'
/// distances from the saddles.
class Projection final : public cycles::OrbitProblem {
 public:
  /// From the saddles, as a share of the orbit's size.
  static constexpr double usual_distance = 2e-5;

  Projection(const model::Frame& frame, Method method, Rest from, Rest to);

  /// Discretises `guide`, with both its ends drawn out or cut back to the scaled `distance` from
  /// the saddles.
  Vector start_along(const flow::Trace& guide, const VectorView& parameters, double distance);

  /// The orbit with the unknowns `x`, and its saddles as last linearised.
  Leg leg(const Vector& x);

  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] bool is_resolved() const override { return is_resolved_; }
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  bool write_boundary(const Vector& x, Matrix& boundary) override;

  RestFinder finder_;
  Rest from_;
  Rest to_;
  bool is_resolved_ = true;
};

/// Whether `leg` is a connection that one parameter breaks: not one that persists, as from a
/// saddle to a sink within an invariant plane.
bool has_codimension_one(const model::Frame& frame, const Leg& leg);

/// Solves for the parameter `free` at which `leg` is a true connection.
std::optional<Connection> solve_projection(const model::Frame& frame, Method method, const Leg& leg,
                                           const Vector& parameters, double tolerance,
                                           Index free = 0);

}  // namespace furca::connections
