#include "support/diagrams.hpp"

namespace furca::test {
namespace {

PhaseResponse response_of(const std::string& yaml) {
  PhaseResponse response = compute_phase_response(Model::from_yaml(yaml));
  CHECK(response.warnings.empty());
  CHECK(response.rows.size() > 500);
  return response;
}

TEST_CASE("a sheared circle has its exact phase response", "[analysis]") {
  // The phase is the angle less log r, and grows at the rate 2.
  const auto response = response_of(R"(
functions: {s: x^2 + y^2}
equations: {x: (1 - s)*x - (3 - s)*y, y: (1 - s)*y + (3 - s)*x}
initial: {x: 0.1, y: 0})");
  double worst = 0;
  for (const auto& row : response.rows) {
    const double angle = 2 * pi * row.phase;
    worst = std::max({worst, std::abs(2 * row.responses[0] + std::sin(angle) + std::cos(angle)),
                      std::abs(2 * row.responses[1] - std::cos(angle) + std::sin(angle))});
  }
  CHECK(worst < 1e-4);
}

TEST_CASE("a phase response jumps at a reset and at a switch", "[analysis]") {
  // In one variable it is the inverse of the rate.
  const auto response = response_of(R"yaml(
equations: {v: "if(v < 0.43, 1.5, 3) - v"}
initial: {v: 0}
events: [{when: v > 1, set: {v: 0}}])yaml");
  double worst = 0;
  for (const auto& row : response.rows) {
    const double v = row.values[0];
    worst = std::max(worst, std::abs(row.responses[0] * ((v < 0.43 ? 1.5 : 3) - v) - 1));
  }
  CHECK(worst < 1e-6);
  CHECK(response.rows.back().phase == 1);
}

TEST_CASE("a start anywhere on an unstable cycle has the response of that", "[analysis]") {
  const auto response = response_of(R"(
functions: {s: x^2 + y^2, g: (s - 1)*(4 - s)/8}
equations: {x: g*x - y, y: g*y + x}
initial: {x: cos(0.377), y: sin(0.377)}
parameters: {k: 1}
continuation: {parameter: k, range: [0, 2]})");
  CHECK(response.rows.front().values[0] == Approx(1).epsilon(1e-5));
}

TEST_CASE("a slow spiral away from a cycle is no torus", "[analysis]") {
  // Beyond m = 2/3, Dulac's function r excludes closed orbits of r and z.
  const Diagram diagram = diagram_of(R"(
parameters: {m: 0.6}
equations: {x: (m - 1)*x - 3*y + x*z, y: 3*x + (m - 1)*y + y*z, z: m*z - x^2 - y^2 - z^2}
initial: {x: 0.1, y: 0, z: 0.5}
continuation: {parameter: m, range: [0.3, 0.68]})");
  CHECK(diagram.irregular.empty());
}

TEST_CASE("a start that comes to rest has no phase response", "[analysis]") {
  CHECK_THROWS_AS(response_of("equations: {x: -x, y: -y}\ninitial: {x: 1, y: 1}"), InputError);
}

TEST_CASE("basins have their exact shares, within their errors", "[analysis]") {
  // The circle r = 1 parts the origin's basin from that of the cycle r = 2.
  const auto rings = compute_basins(Model::from_yaml(R"(
functions: {s: x^2 + y^2, g: (s - 1)*(4 - s)/8}
equations: {x: g*x - y, y: g*y + x}
initial: {x: 1.5, y: 0})"),
                                    {{"x", "y"}, {{{-2, 2}, {-2, 2}}}, 40});
  REQUIRE(rings.basins.size() == 2);
  CHECK(rings.basins[0].kind == AttractorKind::cycle);
  CHECK(std::abs(rings.basins[1].share - pi / 16) <= rings.basins[1].error);
  CHECK(rings.basins[1].error < 0.03);

  const Model map =
      Model::from_yaml("map: {x: 1.5*x/sqrt(1 + x^2), y: y/2}\ninitial: {x: 1, y: 0}");
  const auto wells = compute_basins(map, {{"x", "y"}, {{{-1, 3}, {-1, 1}}}, 20});
  REQUIRE(wells.basins.size() == 2);
  CHECK(wells.basins[1].share == Approx(0.25));
  CHECK_THROWS_AS(compute_basins(map, {{"x", "z"}, {{{0, 1}, {0, 1}}}}), InputError);
  CHECK_THROWS_AS(compute_basins(map, {{"x", "y"}, {{{0, 1}, {1, 0}}}}), InputError);
}

TEST_CASE("starts that share the tracks of others keep their own fates", "[analysis]") {
  // The basins of Newton's method for z^3 = 1 have fractal borders.
  const Model newton = Model::from_yaml(R"(
functions: {s: (x^2 + y^2)^2}
map: {x: 2*x/3 + (x^2 - y^2)/(3*s), y: 2*y/3 - 2*x*y/(3*s)}
initial: {x: 1, y: 0.1})");
  constexpr std::size_t side = 120;
  const Basins found = compute_basins(newton, {{"x", "y"}, {{{-1.3, 1.1}, {-1.1, 1.3}}}, side});
  int wrong = 0;
  for (std::size_t row = 0; row < side; ++row) {
    for (std::size_t column = 0; column < side; ++column) {
      std::complex<double> z(-1.29 + 0.02 * static_cast<double>(column),
                             -1.09 + 0.02 * static_cast<double>(row));
      for (int step = 0; step < 200; ++step) z = 2. * z / 3. + 1. / (3. * z * z);
      const auto& root = found.basins[found.cells[row * side + column].value()].solution;
      if (!root || std::abs(z - std::complex<double>(root->values[0], root->values[1])) > 1e-6)
        ++wrong;
    }
  }
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace furca::test
