#include "formats/xpp/symbols.hpp"

#include <fmt/format.h>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "model/clock.hpp"

namespace furca::formats::xpp {
namespace {

using expr::ascii_lower;

/// `label` with `_` for what a name cannot hold, and before a leading digit.
std::string name_like(std::string_view label) {
  std::string name = expr::is_digit(label.front()) ? "_" : "";
  while (const auto next = expr::first_character(label)) {
    const std::size_t length = word_length(label);
    name += length > 0 ? label.substr(0, length) : "_";
    label.remove_prefix(length > 0 ? length : next->length);
  }
  return name;
}

}  // namespace

Symbols::Symbols(const Listing& listing, const Script& script)
    : symbols_(listing.statements.size()) {
  for (std::size_t k = 0; k < symbols_.size(); ++k) {
    const Statement& statement = listing.statements[k];
    symbols_[k].statement = &statement;
    if (statement.kind == Kind::auxiliary) continue;
    const std::string_view name = statement.item.name;
    const std::string lower = ascii_lower(name);
    if (lower == model::time_name)
      script.fail(name, expr::quote(name) + " is the time in XPPAUT; choose another name");
    if (const auto [first, is_new] = declared_.emplace(lower, &symbols_[k]); !is_new) {
      const std::string_view other = first->second->statement->item.name;
      script.fail(name, fmt::format("{} is already declared on line {}{}", expr::quote(name),
                                    script.source().line_of(script.origin_of(other)),
                                    other == name ? "" : "; XPPAUT ignores the case of names"));
    }
    taken_.insert(lower);
  }
  // A made-up name must not be hidden by an argument.
  for (const Statement& statement : listing.statements) {
    for (const std::string_view argument : statement.arguments) {
      if (argument.starts_with('_')) taken_.insert(ascii_lower(argument));
    }
  }
  taken_.insert({std::string(model::time_name), "pi"});
  for (Symbol& symbol : symbols_) choose_name(symbol);
  form_families();
}

std::string Symbols::unused_name(const std::string& wanted) {
  std::string name = wanted;
  while (!taken_.insert(ascii_lower(name)).second)
    name = fmt::format("{}_{}", wanted, 1 + ++last_suffixes_[ascii_lower(wanted)]);
  return name;
}

void Symbols::choose_name(Symbol& symbol) {
  const std::string_view declared = symbol.statement->item.name;
  const std::string name = name_like(declared);
  if (symbol.kind() == Kind::auxiliary) {
    symbol.name = unused_name(taken_.contains(ascii_lower(name)) ? name + "_aux" : name);
  } else if (symbol.kind() == Kind::function && (name == "floor" || name == "if")) {
    symbol.name = unused_name('_' + name);  // the translation calls the built-in ones
  } else {
    symbol.name = name == declared ? name : unused_name(name);
  }
  for (const std::string_view argument : symbol.statement->arguments) {
    symbol.arguments.push_back(expr::is_name(argument) ? std::string(argument)
                                                       : unused_name(name_like(argument)));
  }
}

// XPPAUT stores variables apart from fixed quantities, but all constants in one row.
void Symbols::form_families() {
  families_.resize(2);
  for (Symbol& symbol : symbols_) {
    const Kind kind = symbol.kind();
    if (kind == Kind::function || kind == Kind::auxiliary || symbol.is_array()) continue;
    if (kind == Kind::variable || kind == Kind::fixed) {
      symbol.family = kind == Kind::variable ? 0 : 1;
    } else {
      if (families_.size() == 2 || families_.back().back()->kind() != kind)
        families_.emplace_back();
      symbol.family = families_.size() - 1;
    }
    symbol.rank = families_[symbol.family].size();
    families_[symbol.family].push_back(&symbol);
  }
}

Symbol* Symbols::find(std::string_view name) {
  const auto found = declared_.find(ascii_lower(name));
  return found == declared_.end() ? nullptr : found->second;
}

Symbol* Symbols::shifted(const Symbol& symbol, double places) {
  const auto& family = families_[symbol.family];
  const double rank = static_cast<double>(symbol.rank) + places;
  if (rank < 0 || rank >= static_cast<double>(family.size())) return nullptr;
  return family[static_cast<std::size_t>(rank)];
}

std::string Symbols::hint_for(std::string_view name) const {
  std::vector<std::string_view> known;
  for (const Symbol& symbol : symbols_) {
    const std::string_view declared = symbol.statement->item.name;
    if (symbol.kind() != Kind::auxiliary) {
      known.push_back(declared);
    } else if (ascii_lower(declared) == ascii_lower(name)) {
      return "; formulas cannot use an 'aux', so declare it also without that word";
    }
  }
  return expr::suggestion(name, known);
}

}  // namespace furca::formats::xpp
