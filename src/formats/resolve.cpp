#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <set>
#include <tuple>
#include <utility>

#include "expr/builder.hpp"
#include "expr/comparisons.hpp"
#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/draft.hpp"
#include "formats/encoding.hpp"
#include "formats/limits.hpp"
#include "formats/names.hpp"
#include "model/clock.hpp"
#include "model/formulas.hpp"
#include "model/measures.hpp"
#include "model/ranges.hpp"

namespace furca::formats {
namespace {

using expr::quote;

std::optional<double> infinity_in(std::string_view text) {
  for (const std::string_view word : {".inf", ".Inf", ".INF", "inf", "Inf", "∞"}) {
    if (!text.ends_with(word)) continue;
    const std::string_view sign = expr::trimmed(text.substr(0, text.size() - word.size()));
    if (sign.empty() || sign == "+") return std::numeric_limits<double>::infinity();
    if (sign == "-" || sign == "−" || sign == "–") return -std::numeric_limits<double>::infinity();
  }
  return std::nullopt;
}

bool is_ascii(std::string_view text) {
  return std::none_of(text.begin(), text.end(), expr::is_continuation);
}

/// Whether three characters in a row are not ASCII, which Western text hardly ever has.
bool looks_misread(std::string_view text) {
  int run = 0;
  for (const char byte : text) {
    if (expr::is_continuation(byte)) continue;
    run = static_cast<unsigned char>(byte) < 0x80 ? 0 : run + 1;
    if (run == 3) return true;
  }
  return false;
}

/// In a parameter's formula, `initial(x + y)` is the value of x + y at the start.
constexpr std::string_view at_start = "initial";

/// False for a smooth expression, which is "true" wherever it is not exactly 0.
bool can_be_condition(const expr::Graph& graph, expr::NodeId root) {
  const std::vector<expr::NodeId> nodes = graph.reachable({&root, 1});
  return graph.constant_value(root) ||
         std::any_of(nodes.begin(), nodes.end(), [&](expr::NodeId id) {
           return expr::is_comparison(graph[id].op) || graph[id].op == expr::Op::select;
         });
}

expr::Builder builder_for(const Names& names, model::Definition& model) {
  std::vector<std::string_view> symbols;
  std::vector<std::string_view> others;
  for (const Declaration& declaration : names.all()) {
    (declaration.role < Role::function ? symbols : others).push_back(declaration.name);
  }
  symbols.emplace_back(model.time_name);
  return {model.graph, symbols, others};
}

class Resolver {
 public:
  Resolver(const Draft& draft, const Locator& locator)
      : draft_(draft),
        locator_(locator),
        names_(draft, locator),
        model_{.use_of_time = names_.use_of_time(), .time_name = names_.name_of_time()},
        builder_(builder_for(names_, model_)) {}

  model::Definition run() && {
    model_.source = locator_.source.name();
    model_.name = draft_.name.empty()
                      ? repaired_utf8(std::filesystem::path(model_.source).stem().string())
                      : draft_.name;
    model_.description = draft_.description;
    if (!locator_.source.is_unicode()) warn_of_garbled_text();
    define_functions_and_observables();
    define_variables_and_parameters();
    define_initial_values();
    model_.is_map = draft_.is_map;
    if (draft_.is_map && !draft_.events.empty())
      locator_.fail(draft_.events[0].condition, "a map has no events; use if(...) in its formulas");
    for (const auto& [name, period, table] : draft_.angles) {
      if (!((variable(name).period = constant(period)) > 0))
        locator_.fail(period, "the period of an angle must be positive");
    }
    for (const DraftEvent& event : draft_.events) define_event(event);
    for (const auto& [name, shown, table] : draft_.display_names) {
      if (names_.find(name.text) == nullptr)
        locator_.fail(name, "unknown name " + quote(name.text));
      model_.display_names[name.text] = text_of(shown);
    }
    model_.is_nonnegative = draft_.is_nonnegative;
    for (const Written& name : draft_.nonnegative_variables) variable(name).is_nonnegative = true;
    for (const auto& [name, bounds] : draft_.domain)
      variable(name).domain = side_of_domain(name, bounds);
    if (draft_.continuation) model_.continuation = variation(*draft_.continuation);
    if (draft_.second) model_.second = variation(*draft_.second);
    if (draft_.second && draft_.continuation &&
        draft_.second->parameter.text == draft_.continuation->parameter.text) {
      locator_.fail(draft_.second->parameter, "the second parameter must differ from the first");
    }
    model::forget_unused_time(model_);
    model_.vocabulary =
        std::make_shared<const std::vector<expr::Builder::Named>>(std::move(builder_).vocabulary());
    for (const Entry& measure : draft_.measures) {
      locator_.within(measure.value,
                      [&] { model::add_measure(model_, measure.name.text, measure.value.text); });
    }
    return std::move(model_);
  }

 private:
  void warn_of_garbled_text() {
    const auto is_garbled = [](const Declaration& next) { return !is_ascii(next.name); };
    if (looks_misread(draft_.name + ' ' + draft_.description) ||
        std::any_of(names_.all().begin(), names_.all().end(), is_garbled)) {
      model_.warnings.emplace_back(
          "the file's code page had to be guessed, so names and the description may be garbled; "
          "save the model as UTF-8");
    }
  }

  void define_functions_and_observables() {
    for (const auto& [head, value, table] : draft_.functions)
      model_.functions.push_back({head.text, text_of(value)});
    model_.observables.resize(draft_.observables.size());
    for (const Declaration* next : names_.in_order_of_use()) {
      const Written& name = next->entry->name;
      const Written& value = next->entry->value;
      const expr::NodeId node = locator_.within(
          value, [&] { return builder_.define(next->name, next->arguments, next->formula); });
      if (next->role == Role::observable)
        model_.observables[next->index] = {name.text, text_of(value), node};
    }
  }

  void define_variables_and_parameters() {
    for (const Declaration& next : names_.all()) {
      const Written& name = next.entry->name;
      const Written& value = next.entry->value;
      if (next.role == Role::variable) {
        model_.variables.push_back({.name = name.text,
                                    .text = text_of(value),
                                    .rate = build(value, next.formula),
                                    .initial = {}});
      } else if (next.role == Role::parameter) {
        define_parameter(next);
      }
    }
  }

  void define_parameter(const Declaration& declaration) {
    const Written& name = declaration.entry->name;
    const Written& value = declaration.entry->value;
    expr::Formula formula = declaration.formula;
    const expr::Token last = formula.steps.back();
    const Declaration* own = names_.find(at_start);
    const bool is_at_start = last.kind == expr::TokenKind::call && last.arguments == 1 &&
                             formula.text_of(last) == at_start &&
                             (own == nullptr || own->arguments.empty());
    if (is_at_start) formula.steps.pop_back();
    const expr::NodeId node = build(value, formula);
    if (const auto number = model_.graph.constant_value(node)) {
      model_.parameters.push_back({name.text, *number});
      return;
    }
    if (!is_at_start) refuse_moving_value(value, node);
    model_.parameters.push_back({name.text, 0, node, text_of(value)});
  }

  void refuse_moving_value(const Written& written, expr::NodeId node) const {
    const auto symbols = expr::symbols_in(model_.graph, node);
    const auto variables = std::ssize(draft_.equations);
    const bool uses_variable = symbols.front() < variables;
    if (!uses_variable && symbols.back() < variables + std::ssize(draft_.parameters)) return;
    const std::string& culprit =
        uses_variable ? draft_.equations[symbols.front()].name.text : model_.time_name;
    locator_.fail(written, fmt::format("a parameter is constant, but this depends on {}; put it "
                                       "under 'functions', or write {}(...) for its first value",
                                       quote(culprit), at_start));
  }

  void define_initial_values() {
    for (const auto& [name, value, table] : draft_.initial) {
      model::Variable& target = variable(name);
      const expr::NodeId node = build(value);
      target.initial = model_.graph.constant_value(node);
      if (target.initial) continue;
      target.initial_formula = node;
      target.initial_text = text_of(value);
    }
    const auto symbol = model::evaluate_formulas(model_);
    if (!symbol) return;
    const Entry* entry = names_.all()[*symbol].entry;
    for (const Entry& initial : draft_.initial) {
      if (initial.name.text == entry->name.text) entry = &initial;
    }
    locator_.fail(entry->value,
                  fmt::format("circular definition: the value of {} depends on itself",
                              quote(entry->name.text)));
  }

  void define_event(const DraftEvent& written) {
    if (model_.events.empty()) model_.place_of_events = locator_.place_of(written.condition, 0);
    if (!model_.use_of_time) model_.use_of_time = model_.place_of_events;  // until it is forgotten
    model::Event event{.name = written.name,
                       .text = text_of(written.condition),
                       .condition = build(written.condition),
                       .manner = written.manner};
    if (!can_be_condition(model_.graph, event.condition)) {
      locator_.fail(written.condition,
                    quote(event.text) + " is not a condition; write a comparison, such as x > 1");
    }
    if (written.priority) {
      event.priority_text = text_of(*written.priority);
      event.priority = build(*written.priority);
    }
    if (written.delay) {
      event.delay_text = text_of(*written.delay);
      event.delay = build(*written.delay);
    }
    std::set<expr::NodeId> targets;
    for (const auto& [name, value, table] : written.assignments) {
      const expr::NodeId target = model_.graph.symbol(&names_.symbol(name) - names_.all().data());
      if (!targets.insert(target).second)
        locator_.fail(name, "the event sets " + quote(name.text) + " twice");
      event.assignments.push_back({name.text, text_of(value), target, build(value)});
    }
    model_.events.push_back(std::move(event));
  }

  expr::NodeId build(const Written& written) {
    const expr::Formula formula = locator_.parse(written);
    names_.refuse_delays(written, formula);
    return build(written, formula);
  }

  expr::NodeId build(const Written& written, const expr::Formula& formula) {
    return locator_.within(written, [&] { return builder_.build(formula); });
  }

  double constant(const Written& written) {
    const expr::Formula formula = locator_.parse(written);
    if (const auto value = model_.graph.constant_value(build(written, formula))) {
      if (!std::isfinite(*value)) locator_.fail(written, "a finite number is needed here");
      return *value;
    }
    // Only time or one of the model's names can have kept the expression from folding.
    const auto culprit =
        std::find_if(formula.steps.begin(), formula.steps.end(), [&](const expr::Token& step) {
          const std::string_view name = formula.text_of(step);
          return name == model_.time_name || names_.find(name) != nullptr;
        });
    locator_.fail(written,
                  fmt::format("a constant is needed here, but this depends on {}",
                              quote(formula.text_of(*culprit))),
                  culprit->offset);
  }

  model::Variable& variable(const Written& name) {
    return model_.variables[names_.index_of(name, Role::variable)];
  }

  Range side_of_domain(const Written& name, const Bounds& bounds) {
    const auto bound = [this](const Written& written) {
      const auto infinity = infinity_in(written.text);
      return infinity ? *infinity : constant(written);
    };
    const Range range{bound(bounds.low), bound(bounds.high)};
    if (const auto fault = model::fault_of(range, true)) {
      locator_.fail(bounds.low, fmt::format("for {}, the domain {}", quote(name.text), *fault));
    }
    return range;
  }

  model::Variation variation(const DraftVariation& written) {
    model::Variation result;
    const Declaration& varied = names_.symbol(written.parameter);
    if (varied.role == Role::variable) {
      result.variable = varied.name;
    } else {
      result.parameter = static_cast<std::ptrdiff_t>(varied.index);
    }
    result.range = {constant(written.range.low), constant(written.range.high)};
    if (const auto fault = model::fault_of(result.range))
      locator_.fail(written.range.low, "the range " + *fault);
    for (const Written& report : written.reports) result.reports.push_back(constant(report));
    model::sort_distinct(result.reports);
    result.scale = written.scale;
    return result;
  }

  const Draft& draft_;
  const Locator& locator_;
  Names names_;
  model::Definition model_;
  expr::Builder builder_;
};

model::Definition resolve_with_algebraic(Draft draft, const Locator& locator) {
  const std::vector<Entry> algebraic = std::exchange(draft.algebraic, {});
  if (draft.is_map) locator.fail(algebraic[0].name, "a map has no algebraic equations");
  const std::size_t first = draft.equations.size();
  for (const Entry& entry : algebraic)
    draft.equations.push_back({entry.name, difference_of(entry.value, locator)});
  model::Definition model = resolve(draft, locator);
  for (std::size_t k = 0; k < algebraic.size(); ++k) {
    model.variables[first + k].text = text_of(algebraic[k].value);
    model.variables[first + k].is_algebraic = true;
  }
  return model;
}

}  // namespace

std::string text_of(const Written& written) {
  return std::string(expr::trimmed(written.text));
}

Written difference_of(Written equation, const Locator& locator) {
  std::string& text = equation.text;
  std::vector<std::size_t> signs;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool compares =
        (k > 0 && std::string_view("<>=!").find(text[k - 1]) != std::string::npos) ||
        text[k + 1] == '=';
    if (text[k] == '=' && !compares) signs.push_back(k);
  }
  if (signs.size() != 1 || expr::trimmed(std::string_view(text).substr(0, signs[0])).empty()) {
    locator.fail(equation, "expected an equation with a single '=' here, such as 'w + w^3 = x'",
                 signs.empty() ? 0 : signs.back());
  }
  // Each side must be a formula by itself.
  for (const bool is_left : {true, false}) {
    Written side = equation;
    side.text = is_left ? text.substr(0, signs[0])
                        : std::string(signs[0] + 1, ' ') + text.substr(signs[0] + 1);
    std::ignore = locator.parse(side);
  }
  text.replace(signs[0], text[signs[0] + 1] == ' ' ? 2 : 1, "-(") += ')';
  return equation;
}

model::Definition resolve(const Draft& draft, const Locator& locator) {
  if (!draft.algebraic.empty()) return resolve_with_algebraic(draft, locator);
  if (draft.equations.size() > limits::variables) {
    locator.fail(draft.equations[limits::variables].name,
                 fmt::format("the model has more than {} variables", limits::variables));
  }
  return Resolver(draft, locator).run();
}

}  // namespace furca::formats
