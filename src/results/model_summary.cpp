#include "results/model_summary.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "model/clock.hpp"
#include "model/periods.hpp"
#include "model/shift.hpp"
#include "model/space.hpp"
#include "results/numbers.hpp"
#include "results/text.hpp"

namespace furca::results {
namespace {

/// One line for each item that `line_of` gives a text, under a heading; nothing if there is none.
template <class Items, class LineOf>
std::string section(std::string_view heading, const Items& items, const LineOf& line_of) {
  std::string lines;
  for (const auto& item : items) {
    const std::string line = printable(line_of(item));
    if (line.empty()) continue;
    lines.append("  ").append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
  }
  return lines.empty() ? lines : std::string("\n").append(heading).append("\n").append(lines);
}

std::string value_line(const std::string& name, const std::string& formula, double value) {
  return name + " = " + (formula.empty() ? "" : formula + " = ") +
         (std::isnan(value) ? "undefined" : exact(value));
}

std::string with_display_name(const model::Definition& definition, const std::string& name,
                              const std::string& line) {
  const auto found = definition.display_names.find(name);
  if (found == definition.display_names.end() || line.empty()) return line;
  return line + "  (" + found->second + ')';
}

std::string event_line(const model::Event& event) {
  std::string line = (event.name.empty() ? "when " : event.name + ": when ") + event.text;
  std::string_view separator = ", set ";
  for (const model::Assignment& assignment : event.assignments) {
    line.append(separator).append(assignment.name).append(" = ").append(assignment.text);
    separator = ", ";
  }
  if (!event.delay_text.empty()) line += "; delay " + event.delay_text;
  if (!event.priority_text.empty()) line += "; priority " + event.priority_text;
  return line + (event.manner.fires_at_start ? "; also at the start" : "");
}

std::string domain_line(const model::Variable& variable) {
  const auto [low, high] = variable.domain;
  if (std::isinf(low) && std::isinf(high)) return "";
  return variable.name + " in [" + exact(low) + ", " + exact(high) + ']';
}

std::string variation_line(const model::Definition& definition, const model::Variation& variation) {
  std::string line = definition.name_of(variation) + " from " + exact(variation.range.low) +
                     " to " + exact(variation.range.high);
  std::string_view separator = ", with every solution listed at ";
  for (const double value : variation.reports) {
    line.append(separator).append(exact(value));
    separator = ", ";
  }
  return line;
}

/// Of the angles and the forcing.
std::vector<std::string> period_lines(const model::Definition& definition,
                                      std::span<const Angle> angles) {
  std::vector<std::string> lines;
  for (const Angle& angle : angles)
    lines.push_back(angle.name + " is an angle with the period " + exact(angle.period));
  if (!model::is_driven(definition)) return lines;
  // The period is a formula, which goes into the graph.
  model::Definition forced = definition;
  if (const auto period = model::forcing_period(forced)) {
    lines.push_back("the forcing has the period " +
                    exact(std::abs(model::ShiftEvaluator(forced, false).general_value(*period))));
  }
  return lines;
}

std::vector<std::string> space_lines(const model::Definition& definition) {
  if (!definition.space) return {};
  const model::Space& space = *definition.space;
  std::vector lines{
      fmt::format("{} from {} to {}", space.coordinate, space.ends[0], space.ends[1])};
  for (const std::size_t side : {0, 1}) {
    for (const std::string& condition : space.conditions.at(side))
      lines.push_back(
          fmt::format("at {} = {}: {}", space.coordinate, space.ends.at(side), condition));
  }
  lines.emplace_back("what diffuses has no slope at an end where it has no condition");
  for (const std::string& name : space.lumped) lines.push_back(name + " is lumped");
  return lines;
}

std::vector<Angle> angles_of(model::Definition definition) {
  model::find_angles(definition);
  std::vector<Angle> angles;
  for (const model::Variable& variable : definition.variables) {
    if (variable.period > 0)
      angles.push_back({variable.name, variable.period, variable.turn_start});
  }
  return angles;
}

}  // namespace

std::string model_summary(const model::Definition& definition) {
  return model_summary(definition, angles_of(definition));
}

std::string model_summary(const model::Definition& as_run, std::span<const Angle> angles) {
  const model::Definition definition = model::as_written(as_run);
  std::string out = printable(definition.name);
  if (!definition.description.empty()) out += ": " + printable(definition.description);
  out += '\n';
  out += section("Equations", definition.variables, [&](const model::Variable& variable) {
    if (variable.is_algebraic) return variable.text + ", for " + variable.name;
    return (definition.is_map ? "next " + variable.name : 'd' + variable.name + "/dt") + " = " +
           variable.text;
  });
  out += section("Space", space_lines(definition), [](const std::string& line) { return line; });
  out += section("Periods", period_lines(as_run, angles),
                 [](const std::string& line) { return line; });
  out += section("Parameters", definition.parameters, [&](const model::Parameter& parameter) {
    return with_display_name(definition, parameter.name,
                             value_line(parameter.name, parameter.text, parameter.value));
  });
  out += section("Functions", definition.functions, [](const model::Function& function) {
    return function.head + " = " + function.text;
  });
  out += section("Observables", definition.observables, [&](const model::Observable& observable) {
    return with_display_name(definition, observable.name,
                             observable.is_algebraic ? observable.text + ", for " + observable.name
                                                     : observable.name + " = " + observable.text);
  });
  out += section("Measures", definition.measures, [](const model::Measure& measure) {
    return measure.text.empty() ? std::string() : measure.name + " = " + measure.text;
  });
  out += section("Events", definition.events, event_line);
  out += section("Initial guess", definition.variables, [&](const model::Variable& variable) {
    if (!variable.initial) return std::string();
    return with_display_name(definition, variable.name,
                             value_line(variable.name, variable.initial_text, *variable.initial));
  });
  out += section("Domain", definition.variables, domain_line);

  std::vector<std::string> varied;
  varied.push_back(definition.continuation ? variation_line(definition, *definition.continuation)
                                           : "none given; `furca run` will need --parameter");
  if (definition.second)
    varied.push_back("second: " + variation_line(definition, *definition.second));
  return out + section("Continuation", varied, [](const std::string& line) { return line; });
}

}  // namespace furca::results
