#include <utility>

#include "connections/projection.hpp"
#include "curves/splitting_curve.hpp"
#include "explore/connection_points.hpp"
#include "explore/plane.hpp"

namespace furca::explore {
namespace {

using connections::Leg;
using continuation::Point;

class OfConnections final : public Curve {
 public:
  OfConnections(Plane& plane, const CurveSeed& seed, const Leg& leg)
      : plane_(plane), type_(seed.type), leg_(leg), guess_(seed.x) {
    if (plane.frame.dimension() == 2) {
      splitting_ = std::make_unique<curves::SplittingCurve>(plane.frame, leg, seed.x);
    } else {
      projection_ = std::make_unique<connections::Projection>(
          plane.frame, plane.run.options().method, leg.from, leg.to);
      guess_ = projection_->start_along(leg.guide, seed.x, connections::Projection::usual_distance);
    }
  }

  continuation::Problem& problem() override {
    if (splitting_) return *splitting_;
    return *projection_;
  }
  Vector guess() override { return guess_; }

  [[nodiscard]] bool admits(const Point& point) const override {
    return std::none_of(point.tests.begin(), point.tests.end(),
                        [](const continuation::Test& test) { return test.value < 0; });
  }

  Solution describe(const Point& point) override {
    leg_ = splitting_ ? splitting_->leg(point.x).value_or(leg_) : projection_->leg(point.x);
    return landmark_for({point.x.head(2), 0, {}, {}, leg_}, type_).point.solution;
  }

  Findings examine(const continuation::Event& event) override {
    if (event.tests.empty()) return {};
    return {{}, BranchEnd{EndReason::domain}};
  }

  std::optional<Landmark> report(const continuation::Event& event,
                                 const continuation::Level& level) override {
    // The other parameter is solved for, as in a one-parameter diagram.
    const Index free = 1 - level.component;
    Vector parameters = event.point().x.head(2);
    parameters[level.component] = level.value;
    const double width = plane_.frame.width(free);
    const Options& options = plane_.run.options();
    const auto connection =
        splitting_
            ? connections::solve_splitting(plane_.frame, leg_, parameters,
                                           parameters[free] + 1e-7 * width, 1e-3 * width, free)
            : connections::solve_projection(plane_.frame, options.method, leg_, parameters,
                                            options.tolerance, free);
    if (!connection) return std::nullopt;
    Landmark landmark = landmark_for(*connection, PointType::report);
    landmark.point.second_error = 0;
    if (free == 1) std::swap(landmark.point.error, landmark.point.second_error);
    landmark.fingerprint = event.point().fingerprint;
    landmark.resolution = 1e-4;
    return landmark;
  }

  std::optional<Ending> ending(const Point& point, bool is_stuck) override {
    const double extent = connections::extent_of(connections::bounds_of(plane_.frame, leg_.guide));
    const bool shrinks = extent < std::exchange(extent_, extent);
    if (extent < (is_stuck ? 0.1 : 0.02) && (shrinks || is_stuck)) {
      const Vector place = point.fingerprint.head(2 + plane_.frame.dimension());
      if (const Landmark* takens =
              plane_.landmark_near(PointType::bogdanov_takens, place, is_stuck ? 0.1 : 0.02)) {
        return Ending{{EndReason::point, PointType::bogdanov_takens}, takens};
      }
    }
    // A saddle that is about to vanish has an eigenvalue far smaller than it had.
    for (const connections::Rest* rest : {&leg_.from, &leg_.to}) {
      if (!rest->is_saddle()) continue;
      const double ratio = -rest->leading_stable().real() / rest->leading_unstable().real();
      const double balance = std::min(ratio, 1 / ratio);
      best_balance_ = std::max(best_balance_, balance);
      if (balance > (is_stuck ? 0.1 : 2e-3) * best_balance_) continue;
      const Complex small = ratio < 1 ? rest->leading_stable() : rest->leading_unstable();
      const bool is_on_axis = (rest->state.array() == 0).any();
      return Ending{{EndReason::point, small.imag() != 0 ? PointType::hopf
                                       : is_on_axis      ? PointType::branch_point
                                                         : PointType::fold}};
    }
    return std::nullopt;
  }

 private:
  Landmark landmark_for(connections::Connection connection, PointType type) const {
    const Leg leg = connection.defining_leg.value_or(leg_);
    connection.rests =
        type_ == PointType::homoclinic ? std::vector{leg.from} : std::vector{leg.from, leg.to};
    connection.orbit = leg.guide.in(model::linear_chart(plane_.frame.scales));
    return landmark_of(plane_.run, plane_.frame, connection, type);
  }

  Plane& plane_;
  PointType type_;
  Leg leg_;  // of the last point to be described
  Vector guess_;
  std::unique_ptr<curves::SplittingCurve> splitting_;
  std::unique_ptr<connections::Projection> projection_;
  double extent_ = 0;
  double best_balance_ = 0;
};

}  // namespace

std::unique_ptr<Curve> curve_of_connections(Plane& plane, const CurveSeed& seed) {
  return std::make_unique<OfConnections>(plane, seed, seed.leg.value_or(Leg{}));
}

}  // namespace furca::explore
