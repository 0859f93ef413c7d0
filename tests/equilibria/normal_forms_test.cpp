#include <fmt/format.h>

#include <random>

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

std::string scalar(const std::string& rate) {
  return "parameters: {p: 0.3}\nequations: {x: '" + rate +
         "'}\ndomain: {x: [-2, 2]}\ncontinuation: {parameter: p, range: [-1, 1.5]}";
}

/// The Brusselator on a line of `cells`, which has Hopf points as its length L grows.
std::string brusselator(int cells) {
  std::string text =
      "parameters: {L: 0.3}\ncontinuation: {parameter: L, range: [0.3, 1.2]}\nequations:\n";
  std::string initial = "initial:\n";
  for (int i = 1; i <= cells; ++i) {
    const auto diffusion = [&](char name, double edge) {
      const auto at = [&](int k) {
        return k < 1 || k > cells ? std::to_string(edge) : name + std::to_string(k);
      };
      return fmt::format("{}/L^2*({} - 2*{} + {})", (cells + 1) * (cells + 1), at(i - 1), at(i),
                         at(i + 1));
    };
    text += fmt::format(
        "  u{0}: 0.008*{1} + 2 - 6.45*u{0} + u{0}^2*v{0}\n  v{0}: 0.004*{2} + 5.45*u{0} - "
        "u{0}^2*v{0}\n",
        i, diffusion('u', 2), diffusion('v', 2.725));
    initial += fmt::format("  u{0}: 2\n  v{0}: 2.725\n", i);
  }
  return text + initial;
}

TEST_CASE("a fold, a transcritical point and a pitchfork") {
  const Diagram fold = diagram_of(scalar("p - 0.25 - (x - 0.5)^2"));
  CHECK(only_point(fold, PointType::fold, 0.25).solution.values[0] == Approx(0.5));
  CHECK(fold.branches.size() == 1);
  for (const char* rate : {"(x - p^2)*(p - 0.75 + x)", "(x - p/3)*(p - 0.5 - (x - p/3)^2)"}) {
    const Diagram crossing = diagram_of(scalar(rate), {.search = false});
    only_point(crossing, PointType::branch_point, 0.5);
    CHECK(crossing.points.size() == 1);
    CHECK(crossing.branches.size() == 2);
  }
}

TEST_CASE("branches that pass close without meeting have no branch point") {
  const Diagram diagram = diagram_of(scalar("1e-7 + p*x - x^3"));
  only_point(diagram, PointType::fold, 3 * std::cbrt(0.25e-14));
  CHECK(diagram.points.size() == 1);
}

TEST_CASE("two folds far closer than a step are both found") {
  const auto folds = points_of(diagram_of(scalar("p - 0.1 + 3e-4*x - x^3")), PointType::fold);
  REQUIRE(folds.size() == 2);
  CHECK(folds[0].solution.parameter == Approx(0.1 - 2e-6).margin(1e-13).epsilon(0));
  CHECK(folds[1].solution.parameter == Approx(0.1 + 2e-6).margin(1e-13).epsilon(0));
}

TEST_CASE("an isola is found once, and is closed") {
  const Diagram diagram = diagram_of(scalar("0.01 - (x - 1)^2 - (p + 0.5)^2"));
  REQUIRE(diagram.branches.size() == 1);
  CHECK(diagram.branches[0].last_end.reason == EndReason::closed);
  CHECK(points_of(diagram, PointType::fold).size() == 2);
}

TEST_CASE("Hopf points of random normal forms have their frequency and Lyapunov coefficient") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const double at = uniform(random) / 2;
    const double frequency = 2 + uniform(random);
    const double cubic = uniform(random);
    const std::string model = fmt::format(
        "parameters: {{p: 0.9, at: {}, w: {}, c: {}}}\n"
        "functions: {{g: p - at + c*(x^2 + y^2)}}\n"
        "equations: {{x: g*x - w*y, y: w*x + g*y, z: x - z}}\n"
        "initial: {{x: 0, y: 0, z: 0}}\n"
        "continuation: {{parameter: p, range: [-1, 1]}}",
        at, frequency, cubic);
    const Diagram diagram = diagram_of(model, {.cycles = false});
    const Solution hopf = only_point(diagram, PointType::hopf, at).solution;
    CHECK(hopf.period.value_or(0) == Approx(2 * pi / frequency));
    // The eigenvector (1, -i, 1/(1 + i omega)) is scaled to length 1.
    const double length = 2 + 1 / (1 + frequency * frequency);
    CHECK(hopf.lyapunov.value_or(0) == Approx(4 * cubic / (length * frequency)));
    CHECK(hopf.criticality == (cubic > 0 ? Criticality::subcritical : Criticality::supercritical));
  }
}

TEST_CASE("a neutral saddle is no bifurcation") {
  CHECK(diagram_of(R"(
parameters: {p: 0.5}
equations: {x: y, y: x + p*y}
initial: {x: 0, y: 0}
continuation: {parameter: p, range: [-1, 1]})")
            .points.empty());
}

TEST_CASE("eigenvalues that cross together by symmetry are seen") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5}
equations: {x: p*x - x^3 - x*y^2/2, y: p*y - y^3 - y*x^2/2}
initial: {x: 0, y: 0}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-1, 1], report: [0.5]})");
  only_point(diagram, PointType::branch_point, 0);
  CHECK(points_of(diagram, PointType::report).size() == 9);
}

TEST_CASE("a branch that folds at a corner has a border collision") {
  const Diagram diagram = diagram_of(scalar("p - 0.2 - abs(x - 0.5)"));
  only_point(diagram, PointType::border_collision, 0.2);
  CHECK(diagram.branches.size() == 1);
  CHECK(diagram_of(scalar("p - max(x, 3*x)")).points.empty());
}

TEST_CASE("a jump, or a field without a value, ends a branch with its cause") {
  CHECK(warns_of(diagram_of(scalar("p - x + heav(x - 0.5)/4")), "the field jumps"));
  const Diagram diagram = diagram_of(scalar("sqrt(1 - p) - x"));
  CHECK(warns_of(diagram, "is unfinished at p = 1:"));
  CHECK(warns_of(diagram_of(scalar("(1 - p)^1.5 - x")), "no finite value"));
  CHECK(diagram.branches.at(0).solutions.back().parameter == Approx(1));
}

TEST_CASE("a time constant of 0 at the end of the range gives no points") {
  const Diagram diagram = diagram_of(
      "parameters: {p: 1}\nequations: {x: y - 2*x, y: (1 - y)/p}\ncontinuation: {parameter: p, "
      "range: [0, 2]}");
  CHECK(diagram.points.empty());
  CHECK(diagram.branches.at(0).first_end.reason == EndReason::range);
}

TEST_CASE("totals are held, and all variables are shown") {
  const Diagram diagram = diagram_of(R"(
parameters: {k: 1}
equations: {a: 2*(b - k*c*a), b: k*c*a - b, c: 0}
initial: {a: 4, b: 1, c: 0.5}
continuation: {parameter: k, range: [0.5, 3], report: [2]})");
  CHECK(diagram.conserved.size() == 2);
  CHECK_THAT(diagram.points.at(0).solution.values, Catch::Matchers::Approx(Values{2, 2, 0.5}));
}

TEST_CASE("a model of over 2,000 variables has its exact Hopf points") {
  const int cells = GENERATE(12, 100, 1001);
  const Diagram diagram =
      diagram_of(brusselator(cells), {.search = cells < 1000, .cycles = cells == 1001});
  REQUIRE(diagram.points.size() == 2);
  for (const int mode : {1, 2}) {
    const double exact =
        2 * (cells + 1) * std::sin(mode * pi / (2 * (cells + 1))) * std::sqrt(0.012 / 0.45);
    const SpecialPoint& point = diagram.points[mode - 1];
    CHECK(std::abs(point.solution.parameter - exact) <= point.error.value_or(0));
  }
  CHECK(warns_of(diagram, "cycles are left out") == (cells == 1001));
}

TEST_CASE("a large model's double eigenvalues are both counted") {
  std::string text =
      "parameters: {p: -1}\ncontinuation: {parameter: p, range: [-1, 0.015]}\nequations:\n";
  std::string initial = "initial:\n";
  constexpr int cells = 60;
  for (int i = 0; i < cells; ++i) {
    text += fmt::format("  x{0}: p*x{0} - x{0}^3 + x{1} - 2*x{0} + x{2}\n", i, (i + 1) % cells,
                        (i + cells - 1) % cells);
    initial += fmt::format("  x{}: 0\n", i);
  }
  const Diagram diagram = diagram_of(text + initial, {.search = false, .cycles = false});
  const auto& eigenvalues = diagram.branches.at(0).solutions.back().eigenvalues;
  CHECK(std::count_if(eigenvalues.begin(), eigenvalues.end(),
                      [](auto value) { return value.real() > 0; }) == 3);
  CHECK(diagram.points.at(1).solution.parameter == Approx(2 - 2 * std::cos(2 * pi / cells)));
}

}  // namespace
}  // namespace furca::test
