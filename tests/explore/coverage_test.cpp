// What lies where neither a bifurcation in the range nor a gap in stability leads.

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

TEST_CASE("cycles of saddle type come in from a Hopf point beyond either end of the range") {
  // The radius is the root of the distance from p = 2, on the side that `sign` chooses.
  const auto [sign, range, report] = GENERATE(
      table<std::string, std::string, double>({{"1", "[1, 1.9]", 1.75}, {"-1", "[2.2, 3]", 2.25}}));
  const Diagram diagram = diagram_of("parameters: {p: 1, sign: " + sign +
                                     "}\n"
                                     "functions: {growth: sign*(p - 2) + x^2 + y^2}\n"
                                     "equations: {x: growth*x - y, y: growth*y + x, z: x^2 - z}\n"
                                     "initial: {x: 0.1, y: 0, z: 0}\n"
                                     "continuation: {parameter: p, range: " +
                                     range + ", report: [" + std::to_string(report) + "]}");
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].solution.stability == Stability::unstable);
  CHECK(std::abs(cycles[0].solution.max[0] - 0.5) < 1e-6);
  CHECK(points_of(diagram, PointType::hopf).empty());
  CHECK(diagram.warnings.empty());
}

TEST_CASE("chaos is named beyond a cascade that lies beside a stable cycle") {
  // LSODA with the variational equations gives a positive exponent at 3.572, from the end of the
  // cascade. The stretch is far narrower than the gaps between the values that are simulated.
  const Diagram diagram = diagram_of(R"(
parameters: {I: 0.341}
equations: {x: y - x^3 + 3.166*x^2 - z + I, y: 1 - 5*x^2 - y, z: 0.01731*(2.918*(x + 1.6) - z)}
initial: {x: -1, y: -5, z: 2}
continuation: {parameter: I, range: [0, 6]})");
  const auto regime =
      std::ranges::find_if(diagram.regimes, [](const Regime& some) { return some.to > 3.572; });
  REQUIRE(regime != diagram.regimes.end());
  for (const AttractorKind kind : {AttractorKind::cycle, AttractorKind::chaos})
    CHECK(std::ranges::count(regime->attractors, kind, &Attractor::kind) > 0);
}

}  // namespace
}  // namespace furca::test
