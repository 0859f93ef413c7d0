#include "model/delays.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>
#include <string>

#include "formats/xpp/reader.hpp"
#include "portrait/grid_simulation.hpp"
#include "portrait/simulation.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

double drawn(std::mt19937& random, double low, double high) {
  return std::uniform_real_distribution(low, high)(random);
}

/// The variables and observables at `time`.
Values simulated_at(const Model& model, double time) {
  Values last;
  std::vector<std::string> warnings;
  const auto end = portrait::simulate(
      portrait::ready_to_simulate(definition_of(model), {}), {time},
      [&](double /*time*/, const Values& values) { last = values; }, warnings);
  CHECK_FALSE(end.has_value());
  return last;
}

std::string complaint_about(const std::string& equations) {
  try {
    diagram_of(
        "parameters: {p: 1}\ninitial: {x: 1}\ncontinuation: {parameter: p, range: [0, 2]}\n" +
        equations);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST_CASE("every Hopf point of a delayed loop is found, in any unit of time", "[delays]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U, 4U));
  const double unit = std::pow(10.0, drawn(random, -9, 6));
  const double gain = drawn(random, 1.2, 4);
  const double longest = drawn(random, 3, 30);
  const Diagram diagram = diagram_of(fmt::format(R"yaml(
parameters: {{tau: 0}}
equations: {{x: "(-x - {0}*tanh(delay(x, tau)))/{1}"}}
initial: {{x: 0.1}}
continuation: {{parameter: tau, range: [0, {2}]}})yaml",
                                                 gain, unit, longest * unit),
                                     {.search = false, .cycles = false});
  const double frequency = std::sqrt(gain * gain - 1);
  const double first = std::acos(-1 / gain) / frequency;
  const auto found = points_of(diagram, PointType::hopf);
  REQUIRE(std::ssize(found) == 1 + static_cast<int>((longest - first) * frequency / (2 * pi)));
  for (std::size_t k = 0; k < found.size(); ++k) {
    const double exact = unit * (first + 2 * pi * static_cast<double>(k) / frequency);
    CHECK(std::abs(found[k].solution.parameter - exact) <= 2 * found[k].error.value_or(NAN));
    CHECK(found[k].solution.criticality == Criticality::supercritical);
  }
  CHECK(diagram.warnings.empty());
}

TEST_CASE("the first Lyapunov coefficient feels the lags", "[delays]") {
  // Wright's equation has quadratic terms only, and its Hopf point is supercritical.
  const Diagram diagram = diagram_of(R"yaml(
parameters: {r: 1}
equations: {x: "-r*delay(x, 1)*(1 + x)"}
initial: {x: 0.1}
continuation: {parameter: r, range: [1, 2], report: [1.571]})yaml",
                                     {.search = false});
  CHECK(only_point(diagram, PointType::hopf, pi / 2).solution.criticality ==
        Criticality::supercritical);
  // Chow and Mallet-Paret (1977) give the amplitude near it.
  const Solution cycle = reported_cycles(diagram).at(0).solution;
  CHECK(cycle.stability == Stability::stable);
  CHECK((cycle.max[0] - cycle.min[0]) / 2 ==
        Approx(std::sqrt(40 * (1.571 - pi / 2) / (3 * pi - 2))).epsilon(2e-3));
}

TEST_CASE("a rotating wave with delayed feedback has its exact size and period", "[delays]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const double gain = drawn(random, 0.05, 0.2);
  const double lag = drawn(random, 0.5, 5);  // as an angle of the wave
  const double frequency = 1 - gain * std::sin(lag);
  const Diagram diagram = diagram_of(fmt::format(R"yaml(
parameters: {{mu: -0.5, K: {}, tau: {}}}
equations:
  x: (mu - x^2 - y^2)*x - y + K*delay(x, tau)
  y: (mu - x^2 - y^2)*y + x + K*delay(y, tau)
observables: {{overlap: "x*delay(x, tau) + y*delay(y, tau)"}}
initial: {{x: 0, y: 0}}
continuation: {{parameter: mu, range: [-0.5, 0.6], report: [0.5]}})yaml",
                                                 gain, lag / frequency),
                                     {.search = false});
  const auto cycles = reported_cycles(diagram);
  REQUIRE(cycles.size() == 1);
  const double area = 0.5 + gain * std::cos(lag);
  CHECK(cycles[0].solution.period.value_or(0) == Approx(2 * pi / frequency).epsilon(1e-8));
  CHECK(cycles[0].solution.max[0] == Approx(std::sqrt(area)).epsilon(1e-6));
  CHECK(cycles[0].solution.min[2] == Approx(area * std::cos(lag)).margin(1e-5));
  CHECK(cycles[0].solution.stability == Stability::stable);
}

TEST_CASE("Hopf points with delays end at a Bogdanov-Takens point", "[delays]") {
  // The root 0 is double where the gain times the delay is 1.
  const Diagram diagram =
      diagram_of(R"yaml(
parameters: {a: 0, tau: 1.5}
equations: {x: "(1 + a)*x - delay(x, tau) - x^3"}
initial: {x: 0}
continuation: {parameter: a, range: [-1.2, 0.3]})yaml",
                 {.second = VariedParameter{"tau", {0.5, 2}}, .search = false, .cycles = false});
  const auto found = points_of(diagram, PointType::bogdanov_takens);
  REQUIRE(found.size() == 1);
  CHECK(found[0].solution.parameter == Approx(0).margin(1e-8));
  CHECK(found[0].solution.second_parameter.value_or(0) == Approx(1).epsilon(1e-8));
}

TEST_CASE("a cycle keeps off an invariant line that is no axis", "[delays]") {
  // The period is that of a simulation of log(1 + x), in which the trough is at -40.
  const Diagram diagram = diagram_of(R"yaml(
parameters: {a: 1}
equations: {x: "-a*delay(x, 1)*(1 + x)"}
initial: {x: 0.1}
continuation: {parameter: a, range: [1, 4], report: [3.9]})yaml");
  CHECK(reported_cycles(diagram).at(0).solution.period.value_or(0) ==
        Approx(12.93465).epsilon(1e-6));
  CHECK(diagram.regimes.size() == 2);
  CHECK(diagram.warnings.empty());
}

TEST_CASE("phases that are coupled with a delay lock at every stable frequency", "[delays]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {tau: 1}
equations: {a: "1 + sin(delay(b, tau) - a)", b: "1 + sin(delay(a, tau) - b)"}
initial: {a: 0, b: 0.3}
continuation: {parameter: tau, range: [0, 4], report: [3]})yaml");
  int stable = 0;
  for (const SpecialPoint& cycle : reported_cycles(diagram)) {
    if (cycle.solution.stability != Stability::stable) continue;
    // In phase or in antiphase (Schuster and Wagner, 1989).
    const double frequency = 2 * pi / cycle.solution.period.value_or(0);
    CHECK(std::abs(frequency - 1) == Approx(std::abs(std::sin(3 * frequency))).margin(1e-8));
    ++stable;
  }
  CHECK(stable == 3);
  CHECK(diagram.regimes.size() == 4);
}

TEST_CASE("every doubling of a cascade with a delay is supercritical", "[delays]") {
  const Diagram diagram = diagram_of(R"yaml(
parameters: {mu: 2}
equations: {x: "mu*sin(delay(x, 2)) - x"}
initial: {x: 2}
continuation: {parameter: mu, range: [2, 3.6]})yaml",
                                     {.search = false});
  const auto doublings = points_of(diagram, PointType::period_doubling);
  REQUIRE(doublings.size() > 3);
  CHECK(doublings[0].solution.criticality == Criticality::supercritical);
  for (const SpecialPoint& point : doublings)
    CHECK(point.solution.criticality != Criticality::subcritical);
}

TEST_CASE("a simulation follows a history and its kinks", "[delays]") {
  // By the method of steps.
  const std::string equation = "parameters: {tau: 1}\nequations: {x: \"-delay(x, tau)\"}\n";
  CHECK(simulated_at(Model::from_yaml(equation + "initial: {x: 1}"), 3)[0] ==
        Approx(-1.0 / 6).epsilon(1e-9));
  CHECK(simulated_at(Model::from_yaml(equation + "initial: {x: 1 + t}"), 1)[0] ==
        Approx(0.5).epsilon(1e-9));
  CHECK(simulated_at(Model::from_yaml(equation + "initial: {x: \"if(t < 0, 0, 1)\"}"), 3)[0] ==
        Approx(-0.5).epsilon(1e-9));
}

TEST_CASE("a stiff model takes steps far longer than its delay", "[delays]") {
  const Values last = simulated_at(Model::from_yaml(R"yaml(
equations: {x: "-delay(y, 1e-9)", y: 1e9*(x - y)}
initial: {x: 1, y: 1})yaml"),
                                   2);
  CHECK(last[0] == Approx(std::exp(-2)).epsilon(1e-7));
}

TEST_CASE("an event waits for its delay, with the values that it had", "[delays]") {
  const Model model = Model::from_yaml(R"yaml(
equations: {x: 1, y: 0}
events: [{when: x > 1, set: {y: x}, delay: 2*x}]
initial: {x: 0, y: 0})yaml");
  CHECK(simulated_at(model, 2.99)[1] == 0);
  CHECK(simulated_at(model, 3.01)[1] == Approx(1));
}

TEST_CASE("XPPAUT's history is 0 unless it is given", "[delays]") {
  const auto value_of = [](const std::string& start) {
    return simulated_at(
        model_of(formats::xpp::read({"m.ode", "x'=-delay(x,1)\n" + start + "\ndone\n"})), 1)[0];
  };
  CHECK(value_of("init x=1") == Approx(1));
  CHECK(value_of("x(0)=1+t") == Approx(0.5));
}

TEST_CASE("what delays cannot do is refused with its cause", "[delays]") {
  const auto [equations, words] = GENERATE(table<std::string, std::string>({
      {"equations: {x: \"-delay(x, x)\"}", "depends on 'x'"},
      {"equations: {x: \"-delay(x, p - 0.5)\"}", "is -0.5 at p = 0"},
      {"equations: {x: -y}\nalgebraic: {y: \"y = x + delay(y, p)/2\"}", "neutral"},
      {"equations: {x: \"delay(diff(x, t), p) - x\"}", "neutral"},
      {"equations: {x: \"delay(x, p) - x\"}", "integral over its past"},
      {"equations: {x: \"-delay(x, p)\"}\nevents: [{when: x > 2, set: {x: 0}}]",
       "only be simulated"},
      {"equations: {x: p}\nevents: [{when: x > 2, set: {x: 0}, delay: 1}]", "an event has a delay"},
  }));
  CHECK(complaint_about(equations).find(words) != std::string::npos);
}

}  // namespace
}  // namespace furca::test
