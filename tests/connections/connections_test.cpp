#include <numbers>

#include "connections/projection.hpp"
#include "connections/secant.hpp"
#include "connections/splitting.hpp"
#include "support/catch.hpp"
#include "support/scaled_model.hpp"

namespace furca::connections {
namespace {

using test::p_at;
using test::ScaledModel;

// With H = y^2/2 - x^2/2 + x^3/3, H' = y^2 (p - 1/4 - H). So at p = 1/4 the level H = 0 is a
// homoclinic orbit, x = 3/2 sech^2(t/2).
const std::string planar_loop =
    "equations:\n  x: y\n  y: x - x^2 + y*(p - 0.25 - (y^2/2 - x^2/2 + x^3/3))\n";
constexpr double loop_parameter = 0.25;

Equilibrium saddle_at(const model::ScaledSystem& scaled, const Vector& state, double p) {
  const auto saddle = EquilibriumFinder(scaled).near(state, p_at(p));
  REQUIRE((saddle && saddle->is_saddle()));
  return *saddle;
}

/// That orbit, too large by a hundredth and with any further components 0.
Leg rough_loop(const model::ScaledSystem& scaled, double p) {
  const Index n = scaled.dimension();
  const Equilibrium saddle = saddle_at(scaled, Vector::Zero(n), p);
  Leg leg{saddle, saddle, flow::SampledOrbit(model::Chart(n))};
  for (int k = 0; k <= 140; ++k) {
    const double t = k / 10.0 - 7;
    const double x = 1.5 / square(std::cosh(t / 2));
    const double y = -x * std::tanh(t / 2);
    leg.guide.add(t + 7, 1.01 * Vector{{x, y, 0.0}}.head(n),
                  1.01 * Vector{{y, x - x * x, 0.0}}.head(n));
  }
  return leg;
}

void check_connection(const std::optional<Connection>& connection, double exact) {
  REQUIRE((connection && connection->defining_leg));
  CHECK(std::abs(connection->parameters[0] - exact) <= 2 * connection->error);
  CHECK(connection->error < 1e-8);
}

void check_loop(const std::optional<Connection>& connection) {
  check_connection(connection, loop_parameter);
  const flow::SampledOrbit& orbit = connection->defining_leg->guide;
  double worst = 0;
  for (Index k = 0; k < orbit.size(); ++k) {
    const Vector u = orbit.state(k);
    worst = std::max(worst, std::abs(square(u[1]) / 2 - square(u[0]) / 2 + std::pow(u[0], 3) / 3));
  }
  CHECK(worst < 1e-6);
  CHECK(orbit.points().row(0).maxCoeff() == Approx(1.5).epsilon(0.01));
}

TEST_CASE("the splitting changes sign at a homoclinic orbit", "[connections]") {
  const ScaledModel model(planar_loop);
  Splitting splitting(model.scaled, rough_loop(model.scaled, loop_parameter), p_at(loop_parameter));
  const auto gap_at = [&](double shift) {
    return splitting.gap(p_at(loop_parameter + shift), Splitting::fine).value_or(not_a_number);
  };
  CHECK(std::abs(gap_at(0)) < 1e-9);
  CHECK(std::abs(gap_at(1e-5)) > 1e-6);
  CHECK(gap_at(-1e-5) / gap_at(1e-5) == Approx(-1).epsilon(1e-2));
}

TEST_CASE("a homoclinic orbit is solved for by its splitting", "[connections]") {
  const ScaledModel model(planar_loop);
  const Leg leg = rough_loop(model.scaled, 0.26);
  CHECK_FALSE(persists(model.scaled, leg, p_at(0.26)));
  check_loop(solve_splitting(model.scaled, leg, p_at(0.26), 0.261, 0.1));
  CHECK_FALSE(solve_splitting(model.scaled, leg, p_at(0.26), 0.261, 0.002));
}

TEST_CASE("the loop of a conservative system persists", "[connections]") {
  const ScaledModel model("equations: {x: y, y: p*x - x^2}", {0, 2});
  CHECK(persists(model.scaled, rough_loop(model.scaled, 1), p_at(1)));
}

TEST_CASE("a homoclinic orbit in space is solved for by projection", "[connections]") {
  const Method method = GENERATE(Method::collocation, Method::shooting);
  // With either sign, so that one saddle has a line of departure and the other a plane.
  const std::string third = GENERATE("  z: x^2/10 - 3*z", "  z: x^2/10 + 3*z");
  CAPTURE(method, third);
  const ScaledModel model(planar_loop + third);
  const Leg leg = rough_loop(model.scaled, 0.26);
  CHECK(codimension_of(model.scaled, leg) == 1);
  check_loop(solve_projection(model.scaled, method, leg, p_at(0.26), 1e-9));
}

TEST_CASE("both methods find the speed of Nagumo's front", "[connections]") {
  // u = 1 / (1 + exp(t / sqrt 2)), at the speed sqrt 2 (1/2 - 1/4).
  using std::numbers::sqrt2;
  const ScaledModel model("equations: {u: v, v: -p*v - u*(1 - u)*(u - 0.25)}");
  Leg leg{saddle_at(model.scaled, Vector::Unit(2, 0), 0.34),
          saddle_at(model.scaled, Vector::Zero(2), 0.34), flow::SampledOrbit(model::Chart(2))};
  for (int k = 0; k <= 160; ++k) {
    const double u = 1 / (1 + std::exp((k / 10.0 - 8) / sqrt2));
    const double v = -u * (1 - u) / sqrt2;
    leg.guide.add(k / 10.0, Vector{{u, v}}, Vector{{v, v * (2 * u - 1) / sqrt2}});
  }
  check_connection(solve_splitting(model.scaled, leg, p_at(0.34), 0.341, 0.1), sqrt2 / 4);
  check_connection(solve_projection(model.scaled, Method::collocation, leg, p_at(0.34), 1e-9),
                   sqrt2 / 4);
}

TEST_CASE("the secant method finds a zero, but not a jump", "[connections]") {
  const auto zero = find_zero([](double x) { return x * x - 2; }, 1, 1.1, 1e-13, 1);
  REQUIRE(zero);
  CHECK(std::abs(zero->at - std::numbers::sqrt2) < 1e-13);
  CHECK_FALSE(find_zero([](double x) { return x < 0.3 ? -1.0 : 1.0; }, 0, 1, 1e-6, 1));
}

}  // namespace
}  // namespace furca::connections
