#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "expr/builder.hpp"
#include "expr/builtins.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/xpp/translator.hpp"
#include "model/clock.hpp"

namespace furca::formats::xpp {
namespace {

using expr::ascii_lower;
using expr::quote;

constexpr auto unsupported_functions =
    std::to_array<std::pair<std::string_view, std::string_view>>({
        {"del_shft", "delays of shifted variables"},
        {"ran", "random numbers"},
        {"normal", "random numbers"},
        {"poisson", "random numbers"},
        {"set", "assignments within formulas"},
        {"ishift", "computed addresses"},
        {"hom_bcs", "boundary conditions"},
    });

/// What building a graph for an index costs, in the bytes that would take as long to write out.
constexpr std::size_t cost_of_index = 16;

Phrase literal(double value) {
  return {fmt::format("{}", value), std::signbit(value) ? Grip::negation : Grip::whole};
}

/// Throws expr::Mistake.
double value_of(const std::string& constant) {
  if (const auto number = plain_number(constant)) return *number;
  expr::Graph graph;
  return graph.constant_value(expr::Builder(graph, {}).build(expr::parse(constant))).value_or(NAN);
}

}  // namespace

Phrase Translator::read_operand() {
  const std::size_t start = cursor_.position();
  check_depth(depth_++);
  const std::string_view word = cursor_.rest().substr(0, word_length(cursor_.rest()));
  const std::size_t digits = cursor_.number_length();
  const bool is_name =
      word.size() > digits && (digits == 0 || context_.symbols.find(word) != nullptr ||
                               arguments_.contains(ascii_lower(word)));
  spend(std::max(word.size(), digits) + 1);
  Phrase phrase;
  if (is_name) {
    cursor_.take(word.size());
    phrase = cursor_.rest().starts_with('(') ? read_call(word, start) : read_name(word, start);
  } else if (digits > 0) {
    phrase.text = cursor_.take(digits);
    if (!plain_number(phrase.text)) cursor_.fail(start, quote(phrase.text) + " is not a number");
    if (phrase.text.starts_with('.')) phrase.text.insert(0, "0");
  } else if (cursor_.rest().starts_with('(')) {
    phrase = bracketed(read_bracket());
  } else {
    cursor_.refuse_next("a number, a name or '('");
  }
  --depth_;
  return phrase;
}

Phrase Translator::read_name(std::string_view name, std::size_t start) {
  const std::string lower = ascii_lower(name);
  if (lower == "i" && cursor_.accept("'")) {
    if (!counter_) cursor_.fail(start, "i' counts only inside sum(...)of(...)");
    if (is_after_inner_sum_) {
      context_.script.warn(cursor_.part_at(start),
                           "after an inner sum, XPPAUT reads i' as that sum's last index; furca "
                           "takes the outer sum's");
    }
    return literal(*counter_);
  }
  if (lower == "int" && (cursor_.rest().starts_with('{') || cursor_.rest().starts_with('[')))
    context_.script.refuse(cursor_.part_at(start), "Volterra integral equations ('int')");
  const auto argument = arguments_.find(lower);
  if (argument == arguments_.end() && lower != model::time_name) {
    if (Symbol* symbol = context_.symbols.find(name)) {
      if (symbol->is_array())
        cursor_.fail(start, fmt::format("{} needs an argument, as in {}(0)", quote(name), name));
      return use(*symbol, start);
    }
    if (lower == "pi") return {"pi"};
    cursor_.fail(start, "unknown name " + quote(name) + context_.symbols.hint_for(name));
  }
  if (place_) return literal(*place_);
  ++varying_uses_;
  if (is_in_index_) cursor_.fail(start, "an index must be constant, and cannot use " + quote(name));
  if (argument != arguments_.end()) return {std::string(argument->second)};
  if (owner_ != nullptr) owner_->uses_time = true;
  return {std::string(model::time_name)};
}

Phrase Translator::use(Symbol& symbol, std::size_t start) {
  const Item& item = symbol.statement->item;
  symbol.is_used = true;
  if (!is_in_index_) {
    if (symbol.kind() != Kind::number && (symbol.is_array() || !symbol.is_index)) ++varying_uses_;
    if (context_.affected.contains(&symbol)) {
      cursor_.fail(start, quote(item.name) +
                              " uses a variable that this event has just set; give it that "
                              "variable as an argument");
    }
    if (const auto set = context_.assigned.find(&symbol); set != context_.assigned.end()) {
      spend(set->second.size());
      return bracketed({set->second});
    }
    if (owner_ != nullptr) symbol.users.push_back(owner_);
    if (owner_ == nullptr) context_.read.insert(&symbol);
    return {symbol.name};
  }
  if (symbol.kind() != Kind::parameter && symbol.kind() != Kind::number)
    cursor_.fail(start, "an index must be constant, and cannot use " + quote(item.name));
  if (!std::exchange(symbol.is_index, true) && symbol.kind() == Kind::parameter) {
    context_.script.warn(cursor_.part_at(start),
                         quote(item.name) + " is used in an index, so it cannot be set or varied");
  }
  spend(item.value.value_or("").size());
  return literal(number_in(item, context_.script));
}

Phrase Translator::read_call(std::string_view name, std::size_t start) {
  const std::string lower = ascii_lower(name);
  Symbol* symbol = context_.symbols.find(name);
  if (symbol != nullptr && !arguments_.contains(lower)) {
    if (symbol->kind() == Kind::function) return read_arguments(use(*symbol, start).text);
    if (symbol->kind() == Kind::table) return read_lookup_call(*symbol, start);
    if (symbol->kind() == Kind::network) return read_network_call(*symbol, start);
  }
  if (lower == "if") return read_choice();
  if (lower == "not") return read_negation(start);
  if (lower == "sum") return read_sum();
  if (lower == "shift") return read_shift();
  context_.has_delays = context_.has_delays || lower == "delay";
  if (lower == "flr") return read_arguments("floor");
  if (lower != "diff" && expr::find_builtin(lower) != nullptr) return read_arguments(lower);
  for (const auto& [function, feature] : unsupported_functions) {
    if (lower == function)
      context_.script.refuse(cursor_.part_at(start), fmt::format("{} ('{}')", feature, function));
  }
  if (symbol != nullptr && (symbol->kind() == Kind::variable || symbol->kind() == Kind::fixed)) {
    if (cursor_.accept("(t)"))
      cursor_.fail(start, "write " + quote(name) + " alone for its present value");
    if (cursor_.accept("(t-") || cursor_.accept("(t+"))
      cursor_.fail(start,
                   fmt::format("write delay({}, tau) for its value at the time t - tau", name));
  }
  if (symbol != nullptr || arguments_.contains(lower))
    cursor_.fail(start, quote(name) + " is not a function; write '*' for a product");
  cursor_.fail(start, "unknown function " + quote(name) + context_.symbols.hint_for(name));
}

Phrase Translator::read_arguments(std::string_view function) {
  cursor_.expect("(");
  std::string text = std::string(function) + '(' + read_terms().text;
  while (cursor_.accept(",")) text.append(", ").append(read_terms().text);
  cursor_.expect(")");
  return {std::move(text) + ')'};
}

Phrase Translator::read_choice() {
  const Phrase condition = read_bracket();
  cursor_.expect("then");
  const Phrase if_true = read_bracket();
  cursor_.expect("else");
  return {fmt::format("if({}, {}, {})", condition.text, if_true.text, read_bracket().text)};
}

Phrase Translator::read_negation(std::size_t start) {
  const auto is_among = [](char sign, std::string_view signs) {
    return signs.find(sign) != nowhere;
  };
  Phrase operand = read_bracket();
  const std::string_view rest = cursor_.rest();
  const char last = cursor_.before(start);
  const bool is_negated = last == '-' && is_among(cursor_.before(start - 1), " (,+-*/&|^<>=");
  if (is_negated || is_among(last, "*/&^<>=") || rest.starts_with("**") ||
      (!rest.empty() && is_among(rest.front(), "^<>=!"))) {
    cursor_.fail(start, "XPPAUT applies this 'not' to more than its bracket; write (not(...))");
  }
  return joined(std::move(operand), {" == ", Grip::comparison}, {"0"});
}

Phrase Translator::read_sum() {
  cursor_.expect("(");
  const double first = read_index();
  cursor_.expect(",");
  const double last = read_index();
  cursor_.expect(")of(");
  const std::size_t body = cursor_.position();
  cursor_.skip_to_closing();
  if (counter_) spend(cursor_.position() - body);
  const std::optional<double> outer = counter_;
  std::optional<Phrase> total;
  for (counter_ = first; *counter_ <= last; ++*counter_) {
    cursor_.move_to(body);
    is_after_inner_sum_ = false;
    Phrase term = read_terms();
    total = total ? join(std::move(*total), {" + ", Grip::sum}, std::move(term)) : std::move(term);
  }
  counter_ = outer;
  is_after_inner_sum_ = true;
  cursor_.expect(")");
  return total ? std::move(*total) : Phrase{"0"};
}

Phrase Translator::read_shift() {
  cursor_.expect("(");
  const std::size_t start = cursor_.position();
  const std::string_view name = cursor_.take(word_length(cursor_.rest()));
  const Symbol* origin = context_.symbols.find(name);
  if (origin == nullptr || origin->kind() == Kind::function || origin->is_array() ||
      arguments_.contains(ascii_lower(name))) {
    cursor_.fail(start, "'shift' starts from a variable, a fixed quantity or a parameter");
  }
  cursor_.expect(",");
  const double places = read_index();
  cursor_.expect(")");
  Symbol* target = context_.symbols.shifted(*origin, places);
  if (target == nullptr) {
    cursor_.fail(start, fmt::format("no name of the same kind is declared {} places after {}",
                                    places, quote(name)));
  }
  if (arguments_.contains(ascii_lower(target->statement->item.name)))
    cursor_.fail(start, "this leads to " + quote(target->name) + ", which an argument hides");
  spend(name.size() + target->name.size());
  return use(*target, start);
}

Phrase Translator::read_lookup_call(Symbol& table, std::size_t start) {
  Lookup& lookup = context_.tables.at(&table);
  const std::string name = quote(table.statement->item.name);
  cursor_.expect("(");
  const std::size_t inside = cursor_.position();
  const std::size_t earlier_uses = varying_uses_;
  const bool was_after_inner_sum = is_after_inner_sum_;
  const Phrase argument = read_terms();
  std::optional<std::size_t> entry;
  if (varying_uses_ == earlier_uses) {
    cursor_.move_to(inside);
    is_after_inner_sum_ = was_after_inner_sum;
    entry = lookup.entry_at(read_constant());
  }
  cursor_.expect(")");
  if (is_in_index_) {
    if (!entry) cursor_.fail(start, fmt::format("{} has no entry at {}", name, argument.text));
    return literal(constant_entry(table, *entry, context_, depth_));
  }
  const std::string array = use(table, start).text;
  if (entry) return {element_name(array, *entry)};
  if (lookup.between == Lookup::Between::cubics) {
    cursor_.fail(start,
                 "cubic interpolation is not supported; for straight lines, remove the 's' "
                 "that starts the file of " +
                     name);
  }
  if (lookup.interpolant.empty()) lookup.interpolant = context_.symbols.unused_name(array + "_at");
  return {fmt::format("{}({})", lookup.interpolant, argument.text)};
}

Phrase Translator::read_network_call(Symbol& network, std::size_t start) {
  const std::string array = use(network, start).text;
  cursor_.expect("(");
  const double element = read_index();
  cursor_.expect(")");
  if (element < 0 || element >= static_cast<double>(network.size)) {
    cursor_.fail(start,
                 fmt::format("{} has the elements 0 to {}, not {}",
                             quote(network.statement->item.name), network.size - 1, element));
  }
  return {element_name(array, static_cast<std::size_t>(element))};
}

std::string Translator::formula_of_entry(Symbol& table, std::size_t entry, Context& context) {
  const Lookup& lookup = context.tables.at(&table);
  Translator translator(lookup.formula, &table, context);
  translator.spend(lookup.formula.size());
  translator.place_ = lookup.place(entry);
  return std::move(translator).run();
}

double Translator::constant_entry(Symbol& table, std::size_t entry, Context& context, int depth) {
  const Lookup& lookup = context.tables.at(&table);
  table.is_index = true;
  if (lookup.formula.empty()) return lookup.values[entry];
  Translator translator(lookup.formula, &table, context);
  translator.spend(lookup.formula.size());
  translator.place_ = lookup.place(entry);
  translator.depth_ = depth;
  return translator.read_constant();
}

double Translator::read_index() {
  const std::size_t start = cursor_.position();
  const double value = read_constant();
  if (value == std::round(value)) return value;
  cursor_.fail(start, fmt::format("an index must be a whole number, not {}", value));
}

double Translator::read_constant() {
  const std::size_t start = cursor_.position();
  const bool was_in_index = std::exchange(is_in_index_, true);
  const Phrase index = read_terms();
  is_in_index_ = was_in_index;
  if (!plain_number(index.text)) spend(cost_of_index);
  try {
    return value_of(index.text);
  } catch (const expr::Mistake& mistake) {
    cursor_.fail(start, mistake.what());
  }
}

}  // namespace furca::formats::xpp
