#pragma once

#include <optional>

#include "connections/splitting.hpp"
#include "continuation/problem.hpp"

namespace furca::curves {

/// A connection in the plane: the two parameters at which the gap between two separatrices
/// vanishes.
class SplittingCurve final : public continuation::Problem {
 public:
  SplittingCurve(const model::ScaledSystem& scaled, const connections::Leg& leg,
                 const Vector& parameters);

  /// The connection at these parameters, which must be near the last ones to be accepted.
  std::optional<connections::Leg> leg(const Vector& x);

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  /// Linearises where Splitting has no slopes.
  bool take_differences(const Vector& x);

  const model::ScaledSystem* scaled_;
  std::optional<connections::Splitting> splitting_;
  Vector widths_;
  Vector x_;
  double gap_ = 0;
  Eigen::Vector2d slopes_{1, 1};  // by the scaled parameters
  Vector sloped_at_;
  bool is_smooth_ = true;
};

}  // namespace furca::curves
