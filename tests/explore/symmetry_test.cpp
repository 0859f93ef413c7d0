#include "model/symmetry.hpp"

#include <fmt/format.h>

#include <array>
#include <random>

#include "model/configure.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

/// With the first parameter varied.
double order_of_group(const std::string& yaml) {
  const model::Definition definition =
      model::at_own_values(definition_of(Model::from_yaml(yaml)), {});
  return model::SymmetryGroup(model::System(definition, std::array<Index, 1>{0})).order();
}

std::string network(int cells, const std::string& rate) {
  return fmt::format(
      "sizes: {{N: {}}}\nindices: {{i: {{range: [1, N], ring: true}}, j: [1, N]}}\n"
      "parameters: {{p: 0.3}}\nequations:\n  x[i]: {}\n",
      cells, rate);
}

TEST_CASE("the usual networks have their groups", "[symmetry]") {
  CHECK(order_of_group(network(7, "p - x[i]^2 + x[i-1] + x[i+1]")) == 14);
  CHECK(order_of_group(network(7, "p - x[i]^2 + x[i-1] + 2*x[i+1]")) == 7);
  CHECK(order_of_group(network(6, "p*x[i] - tanh(x[i]) + x[i-1]*abs(x[i]) + x[i+1]*abs(x[i])")) ==
        24);
  CHECK(order_of_group(network(4, "p*x[i] - x[i]*sum(j, x[j]^2)")) == 24 * 16);
  CHECK(order_of_group(network(12, "p - x[i] + sum(j, exp(x[j]))")) == 479001600);
  CHECK(order_of_group(network(5, "p - x[i]^2 + sum(j, cos(2*pi*(i - j)/N)*x[j])")) == 10);
  CHECK(order_of_group(network(32, "p - x[i]^2 + sum(j, cos(2*pi*(i - j)/N)*x[j])")) == 64);
  CHECK(order_of_group(network(200, "p - x[i]^2 + x[i-1] + x[i+1]")) == 400);
  CHECK(order_of_group("parameters: {p: 1}\nequations: {x: p*x - y + x*y^2, y: x + y*(p + x*x)}") ==
        4);
}

TEST_CASE("a slightly broken symmetry is none", "[symmetry]") {
  const std::string ring = "p - x[i]^2 + x[i-1] + x[i+1]";
  CHECK(order_of_group(network(5, ring + " + 1e-13*i*x[i]")) == 1);
  CHECK(order_of_group(network(5, ring + " + if(i == 1, heav(x[i] - 1e9), 0)")) == 2);
  CHECK(order_of_group(network(5, ring) + "domain:\n  x[1]: [0, 1]") == 2);
  CHECK(order_of_group("parameters: {p: 1}\nequations: {x: p*x - x^3 + 1e-30}") == 1);
  // It holds only at the varied parameter's own value.
  CHECK(order_of_group("parameters: {p: 1}\nequations: {x: p - x + y^2, y: 1 - y + x^2}") == 1);
}

void check_alike(const Values& a, const Values& b) {
  REQUIRE(a.size() == b.size());
  for (std::size_t k = 0; k < a.size(); ++k) CHECK(a[k] == Approx(b[k]).margin(1e-4));
}

TEST_CASE("a model has the same points with its symmetry used and without", "[symmetry]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U, 4U));
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  // Two excitable cells, with an observable and a measure that tell them apart.
  const std::string yaml = fmt::format(R"(
indices: {{i: {{range: [1, 2], ring: true}}}}
parameters: {{p: 0, c: {}, e: {}, b: {}}}
equations:
  v[i]: p*v[i] - v[i]^3 - w[i] + c*v[i+1]
  w[i]: e*(v[i] - b*w[i])
observables:
  mixed: v[1] + v[2]^2/2
measures:
  top: max(w[2])
continuation: {{parameter: p, range: [-0.5, 1.2], report: [0.9]}})",
                                       between(0.1, 0.3), between(0.2, 0.5), between(1.2, 1.5));
  CAPTURE(yaml);
  const Diagram with = diagram_of(yaml);
  const Diagram without = diagram_of(yaml, {.symmetry = false});
  CHECK(
      std::ranges::any_of(with.points, [](const SpecialPoint& point) { return point.copies > 1; }));
  for (const auto& [one, other] : {std::pair{&with, &without}, std::pair{&without, &with}}) {
    // Where the effort ended, either may have more.
    const auto ends_early = [](const Branch& branch) {
      return !branch.last_end.message.empty() || !branch.first_end.message.empty();
    };
    for (const SpecialPoint& point : one->points) {
      if (!point.solution.min.empty() && point.solution.stability != Stability::stable &&
          std::ranges::any_of(other->branches, ends_early))
        continue;
      const auto top = [](const SpecialPoint& of) {
        return of.solution.max.empty() ? of.solution.values : of.solution.max;
      };
      const auto match = std::ranges::find_if(other->points, [&](const SpecialPoint& candidate) {
        return candidate.type == point.type &&
               std::abs(candidate.solution.parameter - point.solution.parameter) < 1e-7 &&
               std::ranges::equal(top(point), top(candidate),
                                  [](double a, double b) { return std::abs(a - b) < 1e-3; });
      });
      CAPTURE(one == &with, point.label, point.solution.parameter);
      REQUIRE(match != other->points.end());
      check_alike(point.solution.measures, match->solution.measures);
    }
  }
}

TEST_CASE("a double eigenvalue on a ring starts every pattern, with its images", "[symmetry]") {
  // Mode 1 grows first, at p = 1 - 2 cos(2 pi / N). Its patterns have a peak on a cell or between
  // two, and of each there are N, of which one kind attracts.
  const int cells = GENERATE(8, 16);
  const double onset = 1 - 2 * std::cos(2 * pi / cells);
  const Diagram diagram = diagram_of(
      network(cells, "(p - 1)*x[i] + x[i-1] + x[i+1] - x[i]^3 + x[i]^2/10 - sum(j, x[j])/N"),
      {.parameter = "p", .range = Range{onset - 0.1, onset + 0.12}, .search = false});
  CHECK(diagram.warnings.empty());
  const SpecialPoint point = points_of(diagram, PointType::branch_point).at(0);
  CHECK(point.solution.parameter == Approx(onset).margin(1e-9));
  CHECK(point.pattern == "mode 1");
  CHECK(points_of(diagram, PointType::fold).empty());
  int copies = 0;
  for (const Branch& branch : diagram.branches) copies += branch.copy_of ? 0 : branch.copies;
  CHECK(copies == 1 + 2 * cells);
  const std::vector<Attractor>& attractors = diagram.regimes.back().attractors;
  CHECK((std::ssize(attractors) == cells || attractors.at(0).slides));
}

TEST_CASE("the side of a pitchfork in many variables is not taken for its stem", "[symmetry]") {
  // The Brusselator's alternating mode grows where b = (1 + 4 D) (1 + a^2 / (40 D)).
  const Diagram diagram = diagram_of(R"(
indices: {i: {range: [1, 6], ring: true}}
parameters: {b: 3}
equations:
  u[i]: 3 - (b + 1)*u[i] + u[i]^2*v[i] + (u[i-1] - 2*u[i] + u[i+1])/10
  v[i]: b*u[i] - u[i]^2*v[i] + v[i-1] - 2*v[i] + v[i+1]
initial: {u: 3, v: 1}
continuation: {parameter: b, range: [3, 4.6]})",
                                     {.search = false, .symmetry = GENERATE(true, false)});
  CHECK(points_of(diagram, PointType::branch_point).at(0).solution.parameter == Approx(1.4 * 3.25));
  CHECK(diagram.regimes.back().attractors.size() == 2);
}

TEST_CASE("a cycle's double multiplier starts both of its patterns", "[symmetry]") {
  // Ginzburg and Landau's uniform oscillation gives way to a mode that diffusion damps at the rate
  // q, where 2 p (1 + b c) + q (1 + b^2) = 0. Here q = 2 (1 - cos(2 pi / 6)) = 1.
  const Diagram diagram = diagram_of(R"(
indices: {i: {range: [1, 6], ring: true}}
parameters: {p: 1, b: 2, c: -1.5}
functions:
  r[i]: x[i]^2 + y[i]^2
  X[i]: x[i-1] - 2*x[i] + x[i+1]
  Y[i]: y[i-1] - 2*y[i] + y[i+1]
equations:
  x[i]: p*x[i] - y[i] - r[i]*(x[i] - c*y[i]) + X[i] - b*Y[i]
  y[i]: p*y[i] + x[i] - r[i]*(y[i] + c*x[i]) + Y[i] + b*X[i]
continuation: {parameter: p, range: [-0.2, 1.3]})",
                                     {.search = false});
  const auto crossings = points_of(diagram, PointType::cycle_branch_point);
  CHECK(std::ranges::count_if(crossings, [](const SpecialPoint& point) {
          return std::abs(point.solution.parameter - 1.25) < 1e-8;
        }) == 1);
  const auto starts_there = [](const Branch& branch) {
    return !branch.copy_of && branch.kind == BranchKind::cycle &&
           std::abs(branch.solutions.front().parameter - 1.25) < 1e-8;
  };
  CHECK(std::ranges::count_if(diagram.branches, starts_there) == 2);
}

TEST_CASE("chaos is counted with its mirror image", "[symmetry]") {
  // Roessler's system with z = w^2, in which w keeps its sign.
  const Diagram diagram = diagram_of(R"(
parameters: {c: 5.7}
equations:
  x: -y - w^2
  y: x + 0.2*y
  w: (0.2/w + w*(x - c))/2
initial: {x: 1, y: 1, w: 1}
continuation: {parameter: c, range: [5.6, 5.8]})");
  const Regime& regime = diagram.regimes.at(diagram.regimes.size() / 2);
  CHECK(std::ranges::count(regime.attractors, AttractorKind::chaos, &Attractor::kind) % 2 == 0);
  CHECK(std::ranges::any_of(diagram.irregular, [](const auto& one) { return one.max[2] < 0; }));
}

}  // namespace
}  // namespace furca::test
