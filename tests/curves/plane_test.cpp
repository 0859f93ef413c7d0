// What slices add to the curves, and the points at which curves end or change.

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// Of the one point of `type`.
PlanePoint place_of(const Diagram& diagram, PointType type) {
  const auto found = points_of(diagram, type);
  REQUIRE(found.size() == 1);
  return {found[0].solution.parameter, found[0].solution.second_parameter.value_or(NAN)};
}

double area_of(const Region& region) {
  double twice = 0;
  for (const std::vector<PlanePoint>& outline : region.outlines) {
    for (std::size_t k = 0; k < outline.size(); ++k) {
      const PlanePoint& next = outline[(k + 1) % outline.size()];
      twice += outline[k].first * next.second - next.first * outline[k].second;
    }
  }
  return twice / 2;
}

TEST_CASE("a closed curve off the model's slice is found once, and bounds a region") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0, q: 0}
functions: {g: 0.04 - (p - 0.3)^2 - (q - 0.5)^2 - x^2 - y^2}
equations: {x: g*x - y, y: x + g*y}
initial: {x: 0.1, y: 0}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-1, 1]}})");
  const auto curves = branches_of(diagram, BranchKind::curve);
  REQUIRE(curves.size() == 1);
  CHECK(curves[0].last_end.reason == EndReason::closed);
  REQUIRE(diagram.regions.size() == 2);
  CHECK(diagram.regions[0].attractors == std::vector{Attractor{AttractorKind::equilibrium}});
  CHECK(diagram.regions[1].attractors == std::vector{Attractor{AttractorKind::cycle}});
  CHECK(area_of(diagram.regions[0]) == Approx(4 - 0.04 * pi).epsilon(0.01));
  CHECK(area_of(diagram.regions[1]) == Approx(0.04 * pi).epsilon(0.05));
  CHECK(diagram.warnings.empty());
}

TEST_CASE("a pitchfork without a cubic term is no cusp") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5, q: -0.5}
equations: {x: p*x + (q - 0.2)*x^3 - x^5}
domain: {x: [-2, 2]}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-1, 1]}})");
  const auto [p, q] = place_of(diagram, PointType::degenerate_pitchfork);
  CHECK(p == Approx(0).margin(1e-9));
  CHECK(q == Approx(0.2).epsilon(1e-8));
  CHECK(points_of(diagram, PointType::cusp).empty());
}

TEST_CASE("a torus bifurcation changes its criticality at a Chenciner point") {
  // An oscillator beside the cycle of radius sqrt(p).
  const std::string model = R"(
parameters: {p: -0.1, q: -0.5}
functions: {g: p - x^2 - y^2, h: x^2 + y^2 - 0.5 + (q - 0.2)*(u^2 + v^2)}
equations: {x: g*x - y, y: x + g*y, u: h*u - 0.13*v, v: 0.13*u + h*v}
initial: {x: 0, y: 0, u: 0, v: 0}
continuation: {parameter: p, range: [-0.2, 1], second: {parameter: q, range: [-1, 1]}})";
  for (const auto& [value, criticality] :
       {std::pair{-0.5, Criticality::supercritical}, std::pair{0.2, Criticality::degenerate},
        std::pair{0.21, Criticality::subcritical}}) {
    const Diagram line = diagram_of(model, {.values = {{"q", value}}, .search = false});
    CHECK(only_point(line, PointType::torus, 0.5).solution.criticality == criticality);
  }
  const Diagram diagram = diagram_of(model, {.search = false});
  const auto [p, q] = place_of(diagram, PointType::chenciner);
  CHECK(p == Approx(0.5).epsilon(1e-8));
  CHECK(q == Approx(0.2).epsilon(1e-6));
}

TEST_CASE("a curve of branch points of cycles follows its invariant plane") {
  // The mean of x^2 on the cycle is p/2.
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.1, q: 0.2}
functions: {g: p - x^2 - y^2}
equations: {x: g*x - y, y: x + g*y, z: z*(x^2 - q - z)}
initial: {x: 0, y: 0, z: 0}
continuation: {parameter: p, range: [-0.2, 1], second: {parameter: q, range: [0.1, 0.4]}})",
                                     {.search = false});
  int rows = 0;
  for (const Branch& branch : diagram.branches) {
    if (branch.curve_of != PointType::cycle_branch_point) continue;
    CHECK(branch.first_end.reason == EndReason::range);
    CHECK(branch.last_end.reason == EndReason::range);
    for (const Solution& row : branch.solutions) {
      CHECK(row.parameter == Approx(2 * row.second_parameter.value_or(0)).epsilon(1e-4));
      ++rows;
    }
  }
  CHECK(rows > 3);
}

TEST_CASE("the pendulum's homoclinic curve ends in a saddle-node loop") {
  const Diagram diagram = diagram_of_file("models/pendulum", {.second = {{"damping", {0.3, 1.6}}}});
  const auto [torque, damping] = place_of(diagram, PointType::saddle_node_loop);
  CHECK(torque == Approx(1).epsilon(1e-9));
  // Tricomi's critical damping, as it is usually quoted.
  CHECK(damping == Approx(1.193).margin(5e-4));
}

}  // namespace
}  // namespace furca::test
