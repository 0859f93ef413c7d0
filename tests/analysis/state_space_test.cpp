#include "portrait/basins.hpp"
#include "portrait/phase_response.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

portrait::PhaseResponse response_of(const std::string& yaml) {
  portrait::PhaseResponse response =
      portrait::compute_phase_response(definition_of(Model::from_yaml(yaml)));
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

TEST_CASE("a start that comes to rest has no phase response", "[analysis]") {
  CHECK_THROWS_AS(response_of("equations: {x: -x, y: -y}\ninitial: {x: 1, y: 1}"), InputError);
}

TEST_CASE("basins have their exact shares, within their errors", "[analysis]") {
  // The circle r = 1 parts the origin's basin from that of the cycle r = 2.
  const auto rings = portrait::compute_basins(definition_of(Model::from_yaml(R"(
functions: {s: x^2 + y^2, g: (s - 1)*(4 - s)/8}
equations: {x: g*x - y, y: g*y + x}
initial: {x: 1.5, y: 0})")),
                                              {{0, 1}, {{{-2, 2}, {-2, 2}}}}, 40, 1);
  REQUIRE(rings.basins.size() == 2);
  CHECK(rings.basins[0].kind == AttractorKind::cycle);
  CHECK(std::abs(rings.basins[1].share - pi / 16) <= rings.basins[1].error);
  CHECK(rings.basins[1].error < 0.03);

  const auto wells = portrait::compute_basins(
      definition_of(
          Model::from_yaml("map: {x: 1.5*x/sqrt(1 + x^2), y: y/2}\ninitial: {x: 1, y: 0}")),
      {{0, 1}, {{{-1, 3}, {-1, 1}}}}, 20, 1);
  REQUIRE(wells.basins.size() == 2);
  CHECK(wells.basins[1].share == Approx(0.25));
}

}  // namespace
}  // namespace furca::test
