#include <fmt/format.h>

#include <random>

#include "linalg/algebra.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

int sliding_count(const Regime& regime) {
  return static_cast<int>(std::ranges::count(regime.attractors, true, &Attractor::slides));
}

TEST_CASE("one equilibrium of each circle is followed", "[sliding]") {
  // The circles have p = r^4 - 2 r^2, which folds at p = -1.
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5}
functions: {gain: p + 2*(x^2 + y^2) - (x^2 + y^2)^2}
equations: {x: x*gain, y: y*gain}
initial: {x: 0.3, y: 0.9}
continuation: {parameter: p, range: [-2, 1], report: [-0.75]})");
  CHECK(diagram.warnings.empty());
  const auto folds = points_of(diagram, PointType::fold);
  REQUIRE(folds.size() == 1);
  CHECK(folds[0].solution.parameter == Approx(-1).margin(1e-10));
  CHECK(points_of(diagram, PointType::branch_point).size() == 1);
  std::vector<double> squares;
  for (const SpecialPoint& point : points_of(diagram, PointType::report)) {
    squares.push_back(square(point.solution.values[0]) + square(point.solution.values[1]));
    CHECK((point.solution.stability == Stability::stable) ==
          (std::abs(squares.back() - 0.5) > 0.1));
  }
  std::ranges::sort(squares);
  REQUIRE(squares.size() == 3);
  CHECK(squares[1] == Approx(0.5));
  CHECK(squares[2] == Approx(1.5));
  REQUIRE(diagram.regimes.size() == 3);
  CHECK(diagram.regimes[1].attractors.size() == 2);
  CHECK(sliding_count(diagram.regimes[1]) == 1);
  CHECK(sliding_count(diagram.regimes[2]) == 1);
}

TEST_CASE("a circle is no circle if its symmetry is slightly broken", "[sliding]") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5}
equations: {x: x*(p + 1e-6 - x^2 - y^2), y: y*(p - x^2 - y^2)}
continuation: {parameter: p, range: [0.2, 1]})");
  REQUIRE(diagram.regimes.size() == 1);
  CHECK(diagram.regimes[0].attractors.size() == 2);
  CHECK(sliding_count(diagram.regimes[0]) == 0);
}

TEST_CASE("machines that may all be turned alike lose step at their fold", "[sliding]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const double coupling = std::uniform_real_distribution(0.6, 1.4)(random);
  // The damping is not linear, so nothing is conserved.
  const Diagram diagram = diagram_of(fmt::format(R"(
parameters: {{P: 0.1, K: {}}}
equations:
  a: u
  b: v
  u: P - u - u^3 + K*sin(b - a)
  v: -P - 2*v - v^3 + K*sin(a - b)
continuation: {{parameter: P, range: [0, 2]}})",
                                                 coupling),
                                     {.cycles = false});
  const auto folds = points_of(diagram, PointType::fold);
  REQUIRE(folds.size() == 1);
  CHECK(folds[0].solution.parameter == Approx(coupling).margin(1e-9));
  CHECK(sliding_count(diagram.regimes.front()) == 1);
}

TEST_CASE("a total of phases that repeats each state is named", "[sliding]") {
  const Diagram diagram = diagram_of(R"(
parameters: {K: 1}
equations: {a: -1 + K*sin(b - a), b: 1 + K*sin(a - b)}
initial: {a: 0, b: 0}
continuation: {parameter: K, range: [1.5, 2]})");
  REQUIRE(diagram.regimes.size() == 1);
  CHECK(diagram.regimes[0].attractors.size() == 2);
  CHECK(std::ranges::any_of(diagram.notes, [](const std::string& note) {
    return note.find("each equilibrium is counted 2 times") != std::string::npos;
  }));
}

TEST_CASE("a heteroclinic cycle that attracts is no chaos", "[sliding]") {
  // The 1:2 resonance with O(2) symmetry. At the pure mode, the eigenvalues across it are
  // m - 0.4 +- sqrt(0.2), so the cycle attracts for m from -0.047 to 0.4.
  const Diagram diagram = diagram_of(R"(
parameters: {m: 0.3}
functions: {A: x^2 + y^2, B: u^2 + v^2}
equations:
  x: x*u + y*v + x*(m - A - 2*B)
  y: x*v - y*u + y*(m - A - 2*B)
  u: y^2 - x^2 + u*(0.2 - 2*A - B)
  v: -2*x*y + v*(0.2 - 2*A - B)
continuation: {parameter: m, range: [0.1, 0.35]})");
  CHECK(diagram.irregular.empty());
  CHECK(std::ranges::any_of(diagram.warnings, [](const std::string& warning) {
    return warning.find("heteroclinic cycle") != std::string::npos;
  }));
}

TEST_CASE("angles that repeat only together go round together", "[sliding]") {
  // Geared one to two. At rest sin(a) = I, and b = 2 a + 1 wherever that is.
  const Diagram diagram = diagram_of(R"(
parameters: {I: 0.5}
equations:
  a: I - sin(a) + (b - 2*a - 1)/10
  b: 2*a + 1 - b
initial: {a: 40, b: 81}
continuation: {parameter: I, range: [0, 2], report: [0.5, 1.5]})");
  CHECK(diagram.warnings.empty());
  REQUIRE(diagram.angles.size() == 1);
  CHECK(diagram.regimes.front().attractors.size() == 1);
  for (const SpecialPoint& point : points_of(diagram, PointType::report)) {
    const Solution& solution = point.solution;
    if (solution.period) {
      CHECK(solution.winding == std::vector{1});
      continue;
    }
    CHECK(std::sin(solution.values[0]) == Approx(0.5));
    CHECK(solution.values[1] == Approx(2 * solution.values[0] + 1));
    CHECK(std::abs(solution.values[0]) < 2 * pi);
  }
  CHECK(diagram.regimes.back().attractors.at(0).kind == AttractorKind::cycle);
}

}  // namespace
}  // namespace furca::test
