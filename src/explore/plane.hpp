#pragma once

#include "curves/equilibrium_curve.hpp"
#include "explore/explorer.hpp"

namespace furca::explore {

/// What the curves of a diagram in two parameters share.
struct Plane {
  const Settings& settings;  ///< with both parameters
  curves::Derivatives derivatives;
};

/// A point from which a curve is to be followed.
struct CurveStart {
  PointType type = PointType::fold;
  Vector x;  ///< the two parameters; for a bifurcation of equilibria, the state too
  double frequency = 0;
  double cosine = not_a_number;  ///< see cycles::Critical
  flow::SampledOrbit cycle;
  std::optional<connections::Leg> leg;
  bool is_certain = true;  ///< false if there may be no such curve, and that is not worth a warning
  continuation::Level level;  ///< of a curve of reports
  std::string condition;      ///< the same in words
};

/// As shares of the ranges, and of an orbit's extent: a curve has as good as reached a connection
/// once its parameters move by less than the first, and its orbit passes a saddle within the
/// second.
inline constexpr double settled_parameters = 2e-3;
inline constexpr double close_passage = 1e-2;

/// A curve of bifurcations, as the follower sees it.
class Curve : public BranchType {
 public:
  explicit Curve(const Context& context) : BranchType(context, "following curves") {}

  /// The unknowns of the start.
  virtual Vector guess() = 0;
  /// Whether `point` is a bifurcation of the curve's type, inside the domain.
  [[nodiscard]] virtual bool admits(const continuation::Point& point) const = 0;
  /// Where tangents come from difference quotients, makes those as accurate as they can be.
  virtual void sharpen_tangents() {}

 protected:
  /// The known point of `type` that is closest to the place of `point`, if it is within `reach`.
  [[nodiscard]] const store::KnownPoint* point_near(PointType type,
                                                    const continuation::Point& point,
                                                    double reach) const;
  /// The end at `known`, which becomes the last row; no end yet while a level lies before it.
  StepResult ending_at(const store::KnownPoint& known, const continuation::Point& point,
                       std::optional<double> period, bool is_stuck);
};

std::unique_ptr<Curve> curve_of_equilibria(const Context& context, const Plane& plane,
                                           const CurveStart& start);
std::unique_ptr<Curve> curve_of_cycles(const Context& context, const Plane& plane,
                                       const CurveStart& start);
std::unique_ptr<Curve> curve_of_connections(const Context& context, const Plane& plane,
                                            const CurveStart& start);

/// The curve of its type.
std::unique_ptr<Curve> curve_from(const Context& context, const Plane& plane, CurveStart start);

Seed curve_seed(const Plane& plane, CurveStart start);

/// Where a point of a one-parameter diagram starts a curve; nothing if its kind has none.
/// `other` is the value of the parameter that was not varied, and `varied` says which one was.
std::optional<CurveStart> start_at(const store::KnownPoint& known,
                                   const model::ScaledSystem& scaled, Index varied, double other);

/// Queues the curves that leave a point of codimension two on other orbits than its own, such as
/// the folds of cycles at a Bautin point. Each is found in a one-parameter diagram across the curve
/// at which those orbits are born, which needs no asymptotic formula to hold.
void branch_off(Explorer& explorer, const Plane& plane, const store::KnownPoint& known);

}  // namespace furca::explore
