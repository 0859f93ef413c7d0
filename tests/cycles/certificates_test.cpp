#include "cycles/certificates.hpp"

#include <numbers>

#include "cycles/mesh_cycle.hpp"
#include "support/catch.hpp"
#include "support/event_observer.hpp"
#include "support/scaled_model.hpp"

namespace furca::cycles {
namespace {

using continuation::Event;
using std::numbers::pi;

constexpr double tolerance = 1e-9;

// The unit circle, with the period 2 pi. Further variables are 0 on it, and bifurcate at p = 0.3.
const std::string circle = "equations:\n  x: x*(1 - x^2 - y^2) - y\n  y: y*(1 - x^2 - y^2) + x\n";
// In a scaled system that makes half a turn in each revolution, the rates are p - 0.3 and -1. So
// the multipliers are -exp(2 pi (p - 0.3)) and -exp(-2 pi).
const std::string twisted = circle +
                            "  u: ((p - 1.3)*u + (p + 0.7)*(x*u + y*v) - v)/2 - u*(u^2 + v^2)\n"
                            "  v: ((p - 1.3)*v + (p + 0.7)*(y*u - x*v) + u)/2 - v*(u^2 + v^2)\n";

/// The branch of a model through a circle in x and y at p = 0, as the parameter grows.
class Walk {
 public:
  Walk(const std::string& yaml, Method method, double radius = 1, int revolutions = 1)
      : model_(yaml), problem_(model_.scaled, method) {
    const Index n = model_.scaled.dimension();
    flow::SampledOrbit guess{model::Chart(n)};
    for (int k = 0; k <= 64 * revolutions; ++k) {
      const double t = pi * k / 32;
      guess.add(t, radius * Vector{{std::cos(t), std::sin(t), 0.0, 0.0}}.head(n),
                radius * Vector{{-std::sin(t), std::cos(t), 0.0, 0.0}}.head(n));
    }
    const auto start = problem_.settle(guess, 0);
    REQUIRE(start);
    start_ = *start;
  }

  /// Calls `handle` for each proposal on the way to p = `end`, and returns their number.
  int proposals_until(double end,
                      const std::function<void(const Event&, const Candidate&)>& handle) {
    int count = 0;
    const auto outcome = test::follow_to(problem_, start_, {0, end}, [&](const Event& event) {
      for (const Candidate& candidate : candidates_at(event)) {
        ++count;
        handle(event, candidate);
      }
    });
    CAPTURE(outcome.reason);
    CHECK(outcome.stop == continuation::Stop::observer);
    return count;
  }

  /// The one proposal must be certified at p = 0.3, with the logarithm `exponent` of a multiplier.
  void check_only_point(double end, PointType type, Complex exponent) {
    const int count = proposals_until(end, [&](const Event& event, const Candidate& candidate) {
      CHECK(candidate.type == type);
      const auto refined = certify(problem_, event, candidate, tolerance);
      CAPTURE(refined.rejection.reason);
      REQUIRE(refined.has_value());
      CHECK(std::abs(refined->point.x[0] - 0.3) <= 2 * refined->errors[0]);
      CHECK(refined->errors[0] <= tolerance * model_.scaled.width());
      CHECK(std::abs(refined->point.x[1] - std::log(2 * pi)) <= 2 * refined->relative_error);
      CHECK(std::abs(std::exp(refined->point.spectrum.exponents.at(0)) - std::exp(exponent)) <
            1e-6);
    });
    CHECK(count == 1);
  }

  Problem& problem() { return problem_; }
  [[nodiscard]] const continuation::Point& start() const { return start_; }

 private:
  test::ScaledModel model_;
  MeshCycle problem_;
  continuation::Point start_;
};

TEST_CASE("each bifurcation of cycles is certified on its normal form", "[cycles]") {
  const Method method = GENERATE(Method::collocation, Method::shooting);
  CAPTURE(method);
  SECTION("fold") {
    Walk(
        "equations:\n  x: x*(0.3 - p - (x^2 + y^2 - 1)^2) - y\n  y: y*(0.3 - p - (x^2 + y^2 - "
        "1)^2) + x",
        method, std::sqrt(1 + std::sqrt(0.3)))
        .check_only_point(-0.1, PointType::cycle_fold, 0);
  }
  SECTION("branch point") {
    Walk(circle + "  u: (p - 0.3 + x)*u - u^3", method)
        .check_only_point(0.6, PointType::cycle_branch_point, 0);
  }
  SECTION("period doubling") {
    Walk(twisted, method).check_only_point(0.6, PointType::period_doubling, {0, pi});
  }
  SECTION("torus") {
    Walk(circle + "  u: (p - 0.3 - u^2 - v^2)*u - 0.15*v\n  v: (p - 0.3 - u^2 - v^2)*v + 0.15*u",
         method)
        .check_only_point(0.6, PointType::torus, {0, 0.3 * pi});
  }
}

TEST_CASE("a period doubling is refuted as any other type", "[cycles]") {
  Walk walk(twisted, Method::collocation);
  const int count =
      walk.proposals_until(0.6, [&](const Event& event, const Candidate& /*candidate*/) {
        for (const PointType type : {PointType::torus, PointType::cycle_branch_point}) {
          const auto refined =
              certify(walk.problem(), event, {type, Problem::first_modulus_test}, tolerance);
          CAPTURE(type, refined.rejection.reason);
          CHECK_FALSE(refined.has_value());
          CHECK(refined.rejection.is_refuted);
        }
      });
  CHECK(count == 1);
}

TEST_CASE("real multipliers whose product passes 1 propose nothing", "[cycles]") {
  Walk walk(circle + "  u: (p + 0.2)*u\n  v: -v/2", Method::collocation);
  CHECK(walk.proposals_until(0.6, [](const Event&, const Candidate&) {}) == 0);
}

TEST_CASE("a cycle is solved at a value, unless it goes round twice", "[cycles]") {
  const std::string yaml = circle + "  u: p*x - u";
  Walk once(yaml, Method::collocation);
  const auto cycle = solve_at(once.problem(), once.start(), {0, 0.01}, tolerance);
  REQUIRE(cycle.has_value());
  CHECK(cycle->point.x[0] == 0.01);
  CHECK(cycle->problem->sampled(cycle->point.x).duration() == Approx(2 * pi).epsilon(1e-9));
  CHECK(cycle->point.spectrum.exponents.at(0).real() == Approx(-2 * pi).epsilon(1e-6));

  Walk twice(yaml, Method::collocation, 1, 2);
  const auto doubled = solve_at(twice.problem(), twice.start(), {0, 0.01}, tolerance);
  CHECK_FALSE(doubled.has_value());
  CHECK(doubled.rejection.is_refuted);
}

}  // namespace
}  // namespace furca::cycles
