#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// z' = (1 + 3i) z - |z|^2 z + F exp(i w t), from which nothing escapes.
Diagram driven_circle(double force) {
  return diagram_of(R"(
parameters: {w: 3, F: 0.6}
functions: {s: x^2 + y^2}
equations: {x: x - 3*y - x*s + F*cos(w*t), y: 3*x + y - y*s + F*sin(w*t)}
initial: {x: 1, y: 0}
continuation: {parameter: w, range: [2, 4.5]})",
                    {.values = {{"F", force}}});
}

TEST_CASE("a torus bifurcation is found in the same step as a fold") {
  // It is where |z|^2 = 1/2.
  const double force = 0.5089525;
  const double detuning = std::sqrt(2 * force * force - 0.25);
  const auto points = points_of(driven_circle(force), PointType::torus);
  REQUIRE(points.size() == 2);
  CHECK(points[0].solution.parameter == Approx(3 - detuning).epsilon(1e-9));
  CHECK(points[1].solution.parameter == Approx(3 + detuning).epsilon(1e-9));
}

TEST_CASE("the phase of a forcing does not escape") {
  for (const Regime& regime : driven_circle(0.6).regimes)
    CHECK(regime.attractors.at(0).kind != AttractorKind::escape);
}

}  // namespace
}  // namespace furca::test
