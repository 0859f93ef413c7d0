// Cycles that go round an angle, or round the phase of a forcing.

#include <random>

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

TEST_CASE("a phase slips with its exact period, in the direction of its detuning") {
  const Diagram diagram = diagram_of(R"(
parameters: {w: 0}
equations: {hour: w - sin(2*pi*hour/24)}
initial: {hour: 3}
continuation: {parameter: w, range: [-2, 3], report: [-1.5, 2]})");
  REQUIRE(diagram.angles.size() == 1);
  CHECK(diagram.angles[0].period == Approx(24));
  CHECK(points_of(diagram, PointType::snic).size() == 2);
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 2);
  for (const SpecialPoint& cycle : cycles) {
    const double w = cycle.solution.parameter;
    CHECK(cycle.solution.period.value_or(0) == Approx(24 / std::sqrt(w * w - 1)).epsilon(1e-8));
    CHECK(cycle.solution.winding == std::vector{w > 0 ? 1 : -1});
  }
  CHECK(diagram.warnings.empty());
}

TEST_CASE("a declared period must be one") {
  CHECK_THROWS_AS(diagram_of(R"(
parameters: {w: 0}
equations: {a: w - sin(a)}
angles: {a: 5}
continuation: {parameter: w, range: [0, 2]})"),
                  InputError);
}

TEST_CASE("a linear filter has its exact response at any frequency") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(0.6, 2.9);
  for (int trial = 0; trial < 5; ++trial) {
    const double rate = any(random);
    const double w = any(random);
    CAPTURE(rate, w);
    const Diagram diagram = diagram_of(R"(
parameters: {w: 1, rate: 1}
equations: {x: cos(w*t) - rate*x}
initial: {x: 0}
continuation: {parameter: w, range: [0.5, 3]})",
                                       {.values = {{"rate", rate}}, .reports = {{"w", {w}}}});
    CHECK(diagram.dynamics == Dynamics::forced);
    REQUIRE(diagram.points.size() == 1);
    const Solution& response = diagram.points[0].solution;
    CHECK(response.period.value_or(0) == Approx(2 * pi / w).epsilon(1e-10));
    CHECK(response.max.at(0) == Approx(1 / std::hypot(rate, w)).epsilon(1e-6));
    REQUIRE(response.multipliers.size() == 1);
    CHECK(response.multipliers[0].log_modulus == Approx(-rate * 2 * pi / w).epsilon(1e-6));
  }
}

TEST_CASE("a population invades where its mean growth over the seasons is 0") {
  const Diagram diagram = diagram_of(R"(
parameters: {r: 1}
equations: {n: n*(r - 3*sin(pi*t)^2 - n)}
initial: {n: 0.5}
domain: nonnegative
continuation: {parameter: r, range: [0.5, 3]})");
  CHECK(only_point(diagram, PointType::cycle_branch_point, 1.5).solution.period.value_or(0) ==
        Approx(1));
}

TEST_CASE("time that is not periodic is refused") {
  const std::string drive = GENERATE("t/100", "sin(t) + sin(sqrt(2)*t)", "sin(t)*heav(t - 1e6)");
  CAPTURE(drive);
  CHECK_THROWS_WITH(
      diagram_of("parameters: {p: 1}\nequations: {x: p - x + " + drive + "}", {.parameter = "p"}),
      Catch::Contains("periodic"));
}

}  // namespace
}  // namespace furca::test
