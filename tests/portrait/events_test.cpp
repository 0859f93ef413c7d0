#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "formats/yaml/writer.hpp"
#include "furca/furca.hpp"
#include "model/events.hpp"
#include "portrait/simulation.hpp"
#include "support/catch.hpp"

namespace furca::portrait {
namespace {

struct Simulated {
  std::vector<double> times;
  std::vector<Values> rows;
  std::string early_end;
  std::vector<std::string> warnings;
};

/// The model goes through its written form, so that this too is held to the closed forms.
Simulated simulated(const std::string& yaml, const Timing& timing) {
  model::Definition definition =
      definition_of(Model::from_yaml(formats::yaml::write(definition_of(Model::from_yaml(yaml)))));
  model::make_targets_variables(definition);
  Simulated result;
  const auto end = simulate(
      definition, timing,
      [&](double time, const Values& values) {
        result.times.push_back(time);
        result.rows.push_back(values);
      },
      result.warnings);
  if (end) result.early_end = end->message;
  return result;
}

Values state_after(const std::string& yaml, double time) {
  const Simulated result = simulated(yaml, {time, time});
  CHECK(result.early_end.empty());
  CHECK(result.warnings.empty());
  return result.rows.back();
}

TEST_CASE("an integrate-and-fire cell fires at the times of its closed form", "[events]") {
  std::mt19937 random(test::random_seed());
  for (int trial = 0; trial < 5; ++trial) {
    const double drive = std::uniform_real_distribution(1.01, 5.0)(random);
    const double period = std::log(drive / (drive - 1));
    const Simulated result =
        simulated(fmt::format("equations: {{v: {} - v}}\ninitial: {{v: 0}}\n", drive) +
                      "events: [{when: v > 1, set: {v: 0}}]",
                  {10.5 * period, {}});
    int count = 0;
    for (std::size_t k = 1; k < result.times.size(); ++k) {
      if (result.times[k] != result.times[k - 1]) continue;
      CHECK(result.times[k] == Approx(++count * period).epsilon(1e-8));
      CHECK(result.rows[k - 1][0] == Approx(1).epsilon(1e-12));
      CHECK(result.rows[k][0] == 0);
    }
    CHECK(count == 10);
  }
}

TEST_CASE("an event fires once each time that its condition turns true", "[events]") {
  const std::vector<std::pair<std::string, double>> counts{
      {"when: t >= 20", 1},
      {"when: t > 20", 0},
      {"when: t > 0", 1},
      {"when: t >= 0", 0},
      {"when: t >= 0, at_start: true", 1},
      {"when: t > 3 && t < 3.0000001", 1},
      {"when: (t - 3.0001)^2 < 1e-14", 1},
      {"when: x > 0.99999999", 3},
      {"when: x == 0.5", 7},
      {"when: z < 0.3", 1},
      {"when: sin(1000*t) > 0.5",
       std::ceil((20'000 - std::numbers::pi / 6) / (2 * std::numbers::pi))},
      {"when: floor(t) == 2.5", 0},
      {"when: t >= n + 0.5", 20},
  };
  for (const auto& [event, count] : counts) {
    CAPTURE(event);
    CHECK(state_after("parameters: {n: 0}\nequations: {x: y, y: -x, z: -z}\n"
                      "initial: {x: 0, y: 1, z: 7}\nevents: [{" +
                          event + ", set: {n: n + 1}}]",
                      20)[3] == count);
  }
}

TEST_CASE("events at one time take turns by priority", "[events]") {
  const auto after = [](const std::string& first, const std::string& second) {
    return state_after("parameters: {a: 1, b: 2}\nevents: [{" + first + "}, {" + second + "}]", 2);
  };
  CHECK(after("when: t > 1, set: {a: b, b: a}", "when: t > 5, set: {}") == Values{2, 1});
  CHECK(after("when: t > 1, set: {a: 5}", "when: t > 1, set: {b: a}") == Values{5, 1});
  CHECK(after("when: t > 1, set: {a: 5}", "when: t > 1, set: {b: a}, late_values: true") ==
        Values{5, 5});
  CHECK(after("when: t > 1, set: {a: 5}, priority: 1", "when: t > 1, set: {a: 6}, priority: b") ==
        Values{5});
  CHECK(after("when: t > 1, set: {a: 5}", "when: t > 1 && a < 3, set: {b: 0}") == Values{5, 0});
  CHECK(after("when: t > 1, set: {a: 5}", "when: t > 1 && a < 3, set: {b: 0}, persistent: false") ==
        Values{5, 2});
  CHECK(after("when: a > 3, set: {b: a}", "when: t > 1, set: {a: 5}") == Values{5, 5});
}

TEST_CASE("events of equal priority win about equally often", "[events]") {
  const Values wins = state_after(R"(
parameters: {a: 0, b: 0}
events:
  - {when: t >= a + b + 1, set: {a: a + 1}, priority: 1, persistent: false}
  - {when: t >= a + b + 1, set: {b: b + 1}, priority: 1, persistent: false})",
                                  400.5);
  CHECK(wins[0] + wins[1] == 400);
  CHECK(std::abs(wins[0] - 200) < 40);  // four standard deviations
}

TEST_CASE("a simulation says so where events pile up", "[events]") {
  using Catch::Contains;
  // The first fall takes 1, and the bounces 1, 1/2, 1/4 and so on.
  const Simulated ball = simulated(
      "equations: {x: v, v: -2}\ninitial: {x: 1, v: 0}\nevents: [{when: x < 0, set: {v: -v/2}}]",
      {5, 1});
  CHECK_THAT(ball.warnings.at(0), Contains("pile up at t = 3;"));
  const std::string relay = "parameters: {u: -1}\nequations: {x: u}\ninitial: {x: 1}\nevents:\n";
  CHECK_THAT(
      simulated(relay + "- {when: x < 0, set: {u: 1}}\n- {when: x > 0, set: {u: -1}}", {5, 1})
          .early_end,
      Contains("t = 1") && Contains("fires without end"));
  CHECK_THAT(simulated(relay + "- {when: x < 0, set: {u: log(u)}}", {5, 1}).early_end,
             Contains("no finite value for u"));
  CHECK_THROWS_WITH(simulated(relay + "- {when: x < 0, set: {u: 1}}", {-5, 1}),
                    Contains("backwards"));
}

TEST_CASE("a model with a stimulus, or an event at an equality, is analysed only without it",
          "[events]") {
  using Catch::Contains;
  const std::string yaml = "parameters: {u: 1}\nequations: {x: u - x}\nevents:\n";
  const Model stimulated = Model::from_yaml(yaml + "- {when: t > 5, set: {u: 2}}");
  CHECK_THROWS_WITH(
      compute_diagram(stimulated, {.parameter = "u"}),
      Contains("model:4:10: ") && Contains("stimulus") && Contains("--ignore-events"));
  CHECK_THROWS_WITH(
      compute_diagram(Model::from_yaml(yaml + "- {when: x == 5, set: {x: 2}}"), {.parameter = "u"}),
      Contains("not made of comparisons"));
  const Diagram diagram = compute_diagram(
      stimulated, {.parameter = "u", .reports = {{"u", {3}}}, .ignore_events = true});
  CHECK(diagram.points.at(0).solution.values[0] == Approx(3));
}

}  // namespace
}  // namespace furca::portrait
