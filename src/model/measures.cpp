#include "model/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cassert>

#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "model/lookup.hpp"

namespace furca::model {
namespace {

using expr::NodeId;
using expr::quote;
using expr::Token;
using expr::TokenKind;
using Kind = Statistic::Kind;

struct Spelling {
  std::string_view name;
  std::size_t arguments;
  Kind kind;
};
constexpr std::array spellings{Spelling{"period", 0, Kind::period},
                               Spelling{"mean", 1, Kind::mean},
                               Spelling{"max", 1, Kind::max},
                               Spelling{"min", 1, Kind::min},
                               Spelling{"amplitude", 1, Kind::amplitude},
                               Spelling{"peaks", 1, Kind::peaks},
                               Spelling{"lag", 2, Kind::lag}};

/// Takes the last whole expression off `steps`.
std::vector<Token> take_operand(std::vector<Token>& steps) {
  auto first = steps.end();
  for (std::size_t wanted = 1; wanted > 0; --wanted) wanted += (--first)->operand_count();
  std::vector<Token> operand(first, steps.end());
  steps.erase(first, steps.end());
  return operand;
}

/// With two or more arguments, max and min are the usual functions.
const Spelling* statistic_at(const expr::Formula& formula, const Token& step) {
  const auto found = std::ranges::find(spellings, formula.text_of(step), &Spelling::name);
  if (step.kind != TokenKind::call || found == spellings.end()) return nullptr;
  if (step.arguments == found->arguments) return &*found;
  if (found->kind == Kind::max || found->kind == Kind::min) return nullptr;
  throw expr::Mistake(step.offset, fmt::format("{} takes {} argument{}", quote(found->name),
                                               found->arguments, found->arguments == 1 ? "" : "s"));
}

/// The model's names, with the observables that options have added.
std::vector<expr::Builder::Named> vocabulary_of(const Definition& model) {
  assert(model.vocabulary);
  std::vector<expr::Builder::Named> names = *model.vocabulary;
  for (const Observable& observable : model.observables) {
    if (std::ranges::count(names, observable.name, &expr::Builder::Named::name) == 0)
      names.push_back({observable.name, {{observable.value}}});
  }
  return names;
}

void check_name(const Definition& model, const std::string& name,
                std::span<const expr::Builder::Named> names) {
  if (!expr::is_name(name))
    throw expr::Mistake(0, "it is not a name; use letters, digits and '_', and no digit first");
  const auto is_same = [&](const auto& other) { return means(model, name, other.name); };
  if (name == "period" || std::ranges::any_of(names, is_same) ||
      std::ranges::any_of(model.measures, is_same))
    throw expr::Mistake(0, "the name " + quote(name) + " is taken; choose another");
}

std::size_t add_probe(Definition& model, NodeId probe) {
  model.probes.push_back(probe);
  return model.probes.size() - 1;
}

std::size_t add_unlisted(Definition& model, Statistic statistic) {
  Measure& measure = model.measures.emplace_back(Measure{.statistics = {statistic}});
  measure.value = measure.graph.symbol(0);
  return model.measures.size() - 1;
}

std::optional<std::size_t> measure_for(Definition& model, const std::string& name) {
  const auto is_it = [&](const auto& one) { return means(model, name, one.name); };
  if (const auto found = std::ranges::find_if(model.measures, is_it); found != model.measures.end())
    return found - model.measures.begin();
  NodeId probe = expr::no_node;
  if (const auto i = find_variable(model, name))
    probe = model.graph.symbol(static_cast<std::ptrdiff_t>(*i));
  if (const auto found = std::ranges::find_if(model.observables, is_it);
      found != model.observables.end())
    probe = found->value;
  if (probe != expr::no_node) return add_unlisted(model, {Kind::steady, add_probe(model, probe)});
  if (name == "period") return add_unlisted(model, {Kind::period});
  return std::nullopt;
}

}  // namespace

void add_measure(Definition& model, const std::string& name, std::string_view text) {
  std::vector<expr::Builder::Named> names = vocabulary_of(model);
  check_name(model, name, names);
  Measure measure{name, std::string(expr::trimmed(text))};
  const std::ptrdiff_t variables = std::ssize(model.variables);
  const std::ptrdiff_t time = variables + std::ssize(model.parameters);

  // Each statistic becomes a symbol after time, under a name that no user can write.
  const expr::Formula formula = expr::parse(text);
  std::string longer(text);
  std::vector<Token> steps;
  for (const Token& step : formula.steps) {
    const Spelling* statistic = statistic_at(formula, step);
    if (statistic == nullptr) {
      steps.push_back(step);
      continue;
    }
    measure.statistics.push_back({statistic->kind, model.probes.size()});
    model.probes.resize(model.probes.size() + statistic->arguments);
    for (std::size_t k = 1; k <= statistic->arguments; ++k) {
      const NodeId probe =
          expr::Builder::resume(model.graph, names).build({longer, take_operand(steps)});
      if (const auto used = expr::symbols_in(model.graph, probe);
          !used.empty() && used.back() > time)
        throw expr::Mistake(step.offset, quote(statistic->name) + " cannot hold another statistic");
      model.probes[model.probes.size() - k] = probe;
    }
    const std::string own = fmt::format("#{}", measure.statistics.size());
    steps.push_back({TokenKind::name, static_cast<std::uint32_t>(longer.size()),
                     static_cast<std::uint32_t>(own.size())});
    longer += own;
    names.push_back({own, {{model.graph.symbol(time + std::ssize(measure.statistics))}}});
  }
  const NodeId whole = expr::Builder::resume(model.graph, names).build({longer, steps});

  std::vector<NodeId> symbols(static_cast<std::size_t>(time + 1), expr::no_node);
  for (std::ptrdiff_t k = 0; k < std::ssize(measure.statistics); ++k)
    symbols.push_back(measure.graph.symbol(k));
  for (const std::ptrdiff_t symbol : expr::symbols_in(model.graph, whole)) {
    if (symbol > time) break;
    if (symbol < variables || symbol == time) {
      throw expr::Mistake(
          0, fmt::format("a measure is one number for a whole solution, but {0} changes along it; "
                         "write mean({1}), max({1}) or the like",
                         quote(symbol == time ? model.time_name : model.variables[symbol].name),
                         symbol == time ? "..." : model.variables[symbol].name));
    }
    symbols[symbol] = measure.graph.symbol(std::ssize(measure.statistics));
    measure.statistics.push_back({Kind::constant, add_probe(model, model.graph.symbol(symbol))});
  }
  measure.value = expr::substitute(model.graph, {&whole, 1}, measure.graph, symbols)[0];
  model.measures.push_back(std::move(measure));
}

void add_measures(Definition& model, std::span<const NamedFormula> added) {
  for (const auto& [name, formula] : added) {
    try {
      add_measure(model, name, formula);
    } catch (const expr::Mistake& mistake) {
      throw InputError(fmt::format("cannot measure {}: {}", quote(name), mistake.what()));
    }
  }
}

bool add_conditions(Definition& model, const std::string& name, std::span<const double> values) {
  const auto measure = measure_for(model, name);
  if (!measure) return false;
  for (const double value : values) {
    std::string words = fmt::format("{} = {}", name, value);
    if (std::ranges::count(model.conditions, words, &Condition::words) == 0)
      model.conditions.push_back({*measure, value, std::move(words)});
  }
  return true;
}

void require_measurable(const Definition& model) {
  for (const NodeId probe : model.probes) {
    const auto used = expr::symbols_in(model.graph, probe);
    if (used.empty() || used.back() < std::ssize(model.variables) + std::ssize(model.parameters))
      continue;
    throw InputError(
        fmt::format("{}: a measure or a report depends on the time {}, but the model is not forced",
                    model.source, quote(model.time_name)));
  }
}

}  // namespace furca::model
