#include "formats/yaml/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "expr/unicode.hpp"
#include "formats/encoding.hpp"
#include "model/space.hpp"
#include "model/vocabulary.hpp"

namespace furca::formats::yaml {
namespace {

/// What some YAML readers take for no value, or for true or false.
bool is_keyword(std::string_view text) {
  constexpr std::array<std::string_view, 7> keywords{"null", "true", "false", "yes",
                                                     "no",   "on",   "off"};
  return std::ranges::count(keywords, expr::ascii_lower(text)) > 0;
}

bool needs_escape(char32_t code) {
  return code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF ||
         plain_form(code) != code;
}

/// `text` as a scalar in a block, in quotes unless it is certain to read back without them.
std::string scalar(std::string_view raw) {
  const std::string text = repaired_utf8(raw);
  std::string escaped;
  std::string_view rest = text;
  while (const auto next = expr::first_character(rest)) {
    if (next->code == '"' || next->code == '\\') escaped += '\\';
    if (next->code == '\n') {
      escaped += "\\n";
    } else if (needs_escape(next->code)) {
      escaped += fmt::format("\\u{:04X}", static_cast<unsigned>(next->code));
    } else {
      escaped += rest.substr(0, next->length);
    }
    rest.remove_prefix(next->length);
  }
  const std::string_view body = std::string_view(text).substr(text.starts_with('-') ? 1 : 0);
  const bool starts_plainly = expr::name_length(body) > 0 || body.starts_with('(') ||
                              (!body.empty() && expr::is_digit(body[0]));
  const bool is_plain = starts_plainly && escaped == text && !text.ends_with(' ') &&
                        text.find_first_of(":#") == std::string::npos && !is_keyword(text);
  return is_plain ? text : '"' + escaped + '"';
}

std::string number(double value) {
  if (std::isinf(value)) return value < 0 ? "-.inf" : ".inf";
  return fmt::format("{}", value);
}

/// A parameter or an initial value: its formula, if it has one.
std::string value_or_formula(double value, std::string_view formula) {
  if (!formula.empty()) return scalar(formula);
  if (std::isnan(value)) return "undefined()";
  if (std::isinf(value)) return value < 0 ? "-infinity()" : "infinity()";
  return number(value);
}

std::string list(const std::vector<double>& values) {
  std::string text = "[";
  for (const double value : values) text += (text.size() > 1 ? ", " : "") + number(value);
  return text + ']';
}

/// A top-level map, whose title is written with its first entry, so that an empty one is left out.
class Section {
 public:
  Section(std::string& text, std::string_view title) : text_(text), title_(title) {}

  void add(std::string_view key, std::string_view value) {
    if (!title_.empty()) text_.append(title_).append(":\n");
    title_ = {};
    text_.append("  ").append(scalar(key)).append(": ").append(value) += '\n';
  }

 private:
  std::string& text_;
  std::string_view title_;
};

std::string lines_of(const model::Definition& model, const model::Variation& variation,
                     std::string_view indent) {
  const std::string& name = model.name_of(variation);
  std::string text = fmt::format("{0}parameter: {1}\n{0}range: {2}\n", indent, scalar(name),
                                 list({variation.range.low, variation.range.high}));
  if (!variation.reports.empty())
    text += fmt::format("{}report: {}\n", indent, list(variation.reports));
  if (variation.scale)
    text += fmt::format("{}scale: {}\n", indent, model::keyword(*variation.scale));
  return text;
}

std::string lines_of(const model::Event& event) {
  std::string text = "  - ";
  if (!event.name.empty()) text += "name: " + scalar(event.name) + "\n    ";
  text += "when: " + scalar(event.text) +
          (event.assignments.empty() ? "\n    set: {}\n" : "\n    set:\n");
  for (const model::Assignment& assignment : event.assignments)
    text += fmt::format("      {}: {}\n", scalar(assignment.name), scalar(assignment.text));
  if (!event.priority_text.empty()) text += "    priority: " + scalar(event.priority_text) + '\n';
  if (!event.delay_text.empty()) text += "    delay: " + scalar(event.delay_text) + '\n';
  if (event.manner.fires_at_start) text += "    at_start: true\n";
  if (!event.manner.is_persistent) text += "    persistent: false\n";
  if (event.manner.has_late_values) text += "    late_values: true\n";
  return text;
}

std::string lines_of_domain(const model::Definition& definition) {
  if (definition.is_nonnegative) return "domain: nonnegative\n";
  std::string text;
  Section domain(text, "domain");
  for (const model::Variable& variable : definition.variables) {
    const auto [low, high] = variable.domain;
    if (variable.is_nonnegative) {
      domain.add(variable.name, "nonnegative");
    } else if (std::isfinite(low) || std::isfinite(high)) {
      domain.add(variable.name, list({low, high}));
    }
  }
  return text;
}

std::string lines_of(const model::Space& space) {
  const auto list_of = [](const auto& texts) {
    std::string items;
    for (const std::string& item : texts) {
      std::string text = scalar(item);
      if (!text.starts_with('"') && text.find(',') != std::string::npos)
        text.insert(0, 1, '"') += '"';
      items.append(items.empty() ? "" : ", ") += text;
    }
    return '[' + items + ']';
  };
  std::string text;
  Section(text, "space").add(space.coordinate, list_of(space.ends));
  Section boundary(text, "boundary");
  if (!space.conditions[0].empty()) boundary.add("left", list_of(space.conditions[0]));
  if (!space.conditions[1].empty()) boundary.add("right", list_of(space.conditions[1]));
  return space.lumped.empty() ? text : text + "lumped: " + list_of(space.lumped) + '\n';
}

std::string lines_of_equations(const model::Definition& definition) {
  std::string text;
  Section equations(text, definition.is_map ? "map" : "equations");
  for (const model::Variable& variable : definition.variables) {
    if (!variable.is_algebraic) equations.add(variable.name, scalar(variable.text));
  }
  Section algebraic(text, "algebraic");
  for (const model::Variable& variable : definition.variables) {
    if (variable.is_algebraic) algebraic.add(variable.name, scalar(variable.text));
  }
  for (const model::Observable& observable : definition.observables) {
    if (observable.is_algebraic) algebraic.add(observable.name, scalar(observable.text));
  }
  return text;
}

std::string text_of_model(const model::Definition& definition) {
  std::string text = "name: " + scalar(definition.name) + '\n';
  if (!definition.description.empty())
    text += "description: " + scalar(definition.description) + '\n';

  Section parameters(text, "parameters");
  for (const model::Parameter& parameter : definition.parameters)
    parameters.add(parameter.name, value_or_formula(parameter.value, parameter.text));
  Section functions(text, "functions");
  for (const auto& [head, body] : definition.functions) functions.add(head, scalar(body));
  text += lines_of_equations(definition);
  if (definition.space) text += lines_of(*definition.space);
  Section angles(text, "angles");
  for (const model::Variable& variable : definition.variables) {
    if (variable.period > 0) angles.add(variable.name, number(variable.period));
  }
  Section observables(text, "observables");
  for (const model::Observable& observable : definition.observables) {
    if (!observable.is_algebraic) observables.add(observable.name, scalar(observable.text));
  }
  Section measures(text, "measures");
  for (const model::Measure& measure : definition.measures) {
    if (!measure.text.empty()) measures.add(measure.name, scalar(measure.text));
  }
  if (!definition.events.empty()) text += "events:\n";
  for (const model::Event& event : definition.events) text += lines_of(event);

  Section initial(text, "initial");
  for (const model::Variable& variable : definition.variables) {
    if (variable.initial)
      initial.add(variable.name, value_or_formula(*variable.initial, variable.initial_text));
  }
  text += lines_of_domain(definition);

  if (definition.continuation) {
    text += "continuation:\n" + lines_of(definition, *definition.continuation, "  ");
    if (definition.second) text += "  second:\n" + lines_of(definition, *definition.second, "    ");
  }
  Section display_names(text, "display_names");
  for (const auto& [name, shown] : definition.display_names) display_names.add(name, scalar(shown));
  return text;
}

}  // namespace

std::string write(const model::Definition& definition) {
  return definition.space ? text_of_model(model::as_written(definition))
                          : text_of_model(definition);
}

}  // namespace furca::formats::yaml
