// The special points must not depend on how a model is written, or on how it is solved.

#include <fmt/format.h>

#include <random>

#include "support/diagrams.hpp"

namespace furca::test {
namespace {

struct Variable {
  std::string name;
  std::string rate;
  double initial;
  Range domain;
};

struct Source {
  std::vector<Variable> variables;
  double value;  // of the parameter p
  Range range;
};

struct Rewriting {
  std::vector<double> units{1, 1, 1};
  double clock = 1;
  bool is_reversed = false;
  bool has_initial = true;
  bool has_domain = true;
  double moved = 0;    // `initial`, as a share of its way to the domain's upper end
  double widened = 0;  // the range, as a share of its width
  double shifted = 0;  // the origin, in widths of the domain
};

std::string to_yaml(const Source& source, const Rewriting& how) {
  std::string functions = "functions:\n";
  std::string equations;
  std::string initial = "initial:\n";
  std::string domain = "domain:\n";
  for (std::size_t i = 0; i < source.variables.size(); ++i) {
    const auto& [name, rate, start, sides] = source.variables[i];
    const double unit = how.units[i];
    const double shift = how.shifted * (sides.high - sides.low);
    functions += fmt::format("  {0}: new_{0}/{1} - {2}\n", name, unit, shift);
    equations.insert(how.is_reversed ? 0 : equations.size(),
                     fmt::format("  new_{}: {}*({})\n", name, unit * how.clock, rate));
    initial += fmt::format("  new_{}: {}\n", name,
                           unit * (shift + start + how.moved * (sides.high - start)));
    domain += fmt::format("  new_{}: [{}, {}]\n", name, unit * (shift + sides.low),
                          unit * (shift + sides.high));
  }
  const double high = source.range.high + how.widened * (source.range.high - source.range.low);
  return fmt::format(
      "parameters: {{p: {}}}\ncontinuation: {{parameter: p, range: [{}, "
      "{}]}}\n{}equations:\n{}{}{}",
      source.value, source.range.low, high, functions, equations, how.has_initial ? initial : "",
      how.has_domain ? domain : "");
}

std::vector<Source> sources() {
  return {
      {{{"x", "x*(1 - x) - y*atan(4.341*x)", 0.1, {0, 2}},
        {"y", "y*(atan(4.341*x) - p)", 0.2, {0, 2}}},
       0.4,
       {0.05, 1.5}},
      {{{"x", "y", -0.4, {-3, 3}}, {"y", "p - x + x^2 - x*y", 0, {-3, 3}}}, -0.5, {-0.7, 0.8}},
      {{{"x", "10*(y - x)", 0, {-30, 30}},
        {"y", "p*x - y - x*z", 0, {-30, 30}},
        {"z", "x*y - 8/3*z", 0, {-10, 60}}},
       0.5,
       {0, 30}},
      {{{"x", "p*x*(1 - x/9.5) - y*x^0.6/(2 + x^0.6)", 3, {0, 12}},
        {"y", "y*(2*x^0.6/(2 + x^0.6) - 1)", 2.5, {0, 40}}},
       0.6,
       {0.3, 2}},
  };
}

void check_same_points(const Diagram& first, Diagram second) {
  std::erase_if(second.points, [&](const SpecialPoint& point) {
    return point.solution.parameter > first.range.high;
  });
  REQUIRE(!first.points.empty());
  REQUIRE(second.points.size() == first.points.size());
  for (std::size_t k = 0; k < first.points.size(); ++k) {
    const SpecialPoint& a = first.points[k];
    const SpecialPoint& b = second.points[k];
    CHECK(a.label == b.label);
    CHECK(a.solution.criticality == b.solution.criticality);
    CHECK(std::abs(a.solution.parameter - b.solution.parameter) <=
          2 * (a.error.value_or(0) + b.error.value_or(0)));
  }
}

TEST_CASE("units, order, the guess and the range do not change the special points") {
  std::vector<Rewriting> rewritings{{.units = {1e6, 1e6, 1e6}},
                                    {.units = {1e-6, 1e-6, 1e-6}},
                                    {.units = {1e6, 1e-6, 1}},
                                    {.clock = 1e7},
                                    {.clock = 1e-5},
                                    {.is_reversed = true},
                                    {.has_initial = false},
                                    {.moved = 0.6},
                                    {.widened = 0.8},
                                    {.units = {1e-6, 1e6, 1e3}, .has_domain = false}};
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(0, 1);
  const auto factor = [&] { return std::pow(10.0, 12 * uniform(random) - 6); };
  for (int k = 0; k < 6; ++k) {
    rewritings.push_back({{factor(), factor(), factor()},
                          factor(),
                          k % 2 == 0,
                          k % 3 != 0,
                          true,
                          uniform(random),
                          uniform(random)});
  }
  for (const Source& source : sources()) {
    const Diagram plain = diagram_of(to_yaml(source, {}));
    for (const Rewriting& rewriting : rewritings) {
      const std::string yaml = to_yaml(source, rewriting);
      CAPTURE(yaml);
      check_same_points(plain, diagram_of(yaml));
    }
  }
}

TEST_CASE("a shifted origin does not change the special points") {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> shift(-4, 4);
  for (const Source& source : sources()) {
    const Diagram plain = diagram_of(to_yaml(source, {}));
    for (int trial = 0; trial < 3; ++trial) {
      // Quarters keep the faces of the domain exactly on the shifted axes.
      const std::string yaml = to_yaml(source, {.shifted = std::round(4 * shift(random)) / 4});
      CAPTURE(yaml);
      check_same_points(plain, diagram_of(yaml));
    }
  }
}

TEST_CASE("added reports do not change the special points") {
  std::mt19937 random(13);
  for (const Source& source : sources()) {
    const std::string yaml = to_yaml(source, {});
    const Diagram plain = diagram_of(yaml);
    std::uniform_real_distribution<double> value(source.range.low, source.range.high);
    for (int trial = 0; trial < 3; ++trial) {
      const std::string reports =
          fmt::format("report: [{}, {}, {}], ", value(random), value(random), value(random));
      std::string changed = yaml;
      changed.insert(changed.find("range: "), reports);
      CAPTURE(changed);
      Diagram reported = diagram_of(changed);
      CHECK(std::erase_if(reported.points, [](const SpecialPoint& point) {
              return point.type == PointType::report;
            }) > 0);
      check_same_points(plain, reported);
    }
  }
}

TEST_CASE("a doubled branch with sharp ends is never retraced silently, in any units") {
  const Source hodgkin_huxley{
      {{"v", "p - 120*m^3*h*(v - 50) - 36*n^4*(v + 77) - 0.3*(v + 54.387)", -65, {-100, 60}},
       {"m", "0.1*(v + 40)/(1 - exp(-(v + 40)/10))*(1 - m) - 4*exp(-(v + 65)/18)*m", 0.05, {0, 1}},
       {"h", "0.07*exp(-(v + 65)/20)*(1 - h) - h/(1 + exp(-(v + 35)/10))", 0.6, {0, 1}},
       {"n", "0.01*(v + 55)/(1 - exp(-(v + 55)/10))*(1 - n) - exp(-(v + 65)/80)*n/8", 0.3, {0, 1}}},
      0,
      {0, 200}};
  const double unit = GENERATE(1.0, 1e-6, 1e6);
  const double other = GENERATE(1e-6, 1e6);
  CAPTURE(unit, other);
  const Diagram diagram = diagram_of(to_yaml(hodgkin_huxley, {.units = {unit, other, unit, other}}),
                                     {.max_doublings = 1});
  const auto branches = branches_of(diagram, BranchKind::cycle);
  REQUIRE(branches.size() == 2);
  for (const Branch& branch : branches) {
    const double span = branch.solutions.front().parameter - branch.solutions.back().parameter;
    CHECK((std::abs(span) > 0.05 || warns_of(diagram, "lead back to it")));
  }
  CHECK(points_of(diagram, PointType::cycle_branch_point).empty());
}

TEST_CASE("a conserved total is found in any units, though its rates cancel") {
  const Source epidemic{{{"S", "4e-5*(S + E + I + R) - p*S*I/(S + E + I + R) - 4e-5*S", 999999},
                         {"E", "p*S*I/(S + E + I + R) - (0.125 + 4e-5)*E", 0},
                         {"I", "0.125*E - (0.2 + 4e-5)*I", 1},
                         {"R", "0.2*I - 4e-5*R", 0}},
                        0.5,
                        {0, 2}};
  std::mt19937 random(2);
  std::uniform_real_distribution<double> exponent(-4, 4);
  for (int trial = 0; trial < 30; ++trial) {
    Rewriting how{.units = std::vector<double>(4), .has_domain = false};
    for (double& unit : how.units) unit = std::pow(10.0, exponent(random));
    const Diagram diagram = diagram_of(to_yaml(epidemic, how), {.cycles = false});
    CHECK(diagram.conserved.size() == 1);
    CHECK(points_of(diagram, PointType::branch_point).at(0).solution.parameter ==
          Approx(0.12504 * 0.20004 / 0.125));
  }
}

TEST_CASE("a fold just beyond the cycles round a centre is found wherever the steps fall") {
  const double high = GENERATE(6.05, 6.1, 6.15, 6.2, 6.25, 6.3);
  const auto folds =
      points_of(diagram_of_file("tests/cases/threshold-abs", {.range = Range{0.5, high}}),
                PointType::cycle_fold);
  REQUIRE(folds.size() == 1);
  CHECK(folds[0].solution.parameter == Approx(2.49953067508).epsilon(1e-8));
}

TEST_CASE("shooting agrees with collocation within the stated errors, on stiff cycles too") {
  const std::string path = GENERATE("models/arctan", "models/abc-reaction", "models/morris-lecar",
                                    "tests/cases/gene-switch");
  CAPTURE(path);
  check_same_points(diagram_of_file(path), diagram_of_file(path, {.method = Method::shooting}));
}

TEST_CASE("threads change nothing at all") {
  const std::string path = GENERATE("models/abc-reaction", "models/lorenz", "models/holling4",
                                    "tests/cases/torus-circuit");
  const Diagram one = diagram_of_file(path, {.threads = 1});
  const Diagram many = diagram_of_file(path, {.threads = 5});
  const auto numbers = [](const Diagram& diagram) {
    std::vector<double> all;
    for (const Branch& branch : diagram.branches) {
      for (const Solution& row : branch.solutions)
        all.insert(all.end(), {row.parameter, row.values[0], row.period.value_or(0)});
    }
    for (const SpecialPoint& point : diagram.points)
      all.insert(all.end(), {point.solution.parameter, point.error.value_or(0)});
    return all;
  };
  CHECK(numbers(one) == numbers(many));
  CHECK(one.warnings == many.warnings);
}

TEST_CASE("a run can be stopped anywhere, and then says so") {
  int calls = 0;
  const Diagram whole =
      diagram_of_file("models/holling4",
                      {.threads = 1, .on_progress = [&](const Progress&) { return ++calls > 0; }});
  CHECK(whole.complete);
  for (int allowed = 0; allowed < calls; allowed += 1 + allowed / 3) {
    int left = allowed;
    const Diagram part =
        diagram_of_file("models/holling4",
                        {.threads = 1, .on_progress = [&](const Progress&) { return left-- > 0; }});
    CHECK(!part.complete);
    CHECK(warns_of(part, "stopped"));
    CHECK(part.points.size() <= whole.points.size());
  }
}

TEST_CASE("without the search, only what is connected is found") {
  CHECK(diagram_of_file("tests/cases/isola", {.search = false}).points.empty());
  CHECK(branches_of(diagram_of_file("models/cutoff-linear", {.search = false}), BranchKind::cycle)
            .empty());
  CHECK(diagram_of_file("tests/cases/isola").search.value_or(SearchRecord{}).newton_starts > 0);
}

TEST_CASE("the equilibria of an angle are listed once") {
  const Diagram diagram = diagram_of(
      "parameters: {p: 0}\nequations: {a: p - sin(a)}\ninitial: {a: 0}\ncontinuation: {parameter: "
      "p, range: [0, 1.5]}");
  CHECK(diagram.warnings.empty());
  CHECK(only_point(diagram, PointType::fold, 1).solution.values[0] == Approx(pi / 2));
}

}  // namespace
}  // namespace furca::test
