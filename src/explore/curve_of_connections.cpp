#include <utility>

#include "connections/loop.hpp"
#include "connections/projection.hpp"
#include "connections/secant.hpp"
#include "connections/splitting.hpp"
#include "curves/certificates.hpp"
#include "curves/saddle_node_loop.hpp"
#include "curves/splitting_curve.hpp"
#include "cycles/refinement.hpp"
#include "explore/connection_points.hpp"
#include "explore/plane.hpp"

namespace furca::explore {
namespace {

/// When a curve of connections has come to an end: as it goes on, and once it is stuck.
struct ConnectionEnd {
  double balance;  ///< the ratio of the saddle's leading eigenvalues has fallen to this share
  double extent;   ///< the orbit has shrunk to this, and a Bogdanov-Takens point is as near
};
constexpr ConnectionEnd usual_connection_end{2e-3, 0.02};
constexpr ConnectionEnd stuck_connection_end{0.1, 0.1};
// From this share of that ratio on, and at each halving of it, a saddle-node loop is sought.
constexpr double first_sought_balance = 0.25;
// In more dimensions it is extrapolated from so many connections, whose balances differ so much.
constexpr std::size_t most_nodes = 8;
constexpr double least_node_ratio = 1.5;
// An orbit has shrunk if it is below this share of the largest that it was.
constexpr double shrunk_extent = 0.7;
// As shares of a range, for a report: the secant method's first step, and its reach.
constexpr double report_step = 1e-7;
constexpr double report_reach = 1e-3;

/// That which takes a `saddle` whose leading eigenvalue on one side is about to vanish.
PointType bifurcation_of(const connections::Equilibrium& saddle, bool is_stable_side) {
  const Complex small = is_stable_side ? saddle.leading_stable() : saddle.leading_unstable();
  if (small.imag() != 0) return PointType::hopf;
  return (saddle.state.array() == 0).any() ? PointType::branch_point : PointType::fold;
}

class OfConnections final : public Curve {
 public:
  OfConnections(const Context& context, const Plane& plane, const CurveStart& start,
                const connections::Leg& leg)
      : Curve(context), plane_(plane), type_(start.type), leg_(leg), guess_(start.x) {
    if (connections::has_separatrices(scaled())) {
      splitting_ = std::make_unique<curves::SplittingCurve>(scaled(), leg, start.x);
    } else {
      projection_ = std::make_unique<connections::Projection>(scaled(), settings().options().method,
                                                              leg.from, leg.to);
      guess_ =
          projection_->start_along(leg.guide, start.x, connections::Projection::usual_distance);
    }
  }

  continuation::Problem& problem() override {
    if (splitting_) return *splitting_;
    return *projection_;
  }
  Vector guess() override { return guess_; }
  [[nodiscard]] bool admits(const continuation::Point& point) const override {
    return is_within(point, connections::first_face_test);
  }

  Solution describe(const continuation::Point& point) override {
    leg_ = splitting_ ? splitting_->leg(point.x).value_or(leg_) : projection_->leg(point.x);
    SpecialPoint connection = point_for({point.x.head(2), 0, {}, {}, leg_}, type_).known.point;
    if (settings().options().outlines) connection.solution.outline = std::move(connection.orbit);
    return connection.solution;
  }

  StepResult examine(const continuation::Event& event) override {
    StepResult result;
    for (const Index test : event.tests) {
      if (test >= connections::first_face_test) result.end = {EndReason::domain};
      // Where the leading eigenvalues change, so do the modes that later tests are about.
      if (test >= connections::first_face_test || event.root.is_jump ||
          curves::is_pole(event, test) ||
          (test >= connections::orbit_flip_test &&
           event.tests.front() < connections::orbit_flip_test))
        continue;
      const PointType type = connections::homoclinic_points.at(test);
      const auto connection = splitting_ ? solve_neutral(event)
                                         : solve_degenerate(*projection_, event.point(), test,
                                                            settings().options().tolerance);
      if (connection) {
        result.found_points.push_back(point_in_plane(*connection, type));
      } else {
        result.rejected.push_back({type, cycles::unsolved});
      }
    }
    return result;
  }

  continuation::Certified<FoundPoint> report(const continuation::Event& event,
                                             const continuation::Level& level) override {
    const Index free = 1 - level.component;
    Vector parameters = event.point().x.head(2);
    parameters[level.component] = level.value;
    const auto connection = solve(leg_, parameters, free);
    if (!connection) return continuation::Rejection{"the connection cannot be solved there"};
    FoundPoint found_point = point_for(*connection, PointType::report);
    SpecialPoint& point = found_point.known.point;
    point.second_error = 0;
    if (free == 1) std::swap(point.error, point.second_error);
    return found_point;
  }

  StepResult look_ahead(const continuation::Point& point, bool is_stuck) override {
    const ConnectionEnd end = is_stuck ? stuck_connection_end : usual_connection_end;
    // A saddle that is about to vanish has an eigenvalue far smaller than it had.
    for (const connections::Equilibrium* saddle : {&leg_.from, &leg_.to}) {
      if (!saddle->is_saddle()) continue;
      const double ratio = -saddle->leading_stable().real() / saddle->leading_unstable().real();
      const double balance = std::min(ratio, 1 / ratio);
      best_balance_ = std::max(best_balance_, balance);
      if (splitting_ && (is_stuck || balance < sought_balance_ * best_balance_) && !loop_end_) {
        sought_balance_ /= 2;
        loop_end_ =
            curves::locate_saddle_node_loop(scaled(), plane_.derivatives, leg_, *saddle, point);
      }
      if (projection_) note_approach(point, balance, saddle == &leg_.from);
      const bool is_over = balance <= end.balance * best_balance_;
      if (projection_ && is_over && !loop_end_)
        loop_end_ = extrapolate_loop(point, saddle == &leg_.from);
      if (StepResult result = at_loop_end(point, is_over); result.end) return result;
      if (is_over) return ending({EndReason::point, bifurcation_of(*saddle, ratio < 1)});
    }
    if (is_stuck || motion_of(point) < settled_parameters) {
      if (StepResult result = at_further_saddle(point); result.end) return result;
    }
    const double extent = connections::extent_of(connections::bounds_of(scaled(), leg_.guide));
    const bool shrinks = extent < std::exchange(extent_, extent);
    largest_extent_ = std::max(largest_extent_, extent);
    if (extent >= end.extent || !(shrinks || is_stuck) ||
        extent >= std::max(shrunk_extent * largest_extent_, usual_connection_end.extent))
      return {};
    const store::KnownPoint* takens = point_near(PointType::bogdanov_takens, point, end.extent);
    if (takens == nullptr) return {};
    // A whole curve may be that small.
    const Vector way = takens->signature.parameters() - point.signature.parameters();
    const bool is_ahead = way.dot(point.tangent.head(2).cwiseQuotient(scaled().widths())) > 0;
    return is_ahead ? ending_at(*takens, point, {}, is_stuck) : StepResult{};
  }

 private:
  /// Keeps the connections from which a saddle-node loop may be extrapolated.
  void note_approach(const continuation::Point& point, double balance, bool is_of_start) {
    if (balance < sought_balance_ * best_balance_) {
      sought_balance_ = balance / best_balance_ / least_node_ratio;
      // The next step is to leave a node's share of the balance.
      if (!approach_.empty()) {
        const double way =
            (point.x.head(2) - approach_.back().parameters).cwiseQuotient(scaled().widths()).norm();
        projection_->set_longest_step(
            std::min(continuation::Tuning{}.longest_step,
                     way / motion_of(point) * balance / (node_balance_ - balance) / 2));
      }
      node_balance_ = balance;
      approach_.push_back({point.x.head(2), 0, {}, {}, leg_});
    }
    if (balance > node_balance_ && is_of_start && type_ == PointType::homoclinic)
      projection_->set_longest_step(continuation::Tuning{}.longest_step);
  }

  /// Solves for the parameter `free`, as in a one-parameter diagram.
  [[nodiscard]] std::optional<connections::Connection> solve(const connections::Leg& leg,
                                                             const Vector& parameters,
                                                             Index free) const {
    const double width = scaled().width(free);
    const Options& options = settings().options();
    return splitting_ ? connections::solve_splitting(scaled(), leg, parameters,
                                                     parameters[free] + report_step * width,
                                                     report_reach * width, free)
                      : connections::solve_projection(scaled(), options.method, leg, parameters,
                                                      options.tolerance, free);
  }

  [[nodiscard]] double motion_of(const continuation::Point& point) const {
    return point.tangent.head(2).cwiseQuotient(scaled().widths()).norm();
  }

  /// An orbit that comes to a saddle on its way breaks into two.
  [[nodiscard]] StepResult at_further_saddle(const continuation::Point& point) const {
    auto passages = connections::find_passages(scaled(), leg_.guide, point.x.head(2));
    std::erase_if(passages, [](const connections::Passage& passage) {
      return passage.distance > close_passage;
    });
    if (std::ssize(passages) <= (type_ == PointType::homoclinic ? 1 : 2)) return {};
    const auto is_own = [this](const connections::Passage& passage) {
      return is_same(scaled(), passage.rest, leg_.from);
    };
    return ending({EndReason::point, std::ranges::all_of(passages, is_own)
                                         ? PointType::homoclinic
                                         : PointType::heteroclinic});
  }

  /// The parameter that moves less along the curve at `point`.
  [[nodiscard]] Index across(const continuation::Point& point) const {
    return std::abs(point.tangent[0]) * scaled().width(1) <
                   std::abs(point.tangent[1]) * scaled().width(0)
               ? 0
               : 1;
  }

  /// In the plane: the zero of the saddle quantity. Its error is a share of the ranges.
  [[nodiscard]] std::optional<connections::Connection> solve_neutral(
      const continuation::Event& event) const {
    const continuation::Point& point = event.point();
    const Index free = across(point);
    std::optional<connections::Connection> connection;
    const auto quantity = [&](double distance) -> std::optional<double> {
      connection = solve(leg_, point.x + distance * point.tangent, free);
      if (!connection || !connection->defining_leg) return std::nullopt;
      std::vector<continuation::Test> tests(connections::first_face_test);
      connections::set_eigenvalue_tests(connection->defining_leg->from, tests);
      return tests[connections::neutral_test].value;
    };
    const double tolerance = settings().options().tolerance / continuation::error_margin;
    const auto zero = connections::find_zero(quantity, 0, report_reach / continuation::error_margin,
                                             tolerance, report_reach);
    if (!zero || !quantity(zero->at) || !connection) return std::nullopt;
    connection->error = connection->error / scaled().width(free) + zero->error;
    return connection;
  }

  /// From the last connections of the approach, each solved accurately.
  std::optional<connections::Connection> extrapolate_loop(const continuation::Point& point,
                                                          bool is_of_start) {
    const Index free = across(point);
    std::vector<connections::Connection> nodes;
    for (const connections::Connection& rough :
         std::span(approach_).last(std::min(approach_.size(), most_nodes))) {
      auto node = solve(rough.defining_leg.value_or(leg_), rough.parameters, free);
      if (!node) continue;
      node->error /= scaled().width(free);
      nodes.push_back(std::move(*node));
    }
    return curves::extrapolate_saddle_node_loop(scaled(), plane_.derivatives, nodes, is_of_start);
  }

  /// For a `connection` whose error is a share of the ranges.
  [[nodiscard]] FoundPoint point_in_plane(connections::Connection connection,
                                          PointType type) const {
    const double error = connection.error + accumulated_rounding;
    connection.error *= scaled().width(0);
    FoundPoint found_point = point_for(connection, type);
    found_point.known.point.second_error = error * scaled().width(1);
    return found_point;
  }

  /// No end while the saddle-node loop is not known, or a level lies before it and can be reached.
  [[nodiscard]] StepResult at_loop_end(const continuation::Point& point, bool is_over) const {
    if (!loop_end_) return {};
    FoundPoint found_point = point_in_plane(*loop_end_, PointType::saddle_node_loop);
    const SpecialPoint& end = found_point.known.point;
    if (!is_over && settings().has_level_between(point.x, end.solution)) return {};
    StepResult result = ending({EndReason::point, PointType::fold});
    result.last_row = {end.solution, found_point.known.signature};
    result.found_points.push_back(std::move(found_point));
    return result;
  }

  [[nodiscard]] FoundPoint point_for(connections::Connection connection, PointType type) const {
    const connections::Leg leg = connection.defining_leg.value_or(leg_);
    connection.saddles =
        type_ == PointType::homoclinic ? std::vector{leg.from} : std::vector{leg.from, leg.to};
    connection.orbit = leg.guide.in(scaled().chart());
    return connection_point(settings(), connection, type);
  }

  const Plane& plane_;
  PointType type_;
  connections::Leg leg_;  // of the last point to be described
  Vector guess_;
  std::unique_ptr<curves::SplittingCurve> splitting_;
  std::unique_ptr<connections::Projection> projection_;
  double extent_ = 0;
  double largest_extent_ = 0;
  double best_balance_ = 0;
  double node_balance_ = 0;
  double sought_balance_ = first_sought_balance;
  std::vector<connections::Connection> approach_;  // to a saddle-node loop
  std::optional<connections::Connection> loop_end_;
};

}  // namespace

std::unique_ptr<Curve> curve_of_connections(const Context& context, const Plane& plane,
                                            const CurveStart& start) {
  return std::make_unique<OfConnections>(context, plane, start,
                                         start.leg.value_or(connections::Leg{}));
}

}  // namespace furca::explore
