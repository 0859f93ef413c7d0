#include "formats/sbml/companion/ledger.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace furca::formats::sbml {

Written at_line(std::string text, std::size_t line) {
  return {std::move(text), std::max<std::size_t>(line, 1) - 1};
}

void Ledger::declare(Declared declared) {
  used_.insert(declared.formula.uses.begin(), declared.formula.uses.end());
  places_.emplace(declared.name, all_.size());
  all_.push_back(std::move(declared));
}

Written Ledger::place(Translated formula, std::size_t line) {
  used_.merge(formula.uses);
  return at_line(std::move(formula.phrase.text), line);
}

/// The variables that `names` depend on, and time if they do.
std::set<std::string> Ledger::moving_parts(const std::set<std::string>& names) {
  std::set<std::string> parts;
  std::set<std::string> seen = names;
  std::vector<std::string> waiting(names.begin(), names.end());
  while (!waiting.empty()) {
    const std::string name = std::move(waiting.back());
    waiting.pop_back();
    if (!places_.contains(name)) {
      for (const auto& [target, rate] : lexicon_.rates) {
        if (rate == name) declare_rate(target);
      }
    }
    const auto found = places_.find(name);
    if (found == places_.end() && name != lexicon_.time) continue;  // in a circle, refused later
    if (name == lexicon_.time || all_[found->second].kind <= Kind::algebraic) {
      parts.insert(name);
    } else if (all_[found->second].kind != Kind::parameter) {
      for (const std::string& used : all_[found->second].formula.uses) {
        if (seen.insert(used).second) waiting.push_back(used);
      }
    }
  }
  return parts;
}

/// By the chain rule, for what is no variable.
void Ledger::declare_rate(const std::string& name) {
  if (!differentiated_.insert(name).second) return;
  const Declared target = all_[places_.at(name)];
  std::optional<Translated> rate;
  if (target.kind == Kind::variable) {
    rate = target.formula;
  } else {
    for (const std::string& part : moving_parts({name})) {
      Translated term{{std::string("diff(").append(name).append(", ").append(part) += ')'}, {name}};
      if (part != lexicon_.time) term = std::move(term) * named(lexicon_.rate_of(part));
      rate = rate ? std::move(*rate) + std::move(term) : std::move(term);
    }
  }
  declare({Kind::function, lexicon_.rate_of(name), rate.value_or(number(0)), target.line});
}

void Ledger::finish(Draft& draft) {
  while (differentiated_.size() < lexicon_.rates.size()) {
    for (const auto& asked : lexicon_.rates) declare_rate(asked.first);
  }
  for (const Declared& next : all_) {
    std::string text = next.formula.phrase.text;
    auto* section = &draft.functions;
    if (next.kind == Kind::variable) section = &draft.equations;
    if (next.kind == Kind::algebraic) {
      section = &draft.algebraic;
      text += " = 0";
    }
    if (next.kind == Kind::observable || (next.kind == Kind::derived && !is_used(next.name)))
      section = &draft.observables;
    if (next.kind == Kind::parameter) {
      section = &draft.parameters;
      if (!moving_parts(next.formula.uses).empty()) text.insert(0, "initial(") += ')';
    }
    section->push_back(
        {at_line(next.name + next.arguments, next.line), at_line(std::move(text), next.line)});
  }
}

}  // namespace furca::formats::sbml
