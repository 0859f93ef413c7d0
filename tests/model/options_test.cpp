#include <fmt/format.h>

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "expr/rewrite.hpp"
#include "formats/yaml/writer.hpp"
#include "model/configure.hpp"
#include "support/catch.hpp"
#include "support/diagrams.hpp"

namespace furca::model {
namespace {

Definition configured(const std::string& yaml, const Options& options = {}) {
  std::vector<std::string> warnings;
  return configure(definition_of(Model::from_yaml(yaml)), options, warnings);
}

/// The names of the variables that `nonnegative` bounds, run together.
std::string bounded_in(const std::string& yaml, Range range = {1, 2}) {
  const Definition model = configured("parameters: {p: 1}\n" + yaml,
                                      {.parameter = "p", .range = range, .nonnegative = true});
  std::string names;
  for (const Variable& variable : model.variables) {
    if (variable.domain.low == 0) names += variable.name;
  }
  return names;
}

TEST_CASE("only what the flow cannot take below 0 is bounded there", "[model]") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"equations: {x: p - x*y, y: x - y}", "xy"},
      {"equations: {x: -y, y: x}", ""},
      {"equations: {x: p - x, y: x - y}\ninitial: {x: -1, y: 1}", ""},
      {"equations: {v: -p - v, m: 1/(1 + exp(v)) - m}\ninitial: {v: 1, m: 0}", "m"},
      {"equations: {x: y - 1e-9, y: -y}\ninitial: {x: 1, y: 1}", "y"},
      {"equations: {x: 1e-15*p - x*y, y: 1e12 - y}\ninitial: {x: 1e-20, y: 1e12}", "xy"},
      // No value on the face itself.
      {"equations: {x: -x*(1 - y/x), y: x - y}\ninitial: {x: 1, y: 1}", "xy"},
      {"equations: {x: x*(1 - y/x), y: 1 - y}\ninitial: {x: 1, y: 1}", "y"},
      {"equations: {x: x*log(x), y: -y/(x + y)*x}\ninitial: {x: 0.5, y: 1}", "xy"},
      {"equations: {x: -1/x}\ninitial: {x: 1}", ""},
      // Remainders of totals, which hold only where the start respects them.
      {"equations: {x: p*(3 - x - y) - 2*x, y: x - y}\ninitial: {x: 1, y: 2}", "xy"},
      {"equations: {x: p*(1 - y) - x, y: (1 - y)/(1.01 - y) - y}\ninitial: {x: 0, y: 1}", "xy"},
      {"equations: {x: p*(1 - y) - x, y: (1 - y)*y}\ninitial: {x: 0, y: 9}", "y"},
      {"equations: {x: p*(1 - y) - x, y: 2 - y}\ninitial: {x: 0, y: 0}", "y"},
      {"equations: {x: p*(1 - y) - x, y: 2 - y}\ndomain: {y: [-1, 1]}", "xy"},
  };
  for (const auto& [yaml, names] : cases) {
    CAPTURE(yaml);
    CHECK(bounded_in(yaml) == names);
  }
  CHECK(bounded_in("equations: {x: p - x}", {-1, 1}).empty());
  CHECK(bounded_in("equations: {x: 1/p - x}", {0, 1}) == "x");
}

TEST_CASE("a parameter that an event sets counts with all its values", "[model]") {
  const auto lower_bound_of_x = [](const std::string& value) {
    const std::string yaml =
        "parameters: {a: 1, I: 1}\nequations: {x: I - a*x}\ndomain: nonnegative\n"
        "events: [{when: x > 0.3, set: {I: " +
        value + "}}]";
    return configured(yaml, {.parameter = "a", .range = Range{1, 2}}).variables[0].domain.low;
  };
  CHECK(lower_bound_of_x("0.1") == 0);
  CHECK(lower_bound_of_x("-1") < 0);
}

TEST_CASE("a leak unbounds all that lies downstream of it, in any units", "[model]") {
  std::mt19937 random(test::random_seed());
  const auto magnitude = [&] { return std::pow(10.0, static_cast<double>(random() % 13) - 6); };
  const std::string names = "abcdefgh";
  for (int trial = 0; trial < 20; ++trial) {
    const std::size_t leak = random() % (names.size() + 1);
    std::string equations = "equations:\n";
    std::string initial = "initial:\n";
    std::string inflow = "p";
    for (std::size_t k = 0; k < names.size(); ++k) {
      const double unit = magnitude();
      equations += fmt::format("  {0}: {1}*({2} - {0}/{3} - {4})\n", names[k], magnitude(), inflow,
                               unit, k == leak ? 2 : 0);
      initial += fmt::format("  {}: {}\n", names[k], unit);
      inflow = fmt::format("{}/{}", names[k], unit);
    }
    CAPTURE(equations);
    CHECK(bounded_in(equations + initial) == names.substr(0, leak));
  }
}

TEST_CASE("a side given as an option wins over `nonnegative`", "[model]") {
  const std::string yaml = "parameters: {p: 1}\nequations: {x: p - x, y: -y}\ndomain: nonnegative";
  const Definition model = configured(yaml, {.parameter = "p", .domain = {{"y", {-1, INFINITY}}}});
  for (const Definition& either : {model, configured(formats::yaml::write(model))}) {
    CHECK(either.variables[0].domain.low == 0);
    CHECK(either.variables[1].domain.low == -1);
  }
  const Diagram diagram =
      test::diagram_of("parameters: {p: 1}\nequations: {x: p - x^2}\ninitial: {x: 1}",
                       {.parameter = "p", .reports = {{"p", {4}}}, .nonnegative = true});
  CHECK(test::points_of(diagram, PointType::report).at(0).solution.values[0] == Approx(2));
  CHECK(diagram.points.size() == 1);
}

TEST_CASE("a further observable may use all of the model's names", "[model]") {
  const Definition model =
      configured("parameters: {p: 2, q: 3*p}\nfunctions: {f(u): u^2 + x}\nequations: {x: -x}",
                 {.parameter = "p", .observables = {{"a", "f(q)"}, {"b", "diff(a*x, x)"}}});
  CHECK(expr::evaluate(model.graph, model.observables.at(1).value, std::vector{5.0, 1.0}) == 19);
}

TEST_CASE("formulas follow what is set, unless they are set themselves", "[model]") {
  const std::string yaml = R"(
parameters: {c: initial(x + y), b: 2*a, a: 1}
equations: {x: -x, y: c}
initial: {x: b + y, y: 10}
continuation: {parameter: a, range: [0, 1]})";
  CHECK(configured(yaml).parameters[0].value == 22);
  CHECK(configured(yaml, {.values = {{"a", 3}, {"y", 20}}}).parameters[0].value == 46);
  CHECK(configured(yaml, {.values = {{"a", 3}, {"b", 0}}}).parameters[0].value == 20);
  CHECK(configured(yaml, {.values = {{"x", 1}}}).parameters[0].value == 11);
  const std::string written = formats::yaml::write(configured(yaml));
  CHECK(configured(written, {.values = {{"a", 3}}}).variables[0].initial == 16);
  // What was computed from the start of a variable stays put when that is frozen and varied.
  CHECK(configured(yaml, {.parameter = "x"}).parameters[0].formula == expr::no_node);
}

TEST_CASE("formulas and conserved totals follow the varied parameter", "[model]") {
  // The epidemic's threshold is at k N = gamma.
  const std::string yaml = R"(
parameters: {N: 10, k: 0.25, days: 2, gamma: 1/days}
equations: {S: gamma*I - k*S*I, I: k*S*I - gamma*I}
initial: {S: N - I, I: N/100})";
  const Diagram by_total = test::diagram_of(
      yaml,
      {.parameter = "N", .range = Range{1, 50}, .reports = {{"N", {40}}}, .nonnegative = true});
  test::only_point(by_total, PointType::branch_point, 2);
  CHECK(by_total.conserved.at(0).follows_parameter);
  std::vector<double> infected;
  for (const SpecialPoint& point : test::points_of(by_total, PointType::report)) {
    if (point.solution.stability == Stability::stable) infected.push_back(point.solution.values[1]);
  }
  CHECK_THAT(infected, Catch::Matchers::Approx(std::vector{38.0}));
  test::only_point(test::diagram_of(yaml, {.parameter = "days", .range = Range{0.1, 1}}),
                   PointType::branch_point, 0.4);
  test::only_point(test::diagram_of(yaml, {.parameter = "gamma", .range = Range{1, 4}}),
                   PointType::branch_point, 2.5);
}

TEST_CASE("a frozen variable is a parameter", "[model]") {
  // With y and z frozen, the fold is at y = -z.
  const std::string yaml =
      "equations: {y: 1, x: y + z - x^2, z: x}\ninitial: {x: 1, y: 2, z: -1}\n";
  const Options by_option{.parameter = "y", .frozen = {"z", "z"}};
  const Diagram diagram = test::diagram_of(yaml, by_option);
  test::only_point(diagram, PointType::fold, 1);
  CHECK(diagram.variables == std::vector<std::string>{"x"});
  test::only_point(test::diagram_of(formats::yaml::write(configured(yaml, by_option))),
                   PointType::fold, 1);
  test::only_point(
      test::diagram_of(yaml + "continuation: {parameter: z, range: [-3, 0]}", {.frozen = {"y"}}),
      PointType::fold, -2);
  const Definition both = configured(yaml, {.parameter = "z", .second = {{"y", {0, 3}}}});
  CHECK(both.name_of(both.varied()) == "z");
  CHECK(both.name_of(both.second.value_or(Variation{})) == "y");
  CHECK_THROWS_WITH(configured(yaml, {.parameter = "x", .frozen = {"y", "z"}}),
                    "cannot freeze 'x': no variable would be left");
}

TEST_CASE("a parameter without a range gets one round its value", "[model]") {
  const auto range_for = [](double value) {
    const Range range = configured("parameters: {k₋₁: 1}\nequations: {x: k₋₁ - x}",
                                   {.values = {{"k₋₁", value}}, .parameter = "k₋₁"})
                            .varied()
                            .range;
    return std::pair{range.low, range.high};
  };
  CHECK(range_for(3.1416e-7) == std::pair{6.3e-8, 1.6e-6});
  CHECK(range_for(-60) == std::pair{-300.0, -12.0});
  CHECK(range_for(0) == std::pair{-1.0, 1.0});
}

}  // namespace
}  // namespace furca::model
