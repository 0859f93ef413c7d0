#include "support/diagrams.hpp"

namespace furca::test {
namespace {

std::vector<Branch> curves_of(const Diagram& diagram, PointType type) {
  auto found = diagram.branches;
  std::erase_if(found, [type](const Branch& branch) { return branch.curve_of != type; });
  return found;
}

double second_of(const Solution& solution) {
  return solution.second_parameter.value_or(NAN);
}

TEST_CASE("the cusp's normal form") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0, q: 0.75}
equations: {x: p + q*x - 2*x^3, y: -y}
domain: {x: [-2, 2], y: [-1, 1]}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-1, 1]}})");
  CHECK(only_point(diagram, PointType::cusp, 0).coefficients.at("c") == Approx(-2));
  const auto curves = curves_of(diagram, PointType::fold);
  REQUIRE(curves.size() == 1);
  for (const Solution& row : curves[0].solutions) {
    CHECK(27 * row.parameter * row.parameter ==
          Approx(2 * std::pow(second_of(row), 3)).margin(1e-12));
  }
}

TEST_CASE("from a Bogdanov-Takens point, its Hopf and homoclinic curves are found") {
  // At q = 0.5 there is only the fold.
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5, q: 0.5}
equations: {x: y, y: p + q*x + x^2 - 2*x*y}
domain: {x: [-3, 3], y: [-3, 3]}
continuation: {parameter: p, range: [-0.7, 0.8], second: {parameter: q, range: [-1, 1], report: [-0.02]}})");
  const SpecialPoint takens = only_point(diagram, PointType::bogdanov_takens, 0);
  CHECK(takens.coefficients.at("a") == Approx(1));
  CHECK(takens.coefficients.at("b") == Approx(-2));
  for (const PointType type : {PointType::hopf, PointType::homoclinic}) {
    const auto curves = curves_of(diagram, type);
    REQUIRE(curves.size() == 1);
    CHECK(ends_at(curves[0], PointType::bogdanov_takens));
  }
  // Melnikov's method gives p = -6 q^2 / 25 as q tends to 0.
  CHECK(points_of(diagram, PointType::report).at(0).solution.parameter ==
        Approx(-0.24 * 4e-4).epsilon(0.02));
}

TEST_CASE("from a Bautin point, its curve of folds of cycles is found") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.5, q: -0.5}
functions: {s: x^2 + y^2, g: p + q*s - s^2}
equations: {x: g*x - 2*y, y: 2*x + g*y}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-1, 1], report: [0.8]}})");
  // With an eigenvector of length 1, s is twice |w|^2.
  CHECK(only_point(diagram, PointType::bautin, 0).coefficients.at("l2") == Approx(-2));
  const auto curves = curves_of(diagram, PointType::cycle_fold);
  REQUIRE(curves.size() == 1);
  CHECK(ends_at(curves[0], PointType::bautin));
  CHECK(points_of(diagram, PointType::report).at(0).solution.parameter ==
        Approx(-0.16).epsilon(1e-9));
}

TEST_CASE("a cusp of cycles") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0, q: 0.3}
functions: {w: x^2 + y^2 - 1, g: p + q*w - w^3}
equations: {x: g*x - y, y: x + g*y}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-0.3, 0.3], second: {parameter: q, range: [-0.2, 0.4]}})");
  CHECK(second_of(only_point(diagram, PointType::cycle_cusp, 0).solution) ==
        Approx(0).margin(1e-9));
  CHECK(curves_of(diagram, PointType::cycle_fold).size() == 1);
}

TEST_CASE("a zero-Hopf point is no Bautin point, and starts the other curve") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5, q: 0.5}
equations: {z: p + z^2 + x^2 + y^2, x: (q + z)*x - y, y: x + (q + z)*y}
domain: {z: [-2, 2], x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-0.7, 0.8]}})",
                                     {.cycles = false});
  only_point(diagram, PointType::zero_hopf, 0);
  CHECK(points_of(diagram, PointType::bautin).empty());
  CHECK(diagram.branches.size() == 3);
}

TEST_CASE("a branch point is followed only if a symmetry keeps it") {
  const std::string rest = R"(
parameters: {p: 0, q: 0}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-0.2, 0.2], report: [0.1]}})";
  // x = y = q is an equilibrium, and x - y grows at the rate p + q.
  const Diagram kept = diagram_of(
      "functions: {d: x - y, f: ((p + q)*d - d^3)/2, m: q - (x + y)/2}\nequations: {x: m + f, y: m "
      "- f}" +
      rest);
  CHECK(points_of(kept, PointType::report).at(0).solution.parameter == Approx(-0.1).epsilon(1e-12));
  CHECK(
      curves_of(diagram_of("equations: {x: q + p*x - x^3, y: -y}" + rest), PointType::branch_point)
          .empty());
}

TEST_CASE("a curve of torus bifurcations names its resonances") {
  // The pair of multipliers beside the unit circle is exp(2 pi (p +- i q)).
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.3, q: 0.3}
functions: {g: 1 - x^2 - y^2}
equations: {x: g*x - y, y: x + g*y, u: p*u - q*v, v: q*u + p*v}
domain: {x: [-2, 2], y: [-2, 2], u: [-1, 1], v: [-1, 1]}
continuation: {parameter: p, range: [-0.4, 0.5], second: {parameter: q, range: [0.2, 0.4]}})");
  CHECK(second_of(only_point(diagram, PointType::resonance_1_3, 0).solution) ==
        Approx(1 / 3.0).epsilon(1e-9));
  CHECK(second_of(only_point(diagram, PointType::resonance_1_4, 0).solution) ==
        Approx(0.25).epsilon(1e-9));
}

TEST_CASE("curves agree with one-parameter diagrams at other values of the second parameter") {
  const auto [path, type, name, range, value] =
      GENERATE(table<std::string, PointType, std::string, Range, double>({
          {"models/rossler", PointType::period_doubling, "c", {3.9, 4.6}, 4.4},
          {"tests/cases/torus-circuit", PointType::torus, "beta", {0.49, 0.52}, 0.51},
          {"tests/cases/torus-circuit", PointType::period_doubling, "beta", {0.49, 0.52}, 0.495},
          {"models/lorenz", PointType::homoclinic, "sigma", {7, 12}, 8},
      }));
  CAPTURE(path);
  // The effort asks for the curves of narrow windows too.
  Options options{.second = {{name, range}}, .reports = {{name, {value}}}, .max_doublings = 0};
  options.effort = 2;
  const Diagram plane = diagram_of_file(path, options);
  auto expected =
      points_of(diagram_of_file(path, {.values = {{name, value}}, .max_doublings = 0}), type);
  auto reports = points_of(plane, PointType::report);
  REQUIRE(!expected.empty());
  // Which of the narrow windows of cycles with more than three turns a search meets is chance.
  const auto period_of = [](const SpecialPoint& point) {
    return point.solution.period.value_or(0);
  };
  const double longest = 3.5 * period_of(std::ranges::min(expected, {}, period_of));
  std::erase_if(expected, [&](const SpecialPoint& point) { return period_of(point) > longest; });
  std::erase_if(reports, [&, wanted = type](const SpecialPoint& point) {
    return plane.branches.at(point.branch - 1).curve_of != wanted || period_of(point) > longest;
  });
  REQUIRE(reports.size() == expected.size());
  for (std::size_t k = 0; k < reports.size(); ++k) {
    CHECK(std::abs(reports[k].solution.parameter - expected[k].solution.parameter) <=
          2 * (reports[k].error.value_or(0) + expected[k].error.value_or(0)));
  }
}

}  // namespace
}  // namespace furca::test
