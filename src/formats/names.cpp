#include "formats/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

#include "expr/builtins.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "model/clock.hpp"

namespace furca::formats {
namespace {

using expr::quote;
using expr::TokenKind;

std::string_view noun_for(Role role) {
  constexpr std::array nouns{"a variable", "a parameter", "a function", "an observable"};
  return nouns.at(static_cast<std::size_t>(role));
}

/// Fills in the name and the arguments from a head such as `f(u, v)`.
void read_head(const Written& head, const Locator& locator, Declaration& function) {
  const expr::Formula formula = locator.parse(head);
  const expr::Token& call = formula.steps.back();
  const auto arguments = std::span(formula.steps).first(formula.steps.size() - 1);
  const auto is_name = [](const expr::Token& step) { return step.kind == TokenKind::name; };
  if (call.kind != TokenKind::call || arguments.empty() ||
      !std::all_of(arguments.begin(), arguments.end(), is_name)) {
    locator.fail(
        head, quote(head.text) + " is not the head of a function; write f(u, v), or a name alone");
  }
  function.name = formula.text_of(call);
  std::unordered_set<std::string_view> seen;
  for (const expr::Token& argument : arguments) {
    const std::string_view name = function.arguments.emplace_back(formula.text_of(argument));
    if (!seen.insert(name).second) {
      locator.fail(head, "the argument " + quote(name) + " is named twice", argument.offset);
    }
  }
}

struct Use {
  const Declaration* used;
  std::size_t offset;
};

/// The functions and observables that `user` needs.
std::vector<Use> uses_of(const Declaration& user, const Names& names) {
  const std::unordered_set<std::string_view> hidden(user.arguments.begin(), user.arguments.end());
  std::vector<Use> uses;
  for (const expr::Token& step : user.formula.steps) {
    if (step.kind != TokenKind::name && step.kind != TokenKind::call) continue;
    const std::string_view name = user.formula.text_of(step);
    const Declaration* used = hidden.contains(name) ? nullptr : names.find(name);
    if (used == nullptr || used->role < Role::function) continue;
    // In `sign: sign(x)`, the call can only mean the built-in function.
    if (step.kind == TokenKind::call && used->arguments.empty() &&
        expr::find_builtin(name) != nullptr)
      continue;
    uses.push_back({used, step.offset});
  }
  std::reverse(uses.begin(), uses.end());  // they are taken from the back
  return uses;
}

/// Whether `arguments` are a time such as `t - tau`, and no factor such as `1 - x + sin(t)`.
bool is_moment(std::span<const expr::Token> arguments, const expr::Formula& formula,
               const Names& names) {
  const std::string time = names.name_of_time();
  bool uses_time = false;
  for (const expr::Token& step : arguments) {
    if (step.kind == TokenKind::call) return false;
    if (step.kind != TokenKind::name) continue;
    const Declaration* used = names.find(formula.text_of(step));
    if (used != nullptr && used->role == Role::variable) return false;
    uses_time = uses_time || formula.text_of(step) == time;
  }
  return uses_time;
}

struct Visit {
  const Declaration* declaration;
  std::vector<Use> waiting;
};

std::string describe_cycle(std::span<const Visit> path, const Declaration& repeated) {
  constexpr std::size_t most_shown = 12;
  while (path.front().declaration != &repeated) path = path.subspan(1);
  std::string text = "circular definition: ";
  for (const Visit& visit : path.first(std::min(path.size(), most_shown))) {
    text.append(visit.declaration->name).append(" -> ");
  }
  return text.append(path.size() > most_shown ? "... -> " : "").append(repeated.name);
}

}  // namespace

Names::Names(const Draft& draft, const Locator& locator) : locator_(locator) {
  for (const auto& [entries, role] :
       {std::pair{&draft.equations, Role::variable}, std::pair{&draft.parameters, Role::parameter},
        std::pair{&draft.functions, Role::function},
        std::pair{&draft.observables, Role::observable}}) {
    for (std::size_t index = 0; index < entries->size(); ++index)
      declare((*entries)[index], role, index);
  }
  for (const Declaration& next : declarations_) refuse_delays(next.entry->value, next.formula);
}

void Names::refuse_delays(const Written& written, const expr::Formula& formula) const {
  const std::span<const expr::Token> steps = formula.steps;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    if (steps[k].kind != TokenKind::call) continue;
    const std::string_view name = formula.text_of(steps[k]);
    const Declaration* called = find(name);
    if (called == nullptr || called->role == Role::parameter || !called->arguments.empty() ||
        expr::find_builtin(name) != nullptr)
      continue;
    std::size_t first = k;
    while (first > 0 && steps[first - 1].offset > steps[k].offset) --first;
    if (!is_moment(steps.subspan(first, k - first), formula, *this)) continue;
    locator_.fail(written,
                  k - first == 1
                      ? fmt::format("write {} alone for its present value", quote(name))
                      : fmt::format("write delay({}, tau) for its value at the time t - tau", name),
                  steps[k].offset);
  }
}

void Names::declare(const Entry& entry, Role role, std::size_t index) {
  Declaration declaration{entry.name.text, role, index, &entry, {}, {}};
  if (role == Role::function && entry.name.text.find('(') != std::string::npos) {
    read_head(entry.name, locator_, declaration);
  } else if (!expr::is_name(declaration.name)) {
    locator_.fail(entry.name,
                  quote(declaration.name) +
                      " is not a name; use letters, digits and '_', and no digit first");
  }
  if (const Declaration* first = find(declaration.name)) {
    const Declaration* second = &declaration;
    if (first->entry->name.start > entry.name.start) std::swap(first, second);
    locator_.fail(
        second->entry->name,
        fmt::format("{} is already {}, on line {}; give each name one meaning", quote(first->name),
                    noun_for(first->role), locator_.source.line_of(first->entry->name.start)));
  }
  declaration.formula = locator_.parse(entry.value);
  places_.emplace(declaration.name, declarations_.size());
  declarations_.push_back(std::move(declaration));
}

const Declaration* Names::find(std::string_view name) const {
  const auto found = places_.find(name);
  return found == places_.end() ? nullptr : &declarations_[found->second];
}

const Declaration& Names::require(const Written& name, Role first, Role last,
                                  std::string_view noun) const {
  const auto fits = [=](const Declaration& one) { return one.role >= first && one.role <= last; };
  if (const Declaration* found = find(name.text)) {
    if (fits(*found)) return *found;
    locator_.fail(name,
                  fmt::format("{} is {}, not {}", quote(name.text), noun_for(found->role), noun));
  }
  std::vector<std::string_view> known;
  for (const Declaration& declaration : declarations_) {
    if (fits(declaration)) known.push_back(declaration.name);
  }
  locator_.fail(name, fmt::format("{} is not {} of the model{}", quote(name.text), noun,
                                  expr::suggestion(name.text, known)));
}

std::size_t Names::index_of(const Written& name, Role role) const {
  return require(name, role, role, noun_for(role)).index;
}

const Declaration& Names::symbol(const Written& name) const {
  return require(name, Role::variable, Role::parameter, "a parameter or a variable");
}

std::string Names::name_of_time() const {
  std::string name(model::time_name);
  while (find(name) != nullptr) name += '_';
  return name;
}

std::optional<std::string> Names::use_of_time() const {
  const std::string time = name_of_time();
  for (const Declaration& user : declarations_) {
    if (std::count(user.arguments.begin(), user.arguments.end(), time) > 0) continue;
    for (const expr::Token& step : user.formula.steps) {
      if (step.kind == TokenKind::name && user.formula.text_of(step) == time)
        return locator_.place_of(user.entry->value, step.offset);
    }
  }
  return std::nullopt;
}

std::vector<const Declaration*> Names::in_order_of_use() const {
  std::vector<const Declaration*> order;
  std::unordered_map<const Declaration*, bool> is_finished;
  std::vector<Visit> path;  // a stack of its own, since chains may be as long as the file
  const auto enter = [&](const Declaration* next) {
    if (is_finished.emplace(next, false).second) path.push_back({next, uses_of(*next, *this)});
  };
  for (const Declaration& root : declarations_) {
    if (root.role >= Role::function) enter(&root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.waiting.empty()) {
        is_finished[visit.declaration] = true;
        order.push_back(visit.declaration);
        path.pop_back();
        continue;
      }
      const Use use = visit.waiting.back();
      visit.waiting.pop_back();
      if (const auto seen = is_finished.find(use.used);
          seen != is_finished.end() && !seen->second) {
        locator_.fail(visit.declaration->entry->value, describe_cycle(path, *use.used), use.offset);
      }
      enter(use.used);
    }
  }
  return order;
}

}  // namespace furca::formats
