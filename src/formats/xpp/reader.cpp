#include "formats/xpp/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "expr/spelling.hpp"
#include "formats/draft.hpp"
#include "formats/xpp/arrays.hpp"
#include "formats/xpp/globals.hpp"
#include "formats/xpp/includes.hpp"
#include "formats/xpp/lines.hpp"
#include "formats/xpp/networks.hpp"
#include "formats/xpp/order.hpp"
#include "formats/xpp/settings.hpp"
#include "formats/xpp/tables.hpp"
#include "formats/xpp/translator.hpp"

namespace furca::formats::xpp {
namespace {

class Drafter {
 public:
  Drafter(const Listing& listing, const Script& script)
      : listing_(listing), script_(script), symbols_(listing, script), context_{script, symbols_} {}

  Draft run() && {
    read_arrays();
    for (Symbol& symbol : symbols_.all()) add_formula(symbol);
    if (draft_.equations.empty())
      script_.source().fail(0, "the model has no equations; add a line such as x'=-x");
    check_order_of_evaluation(symbols_.all(), script_);
    for (const Global& global : listing_.globals)
      draft_.events.push_back(event_of(global, context_));
    add_initial_values();
    for (const Symbol& symbol : symbols_.all()) warn_of_square_brackets(symbol);
    add_constants();
    for (const Symbol& symbol : symbols_.all()) add_lookup(symbol);
    draft_.algebraic.assign(
        draft_.equations.end() - static_cast<std::ptrdiff_t>(listing_.algebraic_count),
        draft_.equations.end());
    draft_.equations.resize(draft_.equations.size() - listing_.algebraic_count);
    for (Entry& entry : draft_.algebraic) entry.value.text += " = 0";
    return std::move(draft_);
  }

 private:
  [[nodiscard]] Written name_of(const Symbol& symbol) const {
    std::string head = symbol.name;
    if (!symbol.arguments.empty()) head += fmt::format("({})", expr::with_commas(symbol.arguments));
    return {std::move(head), script_.origin_of(symbol.statement->item.name)};
  }

  [[nodiscard]] Written number_at(const Item& item, double value) const {
    const std::string text = std::isfinite(value) ? fmt::format("{}", value)
                             : value > 0          ? "infinity()"
                                                  : "-infinity()";
    return {text, script_.origin_of(item.name)};
  }

  /// A parameter's slip is refused only where it can change the result, since what was published
  /// may rest on either reading.
  [[nodiscard]] double value_of(const Symbol& constant) const {
    const Item& item = constant.statement->item;
    const std::string_view text = text_of_value(item);
    const Reading reading = read_like_xppaut(text);
    if (reading.is_all || constant.is_used) return number_in(item, script_);
    script_.warn(item.name, fmt::format("{} is not a plain number, and XPPAUT reads it as {}; so "
                                        "does furca, since nothing uses {}",
                                        expr::quote(text), reading.value, expr::quote(item.name)));
    return reading.value;
  }

  Written initial_value_of(const Item& item) {
    const std::string_view text = text_of_value(item);
    const Reading reading = read_like_xppaut(text);
    if (reading.is_all || text.empty()) return number_at(item, number_in(item, script_));
    script_.warn(text,
                 fmt::format("furca computes {}; XPPAUT takes no formula here, and reads it as {}",
                             expr::quote(text), reading.value));
    return formula_of({item.name, text}, nullptr);
  }

  void warn_of_square_brackets(const Symbol& symbol) {
    const std::string_view name = symbol.statement->item.name;
    if (symbol.kind() != Kind::fixed || symbol.is_used || !name.ends_with('0')) return;
    const std::string_view stem = name.substr(0, name.size() - 1);
    const Symbol* meant = symbols_.find(stem);
    const char written = script_.source().text()[script_.origin_of(name.substr(stem.size()))];
    if (meant == nullptr || meant->kind() != Kind::variable || written != '[') return;
    script_.warn(name, fmt::format("like XPPAUT, furca reads this as {}, which nothing uses; for "
                                   "an initial value, write {}(0)",
                                   expr::quote(name), stem));
  }

  Written formula_of(const Item& item, Symbol* owner) {
    const std::string_view formula = item.value.value_or(item.name);
    return {Translator(formula, owner, context_).run(), script_.origin_of(formula)};
  }

  /// Any formula may need their sizes, wherever they are declared.
  void read_arrays() {
    for (Symbol& symbol : symbols_.all()) {
      if (symbol.kind() != Kind::table) continue;
      const Item& item = symbol.statement->item;
      context_.tables[&symbol] = read_lookup(item.value.value_or(item.name), script_);
      symbol.size = context_.tables[&symbol].count;
      context_.spend(symbol.size * element_name(symbol.name, symbol.size).size(), item.name);
    }
    for (Symbol& symbol : symbols_.all()) {
      if (symbol.kind() != Kind::network) continue;
      symbol.size = networks_.try_emplace(&symbol, symbol, context_).first->second.size();
      context_.spend(symbol.size * element_name(symbol.name, symbol.size).size(),
                     symbol.statement->item.name);
    }
  }

  [[nodiscard]] Entry element_of(const Symbol& array, std::size_t entry, std::string text) const {
    const std::size_t start = name_of(array).start;
    const std::string name = element_name(array.name, entry);
    return {{name, start}, {std::move(text), start, name}};
  }

  void add_elements(Symbol& array) {
    const bool is_table = array.kind() == Kind::table;
    if (is_table && context_.tables.at(&array).formula.empty()) return;
    for (std::size_t k = 0; k < array.size; ++k) {
      draft_.functions.push_back(element_of(array, k,
                                            is_table
                                                ? Translator::formula_of_entry(array, k, context_)
                                                : networks_.at(&array).formula_of(k)));
    }
  }

  /// What only the translated formulas tell: whether a file's values can be set, and whether they
  /// are read between their places.
  void add_lookup(const Symbol& symbol) {
    if (symbol.kind() != Kind::table) return;
    const Lookup& table = context_.tables.at(&symbol);
    for (std::size_t k = 0; k < table.values.size(); ++k) {
      (symbol.is_index ? draft_.functions : draft_.parameters)
          .push_back(element_of(symbol, k, fmt::format("{}", table.values[k])));
    }
    if (table.interpolant.empty()) return;
    std::string formula = interpolation_of(table, symbol.name);
    context_.spend(formula.size(), symbol.statement->item.name);
    const std::size_t start = name_of(symbol).start;
    draft_.functions.push_back({{table.interpolant + "(t)", start}, {std::move(formula), start}});
  }

  void add_formula(Symbol& symbol) {
    if (symbol.is_array()) return add_elements(symbol);
    const Kind kind = symbol.kind();
    if (kind == Kind::parameter || kind == Kind::number) return;
    auto* section = &draft_.functions;
    if (kind == Kind::variable) section = &draft_.equations;
    if (kind == Kind::auxiliary) section = &draft_.observables;
    section->push_back({name_of(symbol), formula_of(symbol.statement->item, &symbol)});
  }

  void add_initial_values() {
    for (const Entry& equation : draft_.equations)
      draft_.initial.push_back({equation.name, {"0", equation.name.start}});
    std::vector<bool> has_formula(draft_.initial.size());
    std::vector<bool> is_given(draft_.initial.size());
    std::vector<std::string> histories(draft_.initial.size(), "0");
    std::vector<InitialValue> values = listing_.initial;
    std::stable_partition(values.begin(), values.end(),
                          [](const InitialValue& value) { return !value.is_stray; });
    for (const auto& [item, is_formula, is_stray, is_history] : values) {
      const Symbol* symbol = symbols_.find(item.name);
      if (symbol == nullptr || symbol->kind() != Kind::variable) {
        script_.warn(item.name, expr::quote(item.name) +
                                    " is not a variable, so its initial value is ignored");
      } else if (is_stray && is_given[symbol->rank]) {
        script_.warn(item.name,
                     "like XPPAUT, furca ignores this initial value among the parameters, and "
                     "takes the one given elsewhere");
      } else if (has_formula[symbol->rank] && !is_formula) {
        script_.warn(item.name, "as in XPPAUT, the array's initial value above wins over this one");
      } else {
        if (is_stray)
          script_.warn(item.name,
                       "furca takes this initial value; XPPAUT ignores it among the parameters, "
                       "and starts at 0");
        const bool has_past = is_history && context_.has_delays;
        if (has_past) histories[symbol->rank] = formula_of(item, nullptr).text;
        draft_.initial[symbol->rank].value =
            is_formula || has_past ? formula_of(item, nullptr) : initial_value_of(item);
        has_formula[symbol->rank] = is_formula;
        is_given[symbol->rank] = true;
      }
    }
    // In XPPAUT only x(0)= gives a history, which is otherwise 0.
    for (std::size_t i = 0; i < histories.size() && context_.has_delays; ++i) {
      std::string& text = draft_.initial[i].value.text;
      if (text != histories[i]) text = fmt::format("if(t < 0, {}, {})", histories[i], text);
    }
  }

  void add_constants() {
    std::optional<Written> first_parameter;
    double first_value = 0;
    for (const Symbol& symbol : symbols_.all()) {
      if (symbol.kind() != Kind::parameter && symbol.kind() != Kind::number) continue;
      const double value = value_of(symbol);
      (symbol.is_index ? draft_.functions : draft_.parameters)
          .push_back({name_of(symbol), number_at(symbol.statement->item, value)});
      if (first_parameter || symbol.kind() != Kind::parameter || symbol.is_index ||
          std::isinf(value))
        continue;
      first_parameter = name_of(symbol);
      first_value = value;
    }
    if (!first_parameter) return;
    if (const auto range = continuation_range(listing_.options, first_value, script_)) {
      draft_.continuation = {*first_parameter,
                             {{fmt::format("{}", range->low)}, {fmt::format("{}", range->high)}},
                             {}};
    }
  }

  const Listing& listing_;
  const Script& script_;
  Symbols symbols_;
  Translator::Context context_;
  std::unordered_map<const Symbol*, Network> networks_;
  Draft draft_;
};

model::Definition definition_in(const Source& source, Warnings& warnings) {
  const Script script = write_out_arrays(join_lines(source, warnings), warnings);
  const Listing listing = list_statements(script);
  check_options(listing.options, script);
  Draft draft = Drafter(listing, script).run();
  draft.is_map = listing.has_next_values || has_discrete_time(listing.options);
  draft.description = opening_comment(source.text());

  model::Definition model = resolve(draft, {source, start_of_formula});
  model.ignores_case = true;
  warn_of_ignored_options(listing.options, model.use_of_time.has_value(), script);
  for (std::string& warning : warnings.placed_in(source))
    model.warnings.push_back(std::move(warning));
  return model;
}

}  // namespace

model::Definition read(const Source& file) {
  const Source source = with_included_files(file);
  Warnings warnings;
  try {
    return definition_in(source, warnings);
  } catch (const InputError& mistake) {
    throw InputError(mistake.what() + warnings.notes_on_omissions(source));
  }
}

}  // namespace furca::formats::xpp
