// What counts as an attractor, where eigenvalues or the start do not settle it.

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

std::ptrdiff_t count_of(const Regime& regime, AttractorKind kind) {
  return std::ranges::count(regime.attractors, kind, &Attractor::kind);
}

TEST_CASE(
    "an equilibrium without a Jacobian counts once where it attracts, and not for being the "
    "start") {
  // r' = m r - r^2.5.
  const Diagram diagram = diagram_of(R"(
parameters: {m: 0}
functions: {g: m - (x^2 + y^2)^0.75}
equations: {x: g*x - y, y: x + g*y}
initial: {x: 0, y: 0}
continuation: {parameter: m, range: [-1, 1]})");
  REQUIRE(diagram.regimes.size() >= 2);
  for (const Regime& regime : diagram.regimes) {
    CAPTURE(regime.from, regime.to);
    // Close to 0, trajectories may not settle, and the regime then says so.
    const bool is_unknown = count_of(regime, AttractorKind::unknown) == 1 && regime.from > -0.1;
    if (regime.from < -0.05 && !is_unknown)
      CHECK(count_of(regime, AttractorKind::equilibrium) == 1);
    if (regime.to > 0.05) CHECK(count_of(regime, AttractorKind::equilibrium) == 0);
  }
}

TEST_CASE("stable states at negative values get a note, and count if the domain asks for them") {
  const std::string model = R"(
parameters: {i: 0.1}
equations: {v: i + v - v^3}
initial: {v: 0.5}
continuation: {parameter: i, range: [0, 2]})";
  const Diagram plain = diagram_of(model);
  CHECK(plain.warnings.empty());
  REQUIRE(plain.notes.size() == 1);
  CHECK_THAT(plain.notes[0], Catch::Contains("stable solutions with a negative v"));

  const Diagram whole = diagram_of(model + "\ndomain: {v: [-3, 3]}");
  CHECK(whole.notes.empty());
  REQUIRE(whole.regimes.size() == 2);
  CHECK(count_of(whole.regimes[0], AttractorKind::equilibrium) == 2);
  CHECK(whole.regimes[0].to == Approx(2 / std::sqrt(27)));
}

TEST_CASE("a regime ends at the Hopf point of a centre, though its first cycles are undecided") {
  const Diagram diagram = diagram_of_file("models/cutoff-concave");
  REQUIRE(diagram.regimes.size() == 2);
  CHECK(diagram.regimes[0].to == Approx(2).epsilon(1e-10));
}

TEST_CASE("without branches of cycles, a weakly damped focus is not taken for one") {
  // r' = r (m - r^2)/20, so a cycle exists only for m > 0.
  const Diagram diagram = diagram_of(R"(
parameters: {m: -1}
functions: {g: (m - x^2 - y^2)/20}
equations: {x: g*x - y, y: x + g*y}
initial: {x: 0.5, y: 0}
continuation: {parameter: m, range: [-0.1, 1]})",
                                     {.cycles = false});
  for (const Regime& regime : diagram.regimes) {
    CAPTURE(regime.from, regime.to);
    if (regime.from < -1e-6) CHECK(count_of(regime, AttractorKind::cycle) == 0);
    if (regime.to > 0.05) CHECK(count_of(regime, AttractorKind::cycle) == 1);
  }
}

TEST_CASE("without branches of cycles, a close return within chaos is not taken for one") {
  // Lorenz's attractor is chaotic and alone from 24.74 to beyond 30 (Sparrow, 1982).
  const Diagram diagram =
      diagram_of_file("models/lorenz", {.range = Range{25, 30}, .cycles = false});
  REQUIRE(diagram.regimes.size() == 1);
  CHECK(diagram.regimes[0].attractors == std::vector<Attractor>{{AttractorKind::chaos}});
}

TEST_CASE("without branches of cycles, mirror images that lie close count as two") {
  // The circle of radius 1 has z = +/- sqrt(m).
  const Diagram diagram = diagram_of(R"(
parameters: {m: 0.002}
functions: {g: 1 - x^2 - y^2}
equations: {x: g*x - y, y: x + g*y, z: 50*z*(m*(x^2 + y^2) - z^2)}
initial: {x: 1, y: 0, z: -1}
domain: {x: [-2, 2], y: [-2, 2], z: [-2, 2]}
continuation: {parameter: m, range: [0.001, 0.003]})",
                                     {.cycles = false});
  REQUIRE(diagram.regimes.size() == 1);
  CHECK(count_of(diagram.regimes[0], AttractorKind::cycle) == 2);
}

TEST_CASE("what the flow takes across a bound of 0 has escaped") {
  // The only equilibrium has x = p/0.95.
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5}
equations: {x: p - x + 0.1*y, y: x - 2*y}
initial: {x: 1, y: 1}
domain: {x: [0, .inf]}
continuation: {parameter: p, range: [-1, 1]})");
  CHECK(diagram.warnings.empty());
  REQUIRE(diagram.regimes.size() == 2);
  CHECK(count_of(diagram.regimes[0], AttractorKind::escape) == 1);
}

TEST_CASE("a slow spiral before a Neimark-Sacker point is no invariant circle") {
  // The determinant at the interior fixed point is a (1 - 2/b), so it is stable up to b = 10/3.
  const Diagram diagram = diagram_of(R"(
parameters: {a: 2.5, b: 2}
map: {x: a*x*(1 - x) - x*y, y: b*x*y}
initial: {x: 0.4, y: 0.3}
continuation: {parameter: b, range: [1, 4]})");
  for (const Regime& regime : diagram.regimes) {
    CAPTURE(regime.from, regime.to);
    if (regime.from > 2)
      CHECK(count_of(regime, AttractorKind::torus) == (regime.from < 10.0 / 3 - 1e-8 ? 0 : 1));
  }
}

TEST_CASE("a circle on which a curve has shown a locked cycle is not counted beside it") {
  // By iteration, every bounded start at b = 3.858 ends on the cycle of period 8.
  const Diagram diagram = diagram_of(R"(
parameters: {a: 2.5, b: 2}
map: {x: a*x*(1 - x) - x*y, y: b*x*y}
initial: {x: 0.4, y: 0.3}
continuation: {parameter: b, range: [1, 4], second: {parameter: a, range: [1.2, 5.5]}})");
  const auto regime =
      std::ranges::find_if(diagram.regimes, [](const Regime& one) { return one.to > 3.858; });
  REQUIRE(regime != diagram.regimes.end());
  CHECK(regime->attractors.size() == 1);
}

TEST_CASE("a Hopf point without third derivatives is not called degenerate") {
  const Diagram diagram = diagram_of(R"(
parameters: {m: -1}
equations: {x: m*x - y - x*abs(x)^1.5, y: x + m*y}
initial: {x: 0, y: 0}
continuation: {parameter: m, range: [-1, 1]})",
                                     {.search = false, .cycles = false});
  CHECK_FALSE(only_point(diagram, PointType::hopf, 0).solution.criticality);
}

}  // namespace
}  // namespace furca::test
