#include "formats/localise.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "model/discretise.hpp"

// A profile becomes a function: its Taylor series in the coordinate, about a place that is another
// parameter. So `diff` needs to know nothing of space, and differentiates any formula rightly.
namespace furca::formats {
namespace {

using model::LocalModel;

std::string hidden_name(std::string_view kind, std::size_t number) {
  return fmt::format("_{}{}", kind, number);
}

class Localiser {
 public:
  Localiser(Draft draft, const Locator& locator)
      : written_(std::move(draft)),
        draft_(written_),
        locator_(locator),
        given_(std::exchange(draft_.space, std::nullopt).value()) {}

  std::pair<model::Definition, model::Space> run(int degree) && {
    refuse_other_kinds();
    local_.own_parameters = draft_.parameters.size();
    add_parameter(given_.coordinate);
    add_parameter({hidden_name("place", 0), given_.coordinate.start});
    for (const Written& name : given_.lumped) {
      if (std::ranges::none_of(draft_.equations,
                               [&](const Entry& one) { return one.name.text == name.text; }))
        locator_.fail(name, expr::quote(name.text) + " has no equation");
    }
    for (const Entry& function : written_.functions) refuse_arguments_in_wholes(function);
    for (std::size_t i = 0; i < draft_.equations.size(); ++i) add_variable(i);
    if (local_.profiles.empty()) locator_.fail(given_.coordinate, "every variable is lumped");
    for (auto* section : {&draft_.equations, &draft_.functions, &draft_.observables,
                          &draft_.measures, &draft_.initial}) {
      for (Entry& entry : *section) take_wholes(entry.value);
    }
    std::array<std::vector<std::size_t>, 2> conditions;
    for (const std::size_t side : {0, 1}) {
      for (const Written& condition : given_.conditions.at(side)) {
        Written difference = difference_of(condition, locator_);
        take_wholes(difference);
        conditions.at(side).push_back(add_formula(difference));
        space_.conditions.at(side).push_back(text_of(condition));
      }
    }
    const std::array ends{add_formula(given_.ends.low), add_formula(given_.ends.high)};
    draft_.observables.insert(draft_.observables.end(), formulas_.begin(), formulas_.end());
    local_.definition = resolve(draft_, locator_);
    collect(ends, conditions);
    describe();
    model::Definition model = model::discretise(std::move(local_), space_, degree);
    return {std::move(model), std::move(space_)};
  }

 private:
  void refuse_other_kinds() const {
    if (draft_.is_map || !draft_.events.empty() || !draft_.algebraic.empty() ||
        !draft_.indices.empty() || !draft_.sizes.empty()) {
      locator_.fail(
          given_.coordinate,
          "a model with 'space' cannot have a map, events, algebraic equations or arrays");
    }
    for (const auto* varied : {&draft_.continuation, &draft_.second}) {
      if (*varied && (*varied)->parameter.text == given_.coordinate.text)
        locator_.fail((*varied)->parameter, "the coordinate is no parameter");
    }
  }

  void add_parameter(const Written& name) {
    draft_.parameters.push_back({name, {"0", name.start}});
  }

  /// Returns its number among the `formulas_`.
  std::size_t add_formula(const Written& formula) {
    formulas_.push_back({{hidden_name("formula", formulas_.size()), formula.start}, formula});
    return formulas_.size() - 1;
  }

  void add_variable(std::size_t i) {
    const Written name = draft_.equations[i].name;
    if (std::ranges::count(given_.lumped, name.text, &Written::text) > 0)
      return space_.lumped.push_back(name.text);
    space_.profiles.push_back(name.text);
    local_.profiles.push_back(i);
    const std::string value = hidden_name("value", i);
    const auto rename = [&](Written& one) { one.text = one.text == name.text ? value : one.text; };
    rename(draft_.equations[i].name);
    for (Entry& entry : draft_.initial) rename(entry.name);
    for (DomainEntry& entry : draft_.domain) rename(entry.name);
    for (Written& one : draft_.nonnegative_variables) rename(one);
    if (std::ranges::any_of(draft_.angles,
                            [&](const Entry& one) { return one.name.text == name.text; }))
      locator_.fail(name, "a profile cannot be an angle");
    for (const std::string_view kind : {"slope", "bend", "rest"})
      add_parameter({hidden_name(kind, i), name.start});
    const std::string way =
        fmt::format("({} - {})", given_.coordinate.text, hidden_name("place", 0));
    draft_.functions.push_back(
        {name,
         {fmt::format("{1} + {2}*{0} + {3}*{0}^2/2 + {4}*{0}^3*exp({0})", way, value,
                      hidden_name("slope", i), hidden_name("bend", i), hidden_name("rest", i)),
          name.start, ""}});
  }

  /// Unless the model has such a name of its own.
  [[nodiscard]] bool is_whole(std::string_view call) const {
    const auto declares_it = [&](const Entry& one) {
      return expr::trimmed(std::string_view(one.name.text).substr(0, one.name.text.find('('))) ==
             call;
    };
    return (call == "at" || call == "integral") &&
           std::ranges::none_of(written_.functions, declares_it);
  }

  /// The arguments of the call at `offset`, each in its own place among blanks, and its end.
  static std::pair<std::vector<Written>, std::size_t> arguments_at(const Written& written,
                                                                   std::size_t offset) {
    const std::string& text = written.text;
    std::vector<Written> arguments;
    std::size_t first = text.find('(', offset) + 1;
    std::size_t k = first;
    for (int depth = 1; depth > 0 && k < text.size(); ++k) {
      depth += (text[k] == '(' ? 1 : 0) - (text[k] == ')' ? 1 : 0);
      if (depth > 1 || (depth == 1 && text[k] != ',')) continue;
      arguments.push_back(written);
      arguments.back().text = std::string(first, ' ') + text.substr(first, k - first);
      first = k + 1;
    }
    return {std::move(arguments), k};
  }

  /// Each `at` and `integral` is computed once, outside its function, where the name of an argument
  /// would mean something else.
  void refuse_arguments_in_wholes(const Entry& function) const {
    if (function.name.text.find('(') == std::string::npos) return;
    const expr::Formula head = locator_.parse(function.name);
    const expr::Formula body = locator_.parse(function.value);
    const auto is_argument = [&](const expr::Token& step) {
      return std::ranges::any_of(head.steps, [&](const expr::Token& own) {
        return own.kind == expr::TokenKind::name && head.text_of(own) == body.text_of(step);
      });
    };
    for (const expr::Token& call : body.steps) {
      if (call.kind != expr::TokenKind::call || !is_whole(body.text_of(call))) continue;
      const std::size_t end = arguments_at(function.value, call.offset).second;
      for (const expr::Token& step : body.steps) {
        if (step.offset <= call.offset || step.offset >= end || !is_argument(step)) continue;
        locator_.fail(
            function.value,
            fmt::format("{} cannot use the argument {}; write it where the function is called",
                        expr::quote(body.text_of(call)), expr::quote(body.text_of(step))),
            step.offset);
      }
    }
  }

  /// Puts a parameter in the place of each `at` and `integral`.
  void take_wholes(Written& written) {
    while (true) {
      const expr::Formula formula = locator_.parse(written);
      // A call comes after its arguments.
      const auto call = std::ranges::find_if(formula.steps, [&](const expr::Token& step) {
        return step.kind == expr::TokenKind::call && is_whole(formula.text_of(step));
      });
      if (call == formula.steps.end()) return;
      const auto [arguments, end] = arguments_at(written, call->offset);
      if (arguments.size() != (formula.text_of(*call) == "at" ? 2 : 1))
        locator_.fail(written, "write at(formula, place) or integral(formula)", call->offset);
      const std::string name = hidden_name("", wholes_.size());
      add_parameter({name, written.start});
      wholes_.emplace_back();
      for (const Written& argument : arguments) wholes_.back().push_back(add_formula(argument));
      written.text.replace(call->offset, end - call->offset,
                           fmt::format("{:{}}", name, end - call->offset));
    }
  }

  [[nodiscard]] LocalModel::Part part_of(expr::NodeId node, const Written& written) const {
    return {node, [this, written](std::string_view cause) {
              locator_.fail(written, cause, written.text.find_first_not_of(' '));
            }};
  }

  void collect(const std::array<std::size_t, 2>& ends,
               const std::array<std::vector<std::size_t>, 2>& conditions) {
    const model::Definition& model = local_.definition;
    const std::size_t own = written_.observables.size();
    const auto formula = [&](std::size_t k) {
      return part_of(model.observables[own + k].value, formulas_[k].value);
    };
    for (std::size_t i = 0; i < model.variables.size(); ++i)
      local_.rates.push_back(part_of(model.variables[i].rate, written_.equations[i].value));
    for (std::size_t k = 0; k < own; ++k)
      local_.observables.push_back(
          part_of(model.observables[k].value, written_.observables[k].value));
    for (const std::vector<std::size_t>& parts : wholes_) {
      local_.wholes.push_back({formula(parts[0])});
      if (parts.size() > 1) local_.wholes.back().place = formula(parts[1]);
    }
    for (const std::size_t side : {0, 1}) {
      local_.ends.at(side) = formula(ends.at(side));
      for (const std::size_t k : conditions.at(side))
        local_.conditions.at(side).push_back(formula(k));
    }
  }

  /// Keeps the texts as they are written.
  void describe() {
    model::Definition& model = local_.definition;
    space_.coordinate = given_.coordinate.text;
    space_.ends = {text_of(given_.ends.low), text_of(given_.ends.high)};
    space_.variables = model.variables;
    for (std::size_t i = 0; i < space_.variables.size(); ++i) {
      model::Variable& variable = space_.variables[i];
      variable.name = written_.equations[i].name.text;
      variable.text = text_of(written_.equations[i].value);
      for (const Entry& entry : written_.initial) {
        if (entry.name.text == variable.name && !variable.initial_text.empty())
          variable.initial_text = text_of(entry.value);
      }
    }
    for (const Entry& entry : written_.functions)
      space_.functions.push_back({entry.name.text, text_of(entry.value)});
    for (const Entry& entry : written_.observables)
      space_.observables.push_back({entry.name.text, text_of(entry.value)});
    for (std::size_t k = 0; k < written_.measures.size(); ++k)
      model.measures[k].text = text_of(written_.measures[k].value);
  }

  Draft written_;
  Draft draft_;  // of the model at one place
  const Locator& locator_;
  DraftSpace given_;
  std::vector<Entry> formulas_;                   // that a grid needs, as further observables
  std::vector<std::vector<std::size_t>> wholes_;  // the formulas of their arguments
  LocalModel local_;
  model::Space space_;
};

}  // namespace

std::pair<model::Definition, model::Space> resolve_in_space(Draft draft, const Locator& locator,
                                                            int degree) {
  return Localiser(std::move(draft), locator).run(degree);
}

}  // namespace furca::formats
