#include "expr/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "expr/builtins.hpp"
#include "expr/derivative.hpp"
#include "expr/limits.hpp"
#include "expr/spelling.hpp"

namespace furca::expr {
namespace {

// About the most that the chain rule makes of one node.
constexpr std::ptrdiff_t nodes_per_derivative = 4;

bool is_pi(std::string_view name) {
  return name == "pi" || name == "π";
}

void check_count(std::string_view name, std::size_t offset, std::size_t given, std::size_t least,
                 std::size_t most) {
  if (given >= least && given <= most) return;
  std::string wanted = std::to_string(least);
  if (most > least) wanted += most == any_number ? " or more" : " or " + std::to_string(most);
  throw Mistake(offset, fmt::format("{} takes {} argument{}, not {}", quote(name), wanted,
                                    most == 1 ? "" : "s", given));
}

}  // namespace

Builder::Builder(Graph& graph, std::span<const std::string_view> symbols,
                 std::span<const std::string_view> later)
    : graph_(graph), remover_(graph), all_names_(symbols.begin(), symbols.end()) {
  all_names_.insert(all_names_.end(), later.begin(), later.end());
  globals_.reserve(all_names_.size());
  for (const std::string_view name : symbols)
    globals_[name].value.node = graph_.symbol(symbol_count_++);
}

Builder Builder::resume(Graph& graph, std::span<const Named> vocabulary) {
  Builder builder(graph, {});
  for (const auto& [name, meaning] : vocabulary) {
    builder.all_names_.emplace_back(name);
    builder.globals_.emplace(name, meaning);
  }
  return builder;
}

std::vector<Builder::Named> Builder::vocabulary() && {
  std::vector<Named> all;
  all.reserve(all_names_.size());
  for (const std::string_view name : all_names_)
    all.push_back({std::string(name), std::move(globals_[name])});
  return all;
}

NodeId Builder::build(const Formula& formula) {
  return run(formula, {}).node;
}

NodeId Builder::define(std::string_view name, std::span<const std::string_view> arguments,
                       const Formula& formula) {
  // Each function has symbols of its own, so that a call never confuses them with its caller's.
  const auto first_argument = static_cast<NodeId>(graph_.size());
  Scope locals;
  for (const auto argument : arguments)
    locals[argument].value.node = graph_.symbol(symbol_count_++);
  const Value value = run(formula, locals);
  Meaning& meaning = globals_[name] = {value, arguments.size(), std::nullopt};
  if (!arguments.empty())
    meaning.body.emplace(graph_, value.node, first_argument, arguments.size());
  return value.node;
}

Builder::Value Builder::run(const Formula& formula, const Scope& locals) {
  std::vector<Value> stack;
  for (const Token& step : formula.steps) {
    const auto operands = std::span(stack).last(step.operand_count());
    Value result = perform(step, formula.text_of(step), operands, locals);
    result.offset = step.offset;
    for (const Value& operand : operands) {
      result.order = std::max(result.order, operand.order);
      result.offset = std::min(result.offset, operand.offset);
    }
    // Only infinity() and undefined() may bring in what is not finite.
    const auto is_finite = [this](const Value& value) {
      return std::isfinite(graph_.constant_value(value.node).value_or(0));
    };
    if (!is_finite(result) && !operands.empty() &&
        std::all_of(operands.begin(), operands.end(), is_finite)) {
      throw Mistake(step.offset, quote(formula.text_of(step)) + " gives no finite number here");
    }
    spend(step.offset, 0, 0);
    stack.resize(stack.size() - operands.size());
    stack.push_back(result);
  }
  stack.back().node = remover_.clean(stack.back().node);
  return stack.back();
}

Builder::Value Builder::perform(const Token& step, std::string_view text,
                                std::span<const Value> operands, const Scope& locals) {
  switch (step.kind) {
    case TokenKind::number: return {graph_.constant(step.number)};
    case TokenKind::name: return look_up(text, step.offset, locals);
    case TokenKind::call: return call(text, step.offset, operands, locals);
    case TokenKind::negation: return {graph_.negate(operands[0].node)};
    default:
      if (step.kind == TokenKind::over && graph_.is_constant(operands[1].node, 0)) {
        throw Mistake(step.offset, "division by zero");
      }
      return {apply_sign(graph_, step.kind, operands[0].node, operands[1].node)};
  }
}

const Builder::Meaning* Builder::find(std::string_view name, const Scope& locals) const {
  for (const Scope* scope : {&locals, &globals_}) {
    if (const auto found = scope->find(name); found != scope->end()) return &found->second;
  }
  return nullptr;
}

Builder::Value Builder::look_up(std::string_view name, std::size_t offset, const Scope& locals) {
  const Meaning* meaning = find(name, locals);
  if (meaning != nullptr && !meaning->body) return meaning->value;
  if (meaning == nullptr && is_pi(name)) return {graph_.constant(std::numbers::pi)};
  if (meaning != nullptr || find_builtin(name) != nullptr) {
    throw Mistake(offset, quote(name) + " is a function; give its arguments in brackets");
  }
  throw Mistake(offset, "unknown name " + quote(name) + hint_for(name, false, locals));
}

Builder::Value Builder::call(std::string_view name, std::size_t offset,
                             std::span<const Value> arguments, const Scope& locals) {
  std::vector<NodeId> nodes;
  nodes.reserve(arguments.size());
  for (const Value& argument : arguments) nodes.push_back(remover_.clean(argument.node));

  const Meaning* meaning = find(name, locals);
  if (meaning != nullptr && meaning->body) {
    check_count(name, offset, nodes.size(), meaning->arity, meaning->arity);
    spend(offset, meaning->body->size(), meaning->body->size());
    return {meaning->body->call(graph_, nodes), meaning->value.order};
  }
  if (const Builtin* builtin = find_builtin(name)) {
    check_count(name, offset, nodes.size(), builtin->least_arguments, builtin->most_arguments);
    if (name == "delay" && arguments[0].order > 0 && graph_.is_constant(nodes[0], 0))
      throw Mistake(offset, "a delayed rate makes a neutral equation, which is not supported");
    if (builtin->build == nullptr) return differentiate(offset, arguments);
    return {builtin->build(graph_, nodes)};
  }
  if (meaning != nullptr || is_pi(name)) {
    throw Mistake(offset, fmt::format("{} is not a function; write {}*(...) for a product",
                                      quote(name), name));
  }
  throw Mistake(offset, "unknown function " + quote(name) + hint_for(name, true, locals));
}

Builder::Value Builder::differentiate(std::size_t offset, std::span<const Value> arguments) {
  const Node variable = graph_[arguments[1].node];
  if (variable.op != Op::symbol) {
    throw Mistake(
        arguments[1].offset,
        "'diff' differentiates by a variable, a parameter or an argument of the function");
  }
  const double order =
      arguments.size() > 2 ? graph_.constant_value(arguments[2].node).value_or(0) : 1;
  if (order < 1 || order > limits::derivative_order || order != std::round(order)) {
    throw Mistake(arguments[2].offset,
                  fmt::format("the order of 'diff' must be a whole number from 1 to {}",
                              limits::derivative_order));
  }
  Value result{remover_.clean(arguments[0].node), arguments[0].order + static_cast<int>(order)};
  if (result.order > limits::derivative_order) {
    throw Mistake(offset, fmt::format("the orders of nested 'diff' add up to more than {}",
                                      limits::derivative_order));
  }
  for (int done = arguments[0].order; done < result.order; ++done) {
    const auto size = std::ssize(graph_.reachable({&result.node, 1}));
    spend(offset, size, nodes_per_derivative * size);
    result.node = derivative(graph_, result.node, static_cast<std::ptrdiff_t>(variable.value));
  }
  return result;
}

void Builder::spend(std::size_t offset, std::ptrdiff_t steps, std::ptrdiff_t new_nodes) {
  steps_ += steps;
  if (graph_.size() + new_nodes > limits::operations) {
    throw Mistake(offset,
                  fmt::format("with its functions and derivatives written out, the model has more "
                              "than {} operations",
                              limits::operations));
  }
  if (steps_ > limits::expansion_steps) {
    throw Mistake(
        offset,
        fmt::format("writing out the model's functions and derivatives takes more than {} steps",
                    limits::expansion_steps));
  }
}

std::string Builder::hint_for(std::string_view name, bool is_called, const Scope& locals) const {
  std::vector<std::string_view> known;
  for (const auto& local : locals) known.push_back(local.first);
  std::sort(known.begin(), known.end());
  known.insert(known.end(), all_names_.begin(), all_names_.end());
  if (is_called) {
    for (const Builtin& builtin : builtins()) known.push_back(builtin.name);
    return suggestion(name, known);
  }
  for (const std::string_view first : known) {
    if (!name.starts_with(first) || find(first, locals) == nullptr) continue;
    if (const auto second = name.substr(first.size()); find(second, locals) != nullptr) {
      return fmt::format("; write {}*{} for a product", first, second);
    }
  }
  known.emplace_back("pi");
  if (auto hint = suggestion(name, known); !hint.empty()) return hint;
  return name == "e" ? "; write exp(x) for e^x" : "; define it under 'parameters' or 'functions'";
}

}  // namespace furca::expr
