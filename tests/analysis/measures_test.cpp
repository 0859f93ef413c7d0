#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// Its cycle is a circle of radius sqrt(mu), with the frequency 1 - drag mu.
const std::string clock = R"(
parameters: {mu: 1, drag: 0.1}
functions: {s: x^2 + y^2}
equations: {x: (mu - s)*x - (1 - drag*s)*y, y: (mu - s)*y + (1 - drag*s)*x}
initial: {x: 0.1, y: 0}
continuation: {parameter: mu, range: [-1, 3]}
)";

double measure_of(const Diagram& diagram, const SpecialPoint& point, const std::string& name) {
  return point.solution.measures.at(std::ranges::find(diagram.measures, name) -
                                    diagram.measures.begin());
}

TEST_CASE("each statistic has its closed form on a circle", "[analysis]") {
  const Diagram diagram = diagram_of(clock + R"(
measures:
  power: mean(x^2)/mu
  rate: 1/period()
  top: max(x + y)
  bottom: min(max(x, -0.3))
  swing: amplitude(x - 2*y)
  spikes: peaks(x*y)
  behind: lag(x, x + y))",
                                     {.reports = {{"mu", {2}}}});
  const SpecialPoint cycle = reported_cycles(diagram).at(0);
  const std::map<std::string, double> exact{
      {"power", 0.5},           {"rate", 0.4 / pi}, {"top", 2},       {"bottom", -0.3},
      {"swing", std::sqrt(10)}, {"spikes", 2},      {"behind", 0.125}};
  for (const auto& [name, value] : exact) {
    CAPTURE(name);
    CHECK(measure_of(diagram, cycle, name) == Approx(value).epsilon(1e-5));
  }
  CHECK(std::isnan(measure_of(diagram, only_point(diagram, PointType::hopf, 0), "behind")));
  CHECK(measure_of(diagram, only_point(diagram, PointType::hopf, 0), "rate") == Approx(0.5 / pi));
}

TEST_CASE("a mistake in a measure is refused with its cause", "[analysis]") {
  const auto [formula, cause] = GENERATE(table<std::string, std::string>({
      {"x + 1", "changes along it"},
      {"mean(max(x))", "another statistic"},
      {"lag(x)", "takes 2 arguments"},
      {"mean(z)", "'z'"},
      {"mean(t)", "not forced"},
  }));
  const Options options{.measures = {{"m", formula}}};
  CHECK_THROWS_WITH(diagram_of(clock, options), Catch::Contains(cause));
}

TEST_CASE("a report at a period is followed through the plane", "[analysis]") {
  const Diagram diagram = diagram_of(
      clock, {.second = {{"drag", {0.05, 0.2}}}, .reports = {{"period", {8}}, {"drag", {0.15}}}});
  CHECK(diagram.measures.empty());
  int found = 0;
  for (const SpecialPoint& point : points_of(diagram, PointType::report)) {
    if (point.solution.min.empty()) continue;
    ++found;
    CHECK(point.solution.parameter * point.solution.second_parameter.value_or(0) ==
          Approx(1 - pi / 4).epsilon(1e-8));
    CHECK((point.condition + diagram.branches.at(point.branch - 1).condition) == "period = 8");
  }
  CHECK(found == 2);
}

TEST_CASE("a report at a variable lists equilibria, and their curve", "[analysis]") {
  const Diagram diagram =
      diagram_of(R"(
parameters: {p: 1, q: 1}
equations: {x: p - q*x - x^3}
continuation: {parameter: p, range: [-20, 20]})",
                 {.second = {{"q", {0.5, 3}}}, .reports = {{"x", {2}}, {"q", {2}}}});
  const auto reports = points_of(diagram, PointType::report);
  REQUIRE(reports.size() == 2);
  CHECK(reports[0].solution.parameter == Approx(10).epsilon(1e-10));
  CHECK(reports[1].solution.parameter == Approx(12).epsilon(1e-10));
}

TEST_CASE("sensitivities have their closed forms, on any scale", "[analysis]") {
  // The Brusselator has its Hopf point at b = 1 + a^2, with the period 2 pi / a.
  const Scale scale = GENERATE(Scale::linear, Scale::log);
  const Diagram diagram = diagram_of(R"(
parameters: {a: 2, b: 1}
equations: {x: a - (b + 1)*x + x^2*y, y: b*x - x^2*y}
initial: {x: 2, y: 0.5}
continuation: {parameter: b, range: [1, 6]})",
                                     {.scale = scale, .sensitivity = true});
  const auto slopes = points_of(diagram, PointType::hopf).at(0).sensitivity;
  CHECK(slopes.at("b").at("a") == Approx(4).epsilon(1e-6));
  CHECK(slopes.at("period").at("a") == Approx(-pi / 2).epsilon(1e-6));
}

TEST_CASE("the sensitivities of cycles' bifurcations have their closed forms", "[analysis]") {
  // On a cycle, mu = s^2 - b s and the frequency is 1 + c s. The fold has s = b / 2, and the torus
  // bifurcation s = g.
  const Diagram diagram = diagram_of(R"(
parameters: {mu: 0, b: 1, c: 0.4, g: 1.2}
functions: {s: x^2 + y^2, growth: mu + b*s - s^2, turn: 1 + c*s, side: s - g - u^2 - v^2}
equations: {x: growth*x - turn*y, y: growth*y + turn*x, u: side*u - 0.3*v, v: side*v + 0.3*u}
initial: {x: 0, y: 0, u: 0, v: 0}
continuation: {parameter: mu, range: [-1, 1]})",
                                     {.search = false, .sensitivity = true});
  const auto fold = points_of(diagram, PointType::cycle_fold).at(0).sensitivity;
  CHECK(fold.at("mu").at("b") == Approx(-0.5).epsilon(1e-6));
  CHECK(fold.at("mu").at("c") == Approx(0).margin(1e-6));
  CHECK(fold.at("period").at("b") == Approx(-2 * pi * 0.2 / 1.44).epsilon(1e-7));
  const auto torus = points_of(diagram, PointType::torus).at(0).sensitivity;
  CHECK(torus.at("mu").at("g") == Approx(1.4).epsilon(1e-6));
  CHECK(torus.at("mu").at("b") == Approx(-1.2).epsilon(1e-6));
  CHECK(torus.at("period").at("g") == Approx(-2 * pi * 0.4 / (1.48 * 1.48)).epsilon(1e-6));
}

TEST_CASE("a pitchfork may get its cubic term from quadratic ones", "[analysis]") {
  const Diagram diagram = diagram_of(R"(
parameters: {rho: 0.5}
equations: {x: 10*(y - x), y: x*(rho - z) - y, z: x*y - 8/3*z}
initial: {x: 1, y: 1, z: 1}
continuation: {parameter: rho, range: [0, 30]})",
                                     {.cycles = false});
  const SpecialPoint point = points_of(diagram, PointType::branch_point).at(0);
  CHECK(point.form == BranchPointForm::pitchfork);
  CHECK(point.solution.criticality == Criticality::supercritical);
}

TEST_CASE("cycles that halt on a circle of equilibria end there", "[analysis]") {
  // The frequency is 1 - drag mu.
  const Diagram diagram = diagram_of(clock, {.values = {{"drag", 0.4}}});
  CHECK(diagram.warnings.empty());
  CHECK(std::ranges::any_of(diagram.notes, [](const std::string& note) {
    return note.find("halt at mu = 2.5,") != std::string::npos;
  }));
}

TEST_CASE("a report has the derivatives of its period by all parameters", "[analysis]") {
  const Diagram smooth = diagram_of(clock, {.reports = {{"mu", {2}}}, .sensitivity = true});
  const auto slopes = reported_cycles(smooth).at(0).sensitivity.at("period");
  CHECK(slopes.at("mu") == Approx(2 * pi * 0.1 / 0.64).epsilon(1e-5));
  CHECK(slopes.at("drag") == Approx(2 * pi * 2 / 0.64).epsilon(1e-5));

  // The period is log(I / (I - top)).
  const Diagram spiker = diagram_of(R"(
parameters: {I: 1.5, top: 1}
equations: {v: I - v}
initial: {v: 0}
events: [{when: v > top, set: {v: 0}}]
continuation: {parameter: I, range: [1.2, 3], report: [1.5]})",
                                    {.sensitivity = true});
  CHECK(reported_cycles(spiker).at(0).sensitivity.at("period").at("top") ==
        Approx(2).epsilon(1e-5));
}

TEST_CASE("a branch point has its form", "[analysis]") {
  using enum BranchPointForm;
  using enum Criticality;
  // In the last two, the sign comes from the variable that follows.
  const auto [equations, form, criticality] =
      GENERATE(table<std::string, BranchPointForm, Criticality>({
          {"x: x*(p - x), y: -y", transcritical, supercritical},
          {"x: x*(p + x - x^2), y: x - y", transcritical, subcritical},
          {"x: x*(p + x^2/2 - y), y: x^2 - y", pitchfork, supercritical},
          {"x: x*(p - x^2/2 + y), y: x^2 - y", pitchfork, subcritical},
      }));
  CAPTURE(equations);
  const Diagram diagram =
      diagram_of("parameters: {p: -0.5}\ninitial: {x: 0.1, y: 0}\nequations: {" + equations +
                 "}\ncontinuation: {parameter: p, range: [-1, 1]}");
  const SpecialPoint point = only_point(diagram, PointType::branch_point, 0);
  CHECK(point.form == form);
  CHECK(point.solution.criticality == criticality);
}

TEST_CASE("the state without disease is told from the endemic one", "[analysis]") {
  const Diagram diagram = diagram_of(R"(
parameters: {b: 2, g: 1}
equations: {S: 1 - S - b*S*I, I: b*S*I - g*I}
initial: {S: 1, I: 0.1}
continuation: {parameter: b, range: [0.1, 3], second: {parameter: g, range: [0.5, 2]}})");
  REQUIRE(diagram.regimes.size() == 2);
  CHECK(diagram.regimes[0].attractors.at(0).zeros == std::vector<std::string>{"I"});
  CHECK(diagram.regimes[1].attractors.at(0).zeros.empty());
  REQUIRE(diagram.regions.size() == 2);
  for (const Region& region : diagram.regions)
    CHECK(region.attractors.at(0).zeros.empty() == (region.inside.first > region.inside.second));
}

}  // namespace
}  // namespace furca::test
