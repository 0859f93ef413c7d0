// Points of codimension two, each against a closed form or a published value.

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// `model` has the parameters p and q, each from -0.5 to 0.5.
Diagram plane_of(const std::string& model, const Options& options = {}) {
  return diagram_of(model + R"(
parameters: {p: 0.3, q: 0.25}
continuation: {parameter: p, range: [-0.5, 0.5], second: {parameter: q, range: [-0.5, 0.5]}})",
                    options);
}

/// There is a point of `type` at `place`, within `tolerance` and within the error that it claims.
void check_point(const Diagram& diagram, PointType type, PlanePoint place,
                 double tolerance = 1e-8) {
  const auto found = points_of(diagram, type);
  REQUIRE(!found.empty());
  const auto miss = [place](const SpecialPoint& point) {
    return std::hypot(point.solution.parameter - place.first,
                      point.solution.second_parameter.value_or(NAN) - place.second);
  };
  const SpecialPoint nearest = std::ranges::min(found, {}, miss);
  CHECK(miss(nearest) < tolerance);
  CHECK(miss(nearest) <
        10 * (nearest.error.value_or(0) + nearest.second_error.value_or(0)) + tolerance / 2);
}

void check_only_point(const Diagram& diagram, PointType type, PlanePoint place) {
  CHECK(points_of(diagram, type).size() == 1);
  check_point(diagram, type, place);
}

std::size_t count_curves(const Diagram& diagram, PointType type) {
  return std::ranges::count(diagram.branches, type, &Branch::curve_of);
}

TEST_CASE("an isola is born at its centre, and joins another branch at a merger") {
  for (const auto& [sign, type, other] :
       {std::tuple{"-", PointType::isola_centre, PointType::isola_merger},
        std::tuple{"+", PointType::isola_merger, PointType::isola_centre}}) {
    const std::string growth = std::string("q - 0.1 ") + sign + " (p - 0.2)^2";
    CAPTURE(growth);
    const Diagram of_equilibria =
        plane_of("equations: {x: " + growth + " - (x - p)^2}\ninitial: {x: 1}");
    check_only_point(of_equilibria, type, {0.2, 0.1});
    CHECK(points_of(of_equilibria, other).empty());

    const Diagram of_cycles = plane_of("functions: {g: " + growth + R"( - (x^2 + y^2 - 2)^2}
equations: {x: g*x/4 - y, y: g*y/4 + x}
initial: {x: 1.5, y: 0})");
    check_only_point(of_cycles, type, {0.2, 0.1});
    CHECK(points_of(of_cycles, other).empty());
  }
}

TEST_CASE("a threshold that turns from forward to backward is no cusp") {
  const Diagram diagram =
      plane_of("equations: {x: x*(p - 0.1 + (q - 0.2)*x - x^2)}\ninitial: {x: 1}");
  check_only_point(diagram, PointType::degenerate_transcritical, {0.1, 0.2});
  CHECK(points_of(diagram, PointType::cusp).empty());
  CHECK(points_of(diagram, PointType::degenerate_pitchfork).empty());
  CHECK(count_curves(diagram, PointType::fold) == 1);
}

TEST_CASE("two bifurcations of one orbit meet, and each has its curve") {
  // In each, x bifurcates at p = 0.1 and x = 0, and the others where q + x = 0.2.
  const std::string fold = "x: x + (p - 0.1 - x^2)/2";
  const std::string branch = "x: x + x*(p - 0.1 - x)/2";
  const std::string flip = "y: -(0.8 + q + x)*y/(1 + y^2)";
  const std::string torus =
      "u: (0.8 + q + x)*(0.6*u - 0.8*v)/(1 + u^2 + v^2), v: (0.8 + q + x)*(0.8*u + 0.6*v)/(1 + u^2 "
      "+ v^2)";
  const std::string first_flip = "x: -(0.9 + p)*x/(1 + x^2)";
  const std::string first_torus =
      "x: (0.9 + p)*(0.28*x - 0.96*z)/(1 + x^2 + z^2), z: (0.9 + p)*(0.96*x + 0.28*z)/(1 + x^2 + "
      "z^2)";
  for (const auto& [first, second, type, curve] :
       {std::tuple{fold, flip, PointType::fold_flip, PointType::period_doubling},
        std::tuple{fold, torus, PointType::fold_torus, PointType::torus},
        std::tuple{branch, flip, PointType::branch_flip, PointType::period_doubling},
        std::tuple{branch, torus, PointType::branch_torus, PointType::torus},
        std::tuple{first_flip, torus, PointType::flip_torus, PointType::torus},
        std::tuple{first_torus, torus, PointType::double_torus, PointType::torus}}) {
    CAPTURE(first, second);
    const Diagram diagram =
        plane_of(std::string("map: {").append(first).append(", ").append(second).append(
            "}\ninitial: {x: 0.3}"));
    check_only_point(diagram, type, {0.1, 0.2});
    CHECK(count_curves(diagram, curve) > 0);
  }
}

TEST_CASE("a curve of folds of cycles meets one of tori") {
  // The cycles have r^2 = 1 +- sqrt(p - 0.1).
  const Diagram diagram = plane_of(R"(
functions: {s: x^2 + y^2 - 1, g: p - 0.1 - s^2, h: q - 0.4 + s/10 - u^2 - v^2}
equations: {x: g*x - y, y: g*y + x, u: h*u - 0.13*v, v: 0.13*u + h*v}
initial: {x: 1.2, y: 0, u: 0, v: 0})");
  check_only_point(diagram, PointType::fold_torus, {0.1, 0.4});
  CHECK(count_curves(diagram, PointType::torus) > 0);
}

// The loop y^2 = x^2 (1 - x) exists for p = 0, and its saddle has the eigenvalues a - 1 and a + 1
// (Sandstede, Constructing dynamical systems having homoclinic bifurcation points of codimension
// two, J. Dynam. Differential Equations 9, 1997).
std::string loop_with(const std::string& a, const std::string& further) {
  return "functions: {a: " + a + "}\nequations: {x: a*x + y - a*x^2 + p*x*(2 - 3*x), " +
         "y: x + a*y - 1.5*x^2 - 1.5*a*x*y - 2*p*y" + further + "}\ninitial: {x: 0.7, y: 0}";
}

TEST_CASE("a homoclinic curve passes a neutral saddle") {
  check_only_point(plane_of(loop_with("q - 0.1", "")), PointType::neutral_saddle, {0, 0.1});
  check_only_point(plane_of(loop_with("q - 0.1", ", z: x^2 - 3*z")), PointType::neutral_saddle,
                   {0, 0.1});
}

TEST_CASE("a saddle turns into a saddle-focus at a Belyakov point") {
  const Diagram diagram =
      plane_of(loop_with("-0.2", ", z: w - 0.7*z + x^2, w: (q - 0.1)*z/4 - 0.7*w"));
  check_only_point(diagram, PointType::belyakov, {0, 0.1});
}

TEST_CASE("a loop comes back along the strong direction at an orbit flip") {
  const Diagram diagram = plane_of(loop_with("-0.3", ", z: (q - 0.1)*x - 0.8*z"));
  check_only_point(diagram, PointType::orbit_flip, {0, 0.1});
  CHECK(points_of(diagram, PointType::inclination_flip).empty());
}

TEST_CASE("Koper's model has its published inclination flips and saddle-node loop") {
  // From the manual of AUTO-07p, demo kpr, to its six digits.
  const Diagram diagram = diagram_of(R"(
parameters: {lambda: -1.85, k: -0.15}
equations: {x: 10*(k*y + 3*x - x^3 - lambda), y: x - 2*y + z, z: y - z}
initial: {x: -0.96, y: -0.96, z: -0.96}
continuation: {parameter: lambda, range: [-2, 2], second: {parameter: k, range: [-3, 0]}})",
                                     {.search = false});
  check_point(diagram, PointType::inclination_flip, {-1.80166, -0.200266}, 1e-5);
  check_point(diagram, PointType::inclination_flip, {-1.56876, -0.439547}, 1e-5);
  check_point(diagram, PointType::saddle_node_loop, {0.176505, -2.40533}, 1e-5);
}

TEST_CASE("a homoclinic curve that is tiny beside the ranges has its saddle-node loop") {
  // By bisection of simulations along the curve of folds.
  const Diagram diagram = diagram_of(R"(
parameters: {I: 0, h: -27}
equations:
  v: I - 8*(v + 80) - 20*(v - 60)/(1 + exp((-20 - v)/15)) - 10*n*(v + 90)
  n: 2/(1 + exp((h - v)/5)) - 2*n
initial: {v: -65, n: 0.001}
domain: {v: [-100, 60], n: [0, 1]}
continuation: {parameter: I, range: [-20, 80], second: {parameter: h, range: [-48, -18]}})");
  check_point(diagram, PointType::saddle_node_loop, {8.54514, -38.25607}, 1e-5);
}

TEST_CASE("what a slice has left open makes no patch in the region of a torus") {
  // For p > -1 there is a circle with s > 1, round which either further mode may oscillate.
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5, q: 0}
functions: {s: x^2 + y^2, g: p + 2*s - s^2, a: q + s - 2 - u^2 - v^2, b: s - q - 1.5 - m^2 - n^2}
equations: {x: g*x - y, y: g*y + x, u: a*u - 0.37*v, v: a*v + 0.37*u, m: b*m - 1.1732*n, n: b*n + 1.1732*m}
initial: {x: 1.3, y: 0, u: 0.1, v: 0, m: 0.1, n: 0}
continuation: {parameter: p, range: [-1.3, -0.1], second: {parameter: q, range: [-1, 1.4]}})");
  check_point(diagram, PointType::double_torus, {-0.4375, 0.25}, 1e-8);
  for (const Region& region : diagram.regions)
    CHECK((region.attractors.size() == 1) == (region.inside.first < -1));
}

TEST_CASE("a branch point of cycles is followed wherever it persists") {
  // Two circles pass through each other, with no symmetry or plane to keep them.
  const Diagram diagram = plane_of(R"(
functions: {s: x^2 + y^2 - 1, g: (s - p)*(q/2 - s)}
equations: {x: g*x - y, y: g*y + x}
initial: {x: 1.2, y: 0})");
  CHECK(count_curves(diagram, PointType::cycle_branch_point) == 1);
  for (const Branch& branch : diagram.branches) {
    if (branch.curve_of != PointType::cycle_branch_point) continue;
    for (const Solution& row : branch.solutions)
      CHECK(2 * row.parameter == Approx(row.second_parameter.value_or(NAN)).margin(1e-4));
  }
}

TEST_CASE("a grazing is followed in the plane") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: 0.3, q: 0.25}
continuation: {parameter: p, range: [-0.5, 0.5], second: {parameter: q, range: [-0.5, 0.5], report: [-0.2]}}
functions: {g: 1 + p - x^2 - y^2}
equations: {x: 'g*x - y - max(x - 1 - q/4, 0)', y: g*y + x}
initial: {x: 1, y: 0})");
  CHECK(count_curves(diagram, PointType::grazing) == 1);
  check_point(diagram, PointType::report, {0.95 * 0.95 - 1, -0.2});
}

}  // namespace
}  // namespace furca::test
