// Cycles that are circles, so that their periods, multipliers and bifurcations are known exactly.

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// The unit circle with period 2 pi and the multiplier exp(-4 pi), and more variables beside it.
std::string beside_circle(const std::string& equations, const std::string& domain,
                          const std::string& report = "") {
  return R"(
parameters: {p: -0.3}
functions: {g: 1 - x^2 - y^2}
equations:
  x: g*x - y
  y: x + g*y
)" + equations +
         "\ndomain: {x: [-2, 2], y: [-2, 2], " + domain +
         "}\ncontinuation: {parameter: p, range: [-0.4, 0.5], report: [" + report + "]}";
}

Options with(Method method) {
  return {.method = method};
}

TEST_CASE("the Bautin normal form has its fold, and two cycles beside it") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5}
functions: {s: x^2 + y^2, g: p + 2*s - s^2}
equations: {x: g*x - 3*y, y: 3*x + g*y}
initial: {x: 0, y: 0}
continuation: {parameter: p, range: [-1.5, 1], report: [-0.75]})",
                                     with(GENERATE(Method::collocation, Method::shooting)));
  CHECK(only_point(diagram, PointType::cycle_fold, -1).solution.max[0] == Approx(1));
  CHECK(branches_of(diagram, BranchKind::cycle).size() == 1);
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 2);
  for (const int k : {0, 1}) {
    const double s = 0.5 + k;
    CHECK(cycles[k].solution.max[0] == Approx(std::sqrt(s)));
    CHECK(cycles[k].solution.multipliers.at(0).log_modulus == Approx(4 * s * (1 - s) * 2 * pi / 3));
    CHECK(cycles[k].solution.stability == (k == 0 ? Stability::unstable : Stability::stable));
  }
}

TEST_CASE("a branch between two Hopf points is computed once") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0}
functions: {g: p*(1 - p) - x^2 - y^2}
equations: {x: g*x - y, y: x + g*y}
initial: {x: 0, y: 0}
continuation: {parameter: p, range: [-1, 2], report: [1e-8, 0.99999999]})");
  const auto branches = branches_of(diagram, BranchKind::cycle);
  REQUIRE(branches.size() == 1);
  CHECK(branches[0].first_end.point == PointType::hopf);
  CHECK(branches[0].last_end.point == PointType::hopf);
  CHECK(reported_cycles(diagram).size() == 2);
  CHECK(points_of(diagram, PointType::hopf).at(0).solution.parameter == Approx(0).margin(1e-13));
}

TEST_CASE("the circles of van der Pol's centre have no fold, however large") {
  const Diagram diagram = diagram_of(R"(
parameters: {mu: 0.5}
equations: {x: y, y: mu*(1 - x^2)*y - x}
initial: {x: 0, y: 0}
continuation: {parameter: mu, range: [-1, 1]})",
                                     {.range = GENERATE(Range{-1, 1}, Range{-0.5, 3})});
  only_point(diagram, PointType::hopf, 0);
  CHECK(points_of(diagram, PointType::cycle_fold).empty());
}

TEST_CASE("a torus bifurcation") {
  const Diagram diagram = diagram_of(
      beside_circle("  u: (p - 0.1)*u - 0.3*v\n  v: 0.3*u + (p - 0.1)*v", "u: [-1, 1], v: [-1, 1]"),
      with(GENERATE(Method::collocation, Method::shooting)));
  CHECK(std::abs(only_point(diagram, PointType::torus, 0.1).solution.multipliers.at(0).argument) ==
        Approx(0.6 * pi));
}

TEST_CASE("a period doubling, on a Moebius band") {
  // In a scaled system that turns half as fast as the cycle, the rates are p - 0.1 - w^2 and -1.
  const std::string model = beside_circle(R"(  u: (a + b*x)*u + (b*y - 0.5)*v - (u^2 + v^2)*u
  v: (b*y + 0.5)*u + (a - b*x)*v - (u^2 + v^2)*v)",
                                          "u: [-1, 1], v: [-1, 1]", "0.35");
  const auto with_rates =
      std::string(model).replace(model.find("{g:"), 1, "{a: (p - 1.1)/2, b: (p + 0.9)/2, ");
  const Diagram diagram =
      diagram_of(with_rates, with(GENERATE(Method::collocation, Method::shooting)));
  only_point(diagram, PointType::period_doubling, 0.1);
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 2);
  CHECK(cycles[1].solution.period.value_or(0) == Approx(4 * pi));
  CHECK(cycles[1].solution.max[2] == Approx(0.5));
  CHECK(reported_cycles(diagram_of(with_rates, {.max_doublings = 0})).size() == 1);
}

TEST_CASE("doubled cycles fold close beside their doubling") {
  // Along the band, the square q of the distance grows at the rate p + q/100 - q^2.
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.1}
functions:
  pu: ((1 + x)*u + y*v)/2
  pv: (y*u + (1 - x)*v)/2
  q: u*pu + v*pv
  g: p + 0.01*q - q^2
equations:
  x: x*(1 - x^2 - y^2) - y
  y: y*(1 - x^2 - y^2) + x
  u: -v/2 - u + (g + 1)*pu
  v: u/2 - v + (g + 1)*pv
initial: {x: 1, y: 0, u: 0.1, v: 0}
continuation: {parameter: p, range: [-0.3, 0.5]})");
  only_point(diagram, PointType::period_doubling, 0);
  only_point(diagram, PointType::cycle_fold, -2.5e-5);
}

TEST_CASE("the loops of a model's only saddle are not heteroclinic") {
  const Diagram diagram =
      diagram_of_file("tests/cases/co-oxidation", {.values = {{"k", 0.413736}}});
  CHECK(points_of(diagram, PointType::heteroclinic).empty());
  CHECK_FALSE(points_of(diagram, PointType::homoclinic).empty());
}

TEST_CASE("a pitchfork of cycles has both its sides, and is no fold") {
  const Diagram diagram =
      diagram_of(beside_circle("  z: (p - 0.1 + x/3)*z - z^3", "z: [-2, 2]", "0.35"),
                 with(GENERATE(Method::collocation, Method::shooting)));
  only_point(diagram, PointType::cycle_branch_point, 0.1);
  CHECK(points_of(diagram, PointType::cycle_fold).empty());
  CHECK(reported_cycles(diagram).size() == 3);
}

TEST_CASE("of two bottlenecks, the one that closes first is the SNIC") {
  // On the unit circle the angle's rate is 1 - p cos(2 angle) - cos(angle) / 1000.
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5}
functions: {g: 1 - x^2 - y^2, w: 1 - p*(x^2 - y^2) - x/1000}
equations: {x: g*x - w*y, y: g*y + w*x}
initial: {x: 1, y: 0}
continuation: {parameter: p, range: [0, 2]})");
  only_point(diagram, PointType::snic, 0.999);
  CHECK(diagram.warnings.empty());
}

TEST_CASE("multipliers are right over hundreds of orders of magnitude") {
  const auto cycles = reported_cycles(diagram_of(
      beside_circle("  u: x - 40*u + v\n  v: y - 150*v", "u: [-1, 1], v: [-1, 1]", "0")));
  REQUIRE(cycles.size() == 1);
  const auto& multipliers = cycles[0].solution.multipliers;
  REQUIRE(multipliers.size() == 3);
  CHECK(multipliers[0].log_modulus == Approx(-4 * pi));
  CHECK(multipliers[1].log_modulus == Approx(-80 * pi));
  CHECK(multipliers[2].log_modulus == Approx(-300 * pi));
}

TEST_CASE("a cycle across a jump of the field has its exact period and multiplier") {
  // Each half is a damped half-turn about (1, 0) or (-1, 0), which shrinks distances by `ratio`.
  const auto cycles = reported_cycles(diagram_of(R"(
parameters: {c: 0.5}
equations: {x: y, y: -x - c*y + sign(y)}
initial: {x: 2, y: 0.5}
continuation: {parameter: c, range: [0.3, 1], report: [0.5]})"));
  REQUIRE(cycles.size() == 1);
  const double half = pi / std::sqrt(1 - 0.0625);
  const double ratio = std::exp(-0.25 * half);
  CHECK(cycles[0].solution.period.value_or(0) == Approx(2 * half).epsilon(1e-9));
  CHECK(cycles[0].solution.max[0] == Approx((1 + ratio) / (1 - ratio)));
  CHECK(cycles[0].solution.multipliers.at(0).log_modulus == Approx(2 * std::log(ratio)));
}

TEST_CASE("a cycle keeps its accuracy within 1e-30 of an axis") {
  // log x and y go round a circle of radius p.
  const auto cycles = reported_cycles(diagram_of(R"(
parameters: {p: 1}
functions: {u: log(x) + p, g: 1 - (u^2 + y^2)/p^2}
equations: {x: x*(g*u - y), y: u + g*y}
initial: {x: 0.5, y: 0.5}
continuation: {parameter: p, range: [1, 41], report: [40]})"));
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].solution.min[0] == Approx(std::exp(-80)).epsilon(1e-6));
  CHECK(cycles[0].solution.period.value_or(0) == Approx(2 * pi).epsilon(1e-9));
}

TEST_CASE("a saddle-node on an invariant circle") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 2}
functions: {g: 1 - x^2 - y^2, w: p - y}
equations: {x: g*x - w*y, y: w*x + g*y}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [0.5, 2], report: [1.25]})");
  only_point(diagram, PointType::fold, 1);
  CHECK(only_point(diagram, PointType::snic, 1).saddles.at(0).leading_stable.value_or(0).real() ==
        Approx(-2));
  CHECK(reported_cycles(diagram).at(0).solution.period.value_or(0) ==
        Approx(2 * pi / 0.75).epsilon(1e-9));
}

TEST_CASE("a homoclinic orbit, in the plane and in space") {
  // The energy h tends to p, and the loop of the saddle at the origin has h = 0.
  const bool is_planar = GENERATE(true, false);
  const Diagram diagram = diagram_of(std::string(R"(
parameters: {p: -0.1}
functions: {h: y^2/2 - x^2/2 + x^3/3}
equations: {x: y, y: x - x^2 - y*(h - p))") +
                                     (is_planar ? "" : ", z: x^2 - 3*z") + R"(}
domain: {x: [-0.2, 2], y: [-1, 1]}
continuation: {parameter: p, range: [-0.3, 0.1]})");
  const SpecialPoint loop = only_point(diagram, PointType::homoclinic, 0);
  CHECK(loop.solution.max[0] == Approx(1.5));
  CHECK(loop.saddles.at(0).leading_unstable.value_or(0).real() == Approx(1));
  CHECK(loop.saddles.at(0).saddle_quantity.value_or(1) == Approx(0).margin(1e-8));
  CHECK(ends_at(branches_of(diagram, BranchKind::cycle).at(0), PointType::homoclinic));
}

TEST_CASE("a loop that persists on the boundary ends the cycles where its stability changes") {
  const Diagram diagram = diagram_of(R"(
parameters: {a: 0.5}
equations: {x: x*(1 - x - a*y - 1.3*z), y: y*(1 - y - a*z - 1.3*x), z: z*(1 - z - a*x - 1.3*y)}
initial: {x: 0.3, y: 0.3, z: 0.3}
domain: {x: [0, 2], y: [0, 2], z: [0, 2]}
continuation: {parameter: a, range: [0.4, 0.9]})");
  CHECK(only_point(diagram, PointType::hopf, 0.7).solution.criticality == Criticality::degenerate);
  CHECK(only_point(diagram, PointType::heteroclinic, 0.7).saddles.size() == 3);
}

}  // namespace
}  // namespace furca::test
