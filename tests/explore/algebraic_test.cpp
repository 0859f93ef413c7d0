#include <fmt/format.h>

#include <cmath>
#include <random>
#include <string>

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

std::string refusal_of(const std::string& yaml) {
  try {
    diagram_of("parameters: {p: 1}\ncontinuation: {parameter: p, range: [1, 2]}\n" + yaml);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

bool is_refused_for(const std::string& yaml, const std::string& words) {
  return refusal_of(yaml).find(words) != std::string::npos;
}

TEST_CASE("an implicit functional response has its Hopf point", "[algebraic]") {
  // Where predators are steady, eaten = m/c. The trace then vanishes at one K.
  const double eaten = 0.5;
  const double spared = std::exp(0.5 * eaten - 1);
  const double prey = eaten / (1 - spared);
  const double slope = (1 - spared) / (1 + 0.5 * prey * spared);
  const double share = slope * prey / eaten;
  const Diagram diagram = diagram_of_file("models/prey-depletion");
  CHECK(diagram.warnings.empty());
  only_point(diagram, PointType::branch_point, prey);
  const SpecialPoint hopf = only_point(diagram, PointType::hopf, prey * (2 - share) / (1 - share));
  CHECK(hopf.solution.eigenvalues.size() == 2);
  CHECK(diagram.regimes.back().attractors.at(0).kind == AttractorKind::cycle);
}

TEST_CASE("a loop of two variables with rates has no flip", "[algebraic]") {
  const Diagram diagram = diagram_of(R"(
parameters: {a: -0.5, b: -0.5}
equations: {x: y, y: a + b*z + z^2 - z*y}
algebraic: {z: z + z^3 = x}
initial: {x: -0.6, y: 0, z: -0.5}
continuation: {parameter: a, range: [-0.5, 0.5], second: {parameter: b, range: [-1, 1]}})");
  CHECK(points_of(diagram, PointType::homoclinic).size() == 1);
  CHECK(points_of(diagram, PointType::inclination_flip).empty());
  CHECK(points_of(diagram, PointType::orbit_flip).empty());
}

TEST_CASE("a note says if `nonnegative` leaves an algebraic variable free", "[algebraic]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {A: 0.05}
equations: {M: f/A - M}
algebraic: {f: "f*(M - A + f) = 1e-5*(A - f)"}
initial: {M: 0.1, f: 0.001}
domain: nonnegative
continuation: {parameter: A, range: [0.005, 0.3]})yaml",
                                     {.search = false});
  REQUIRE_FALSE(diagram.notes.empty());
  CHECK_THAT(diagram.notes[0], Catch::Contains("--domain f=0:inf"));
}

TEST_CASE("a model has the same points with a term written implicitly", "[algebraic]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const double mix = std::uniform_real_distribution(0.2, 0.8)(random);
  // These make u = x and v = y. The cycle is a circle, with the multiplier exp(-4 pi p).
  const Diagram diagram = diagram_of(fmt::format(R"(
parameters: {{p: 0.1}}
equations: {{x: p*x - v - u*(u^2 + v^2), y: p*y + u - v*(u^2 + v^2)}}
algebraic:
  u: "u + u^3 + {0}*v = x + x^3 + {0}*y"
  v: "sinh(v) - {0}*u = sinh(y) - {0}*x"
initial: {{x: 0.3, y: 0}}
continuation: {{parameter: p, range: [-0.5, 0.5], report: [0.25]}})",
                                                 mix));
  CHECK(only_point(diagram, PointType::hopf, 0).solution.criticality == Criticality::supercritical);
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].solution.period.value_or(0) == Approx(2 * pi));
  REQUIRE(cycles[0].solution.multipliers.size() == 1);
  CHECK(cycles[0].solution.multipliers[0].log_modulus == Approx(-pi));
}

TEST_CASE("an impasse is a point", "[algebraic]") {
  const auto with = [](const std::string& equations) {
    return diagram_of(
        "parameters: {p: 0.5}\ninitial: {x: 1, z: 2}\n"
        "continuation: {parameter: p, range: [-0.5, 2]}\n" +
            equations,
        {.search = false});
  };
  SECTION("an eigenvalue passes through infinity") {
    only_point(with("equations: {x: p - z}\nalgebraic: {z: z^3/3 - z = x}"), PointType::impasse, 1);
  }
  SECTION("the branch turns, and no eigenvalue vanishes") {
    const Diagram diagram = with("equations: {x: p - x}\nalgebraic: {z: z^2 = x}");
    only_point(diagram, PointType::impasse, 0);
    CHECK(points_of(diagram, PointType::fold).empty());
  }
  SECTION("the equation is linear") {
    only_point(with("equations: {x: 1 - z}\nalgebraic: {z: x*z = 2*x - p}"), PointType::impasse, 0);
  }
}

TEST_CASE("a change of stability through a pole is doubted", "[algebraic]") {
  CHECK(warns_of(diagram_of("parameters: {p: 1}\nequations: {x: 1 - x - x/p}\ninitial: {x: 4}\n"
                            "continuation: {parameter: p, range: [-1, 2]}"),
                 "stability"));
}

TEST_CASE("algebraic equations that cannot be followed are refused", "[algebraic]") {
  CHECK(is_refused_for("equations: {x: z}\nalgebraic: {z: x = p}", "index is higher than 1"));
  CHECK(is_refused_for("equations: {x: u}\nalgebraic: {u: u + v = x, v: 3*u + 3*v = p}",
                       "index is higher than 1"));
  CHECK(is_refused_for("equations: {x: z}\nalgebraic: {z: z + z^3 = heav(x)}", "a jump"));
  CHECK(is_refused_for("equations: {x: z}\nalgebraic: {z: z - x}",
                       "model:4:16: expected an equation"));
  CHECK(is_refused_for("equations: {x: z}\nalgebraic: {z: z = x + q}", "unknown name 'q'"));
  CHECK(is_refused_for("algebraic: {z: z = p}", "no differential equation"));
}

}  // namespace
}  // namespace furca::test
