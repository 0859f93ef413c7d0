#include "model/space.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>
#include <string>

#include "formats/yaml/writer.hpp"
#include "model/gauss_grid.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

Diagram steady_diagram_of(const std::string& yaml) {
  return diagram_of(yaml, {.search = false, .cycles = false});
}

/// The one point of `type` is at `exact`, within the error that it claims.
void check_in_space(const Diagram& diagram, PointType type, double exact) {
  const auto found = points_of(diagram, type);
  REQUIRE(found.size() == 1);
  const double error = found[0].error.value_or(NAN);
  CHECK(std::abs(found[0].solution.parameter - exact) <= 2 * error);
  CHECK(error < 1e-6);
  CHECK(diagram.warnings.empty());
}

double last_value_of(const Diagram& diagram) {
  const auto reports = points_of(diagram, PointType::report);
  REQUIRE(reports.size() == 1);
  return reports[0].solution.values.back();
}

bool is_refused_in_space(const std::string& yaml, const std::string& words) {
  try {
    Model::from_yaml("parameters: {p: 1}\nspace: {z: [0, 1]}\n" + yaml);
  } catch (const InputError& error) {
    return std::string(error.what()).find(words) != std::string::npos;
  }
  return false;
}

TEST_CASE("a grid is exact for polynomials", "[space]") {
  const model::GaussGrid grid(GENERATE(8, 22));
  const Vector values = grid.nodes().array().pow(5);
  const Vector slopes = 5 * grid.nodes().array().pow(4);
  CHECK((grid.differentiation() * values - slopes).norm() < 1e-11);
  CHECK(grid.integration_weights().dot(values) == Approx(1.0 / 6));
  CHECK(grid.tail_of(values) < 1e-14);
  CHECK(grid.tail_of((grid.nodes().array() - 0.3).abs()) > 1e-4);
}

TEST_CASE("a cylinder ignites at Frank-Kamenetskii's value", "[space]") {
  const Diagram diagram = steady_diagram_of(R"yaml(
parameters: {p: 1}
space: {r: [0, 1]}
equations: {u: "diff(r*diff(u, r), r)/r + p*exp(u)"}
boundary: {right: u = 0}
observables: {centre: "at(u, 0)"}
initial: {u: 0}
continuation: {parameter: p, range: [1, 3]})yaml");
  check_in_space(diagram, PointType::fold, 2);
  CHECK(diagram.points.at(0).solution.values.back() == Approx(std::log(4)));
  CHECK(diagram.variables.size() == model::shown_parts + 1);
  CHECK(diagram.variables.at(10) == "u[0.25]");
}

TEST_CASE("a population in a stream needs its critical length", "[space]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const double speed = std::uniform_real_distribution(0.0, 1.0)(random);
  const Diagram diagram = steady_diagram_of(fmt::format(R"yaml(
parameters: {{L: 2}}
space: {{z: [0, L]}}
equations: {{u: "diff(u, z, 2) - {}*diff(u, z) + u*(1 - u)"}}
boundary: {{left: u = 0, right: u = 0}}
initial: {{u: 0}}
continuation: {{parameter: L, range: [3, 4]}})yaml",
                                                        speed));
  check_in_space(diagram, PointType::branch_point, pi / std::sqrt(1 - speed * speed / 4));
}

TEST_CASE("boundaries may be nonlinear, and variables lumped", "[space]") {
  const std::string head =
      "parameters: {p: 1}\nspace: {z: [0, 1]}\n"
      "continuation: {parameter: p, range: [1, 3], report: [2]}\n";
  SECTION("a line that radiates at one end") {
    // Its slope is u(1) - p, so u + u^4 = 2 there.
    CHECK(last_value_of(steady_diagram_of(head + R"yaml(
equations: {u: "diff(u, z, 2)"}
boundary: {left: u = p, right: "diff(u, z) = -u^4"}
initial: {u: 1}
observables: {end: "at(u, 1)"})yaml")) == Approx(1));
  }
  SECTION("a tank that gathers what a pipe holds") {
    CHECK(last_value_of(steady_diagram_of(head + R"yaml(
equations: {u: "-diff(u, z) - u", m: integral(u) - m}
lumped: [m]
boundary: {left: u = p}
initial: {u: exp(-z), m: 1})yaml")) == Approx(2 * (1 - std::exp(-1))));
  }
}

TEST_CASE("cells that keep their number gather at Keller and Segel's threshold", "[space]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {chi: 1}
space: {z: [0, pi]}
equations:
  u: diff(diff(u, z) - chi*u*diff(v, z), z)
  v: diff(v, z, 2) + u - v
initial: {u: 1 + cos(z)/10, v: 1}
continuation: {parameter: chi, range: [1.5, 2.1], report: [1.7]})yaml",
                                     {.search = false, .observables = {{"mass", "integral(u)"}}});
  check_in_space(diagram, PointType::branch_point, 2);
  CHECK(last_value_of(diagram) == Approx(pi));
}

TEST_CASE("waves that no grid holds are named", "[space]") {
  const auto warns = [](std::string_view diffusions, std::string_view words) {
    const Diagram diagram = steady_diagram_of(fmt::format(R"yaml(
parameters: {{b: 2, {}}}
space: {{z: [0, 1]}}
equations:
  u: Du*diff(u, z, 2) + 3 - (b + 1)*u + u^2*v
  v: Dv*diff(v, z, 2) + b*u - u^2*v
initial: {{u: 3, v: 0.7}}
continuation: {{parameter: b, range: [2, 6]}})yaml",
                                                          diffusions));
    return std::ranges::any_of(diagram.warnings, [&](const std::string& warning) {
      return warning.find(words) != std::string::npos;
    });
  };
  // Turing's first waves have k^2 = 3/sqrt(Du Dv), and so about 500 fit in.
  CHECK(warns("Du: 1e-7, Dv: 1e-6", "waves may grow"));
  CHECK(warns("Du: -1, Dv: 1", "however short"));
  CHECK_FALSE(warns("Du: 1, Dv: 1", "waves"));
}

TEST_CASE("a thin layer is doubted", "[space]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {p: 1}
space: {z: [0, 1]}
equations: {u: "1e-6*diff(u, z, 2) + p - u"}
boundary: {left: u = 0}
initial: {u: 1}
continuation: {parameter: p, range: [1, 2]})yaml",
                                     {.search = false, .effort = 0.1});
  CHECK(warns_of(diagram, "does not resolve"));
}

TEST_CASE("a model with space is written as it was read", "[space]") {
  const std::string once =
      formats::yaml::write(definition_of(Model::from_file(FURCA_SOURCE_DIR "/models/pellet.yaml")));
  CHECK(once.find("centre: at(T, 0)") != std::string::npos);
  CHECK(formats::yaml::write(definition_of(Model::from_yaml(once))) == once);
}

TEST_CASE("a total over space is kept where a lumped variable is varied", "[space]") {
  const Diagram diagram = steady_diagram_of(R"yaml(
parameters: {a: 1}
space: {z: [0, 1]}
lumped: [m]
equations:
  m: 1 - m
  u: diff(u, z, 2) + m*v - a*u
  v: diff(v, z, 2) - m*v + a*u
observables: {share: "integral(u)"}
initial: {m: 1, u: 1, v: 5}
continuation: {parameter: m, range: [0.5, 3], report: [2]})yaml");
  CHECK(last_value_of(diagram) == Approx(4));
}

TEST_CASE("a branch with a dead core does not leave the non-negative domain", "[space]") {
  // The consumption vanishes with s, so no profile is negative. The folds are by shooting.
  const Diagram diagram = steady_diagram_of(R"yaml(
parameters: {phi: 100}
space: {r: [0, 1]}
equations:
  s: diff(r*diff(s, r), r)/r - phi*s/(1 + 30*s)^2
boundary: {right: ["diff(s, r) = 10*(1 - s)"]}
initial: {s: 1}
domain: nonnegative
continuation: {parameter: phi, range: [100, 3000]})yaml");
  REQUIRE(diagram.regimes.size() == 3);
  CHECK(diagram.regimes[1].from == Approx(904.676).epsilon(1e-5));
  CHECK(diagram.regimes[1].to == Approx(1116.94).epsilon(1e-5));
  CHECK(diagram.regimes[1].attractors.size() == 2);
  CHECK(diagram.regimes[2].attractors.at(0).kind == AttractorKind::equilibrium);
}

TEST_CASE("a regime ends at its point, also where a branch ends on that", "[space]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {d: 5}
space: {z: [0, 1]}
equations:
  u: diff(u, z, 2) + 70*(0.1 - u + u^2*v)
  v: d*diff(v, z, 2) + 70*(0.9 - u^2*v)
initial: {u: 1, v: 0.9}
domain: nonnegative
continuation: {parameter: d, range: [5, 30]})yaml");
  REQUIRE(diagram.regimes.size() > 2);
  for (std::size_t k = 1; k < diagram.regimes.size(); ++k) {
    CHECK(std::ranges::any_of(diagram.points, [&](const SpecialPoint& point) {
      return point.solution.parameter == diagram.regimes[k].from;
    }));
  }
}

TEST_CASE("what a grid cannot hold is refused", "[space]") {
  const std::string heat = "equations:\n  u: diff(u, z, 2)\n";
  CHECK(is_refused_in_space(heat + "boundary: periodic", "periodic boundaries"));
  CHECK(is_refused_in_space(heat + "observables: {w: 2*u}", "model:5:18: one number is needed"));
  CHECK(is_refused_in_space(heat + "observables:\n  w: at(u, 2)", "outside the interval"));
  CHECK(is_refused_in_space(heat + "functions:\n  total(u): integral(u)", "the argument 'u'"));
  CHECK(is_refused_in_space(heat + "boundary: {left: [u = 0, u = p]}", "one too many"));
  CHECK(is_refused_in_space("equations:\n  u: -diff(u, z, 4)", "above the second"));
  CHECK(is_refused_in_space("equations:\n  u: -diff(u, z)", "where it flows in"));
}

}  // namespace
}  // namespace furca::test
