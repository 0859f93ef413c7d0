#pragma once

#include <deque>
#include <memory>

#include "curves/equilibrium_curve.hpp"
#include "explore/run.hpp"

namespace furca::explore {

/// A point from which a curve is to be followed.
struct CurveSeed {
  PointType type = PointType::fold;
  Vector x;  ///< the two parameters; for a bifurcation of equilibria, the state too
  double frequency = 0;
  flow::Trace cycle;
  std::optional<connections::Leg> leg;
  bool is_certain = true;  ///< false if there may be no such curve, and that is not worth a warning
};

/// The two-parameter part of a run.
struct Plane {
  /// The two ends of each range are the first levels, and the report values follow.
  static constexpr Index range_levels = 4;

  Run& run;
  const model::Frame& frame;  ///< with both parameters
  curves::Derivatives derivatives;
  std::vector<continuation::Level> levels;
  std::deque<CurveSeed> seeds;

  [[nodiscard]] bool contains(const Vector& x) const {
    return x[0] >= frame.ranges[0].low && x[0] <= frame.ranges[0].high &&
           x[1] >= frame.ranges[1].low && x[1] <= frame.ranges[1].high;
  }
  /// The known point of `type` whose fingerprint starts closest to `place`, if it is within
  /// `reach`.
  [[nodiscard]] const Landmark* landmark_near(PointType type, const Vector& place,
                                              double reach) const;
  /// Whether a level lies strictly between the parameters of `x` and of `end`.
  [[nodiscard]] bool has_level_between(const Vector& x, const Solution& end) const;
};

/// What a kind of curve adds to its problem: how its points are described, and what ends it.
class Curve {
 public:
  struct Ending {
    BranchEnd end;
    const Landmark* at = nullptr;  ///< becomes the curve's last row
  };
  struct Findings {
    std::vector<Landmark> landmarks;
    std::optional<BranchEnd> end;
  };

  Curve() = default;
  Curve(const Curve&) = delete;
  Curve(Curve&&) = delete;
  Curve& operator=(const Curve&) = delete;
  Curve& operator=(Curve&&) = delete;
  virtual ~Curve() = default;

  virtual continuation::Problem& problem() = 0;
  /// The unknowns of the seed.
  virtual Vector guess() = 0;
  /// Whether `point` is a bifurcation of the curve's type, inside the domain.
  [[nodiscard]] virtual bool admits(const continuation::Point& point) const = 0;

  virtual Solution describe(const continuation::Point& point) = 0;
  /// The points of codimension two at `event`, and the end that it brings, if any.
  virtual Findings examine(const continuation::Event& event) = 0;
  /// The point near `event` at which a parameter has the level's value, to the tolerance.
  virtual std::optional<Landmark> report(const continuation::Event& event,
                                         const continuation::Level& level) = 0;
  /// An end that `point` is close to. With `is_stuck`, the curve cannot go on anyway.
  virtual std::optional<Ending> ending(const continuation::Point& point, bool is_stuck) = 0;
};

std::unique_ptr<Curve> curve_of_equilibria(Plane& plane, const CurveSeed& seed);
std::unique_ptr<Curve> curve_of_cycles(Plane& plane, const CurveSeed& seed);
std::unique_ptr<Curve> curve_of_connections(Plane& plane, const CurveSeed& seed);

/// Follows the curve through `seed` both ways, unless it is known.
void explore_curve(Plane& plane, const CurveSeed& seed);

/// Where a point of a one-parameter diagram starts a curve; nothing if its kind has none.
/// `other` is the value of the parameter that was not varied, and `varied` says which one was.
std::optional<CurveSeed> seed_at(const Landmark& landmark, const model::Frame& frame, Index varied,
                                 double other);

/// Queues the curve of folds of cycles that leaves a Bautin point, or the homoclinic one that
/// leaves a Bogdanov-Takens point. It is found in a one-parameter diagram across the Hopf curve
/// close by, which needs no asymptotic formula to hold.
void branch_off(Plane& plane, const Landmark& landmark);

/// Follows every bifurcation of the run's diagram in the second parameter too.
void explore_plane(Run& run);

}  // namespace furca::explore
