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
