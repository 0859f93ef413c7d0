#include "formats/xpp/networks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/limits.hpp"
#include "formats/xpp/tables.hpp"

namespace furca::formats::xpp {
namespace {

using expr::quote;
using expr::trimmed;

struct NetworkForm {
  std::string_view operation;
  std::string_view arguments;
};

constexpr auto network_forms = std::to_array<NetworkForm>({
    {"conv", "ends,n,m,weights,u0"},
    {"fconv", "ends,n,m,weights,u0,v0,f"},
    {"sparse", "n,m,weights,connections,u0"},
    {"fsparse", "n,m,weights,connections,u0,v0,f"},
    {"mmult", "m,n,weights,u0"},
    {"fmmult", "m,n,weights,u0,v0,f"},
});

}  // namespace

Network::Network(Symbol& symbol, Translator::Context& context)
    : symbol_(symbol), context_(context) {
  const std::string_view call = symbol.statement->item.value.value_or("");
  const std::size_t open = call.find('(');
  const std::string operation = expr::ascii_lower(trimmed(call.substr(0, open)));
  const std::span forms(network_forms);
  const auto form = std::ranges::find(forms, operation, &NetworkForm::operation);
  if (form == forms.end()) {
    context.script.fail(call, quote(operation) +
                                  " is not supported; a 'special' may be conv, fconv, sparse, "
                                  "fsparse, mmult or fmmult");
  }
  if (open == nowhere || !call.ends_with(')') ||
      std::ranges::count(call, ',') != std::ranges::count(form->arguments, ','))
    context.script.fail(call, fmt::format("expected {}({})", operation, form->arguments));
  for (std::size_t end = call.size() - 1; end > open;) {
    const std::size_t comma = call.rfind(',', end - 1);
    const std::size_t start = comma == nowhere ? open : comma;
    arguments_.push_back(trimmed(call.substr(start + 1, end - start - 1)));
    end = start;
  }
  read_arguments(operation);
}

void Network::read_arguments(std::string_view operation) {
  if (operation.ends_with("conv")) {
    wiring_ = take_ends();
    size_ = take_count();
    terms_ = 2 * take_count() + 1;
  } else if (operation.ends_with("sparse")) {
    wiring_ = Wiring::sparse;
    size_ = take_count();
    terms_ = take_count();
  } else {
    terms_ = take_count();
    size_ = take_count();
  }
  weights_ = take_table();
  if (wiring_ == Wiring::sparse) connections_ = take_table();
  senders_ = take_cells();
  if (arguments_.empty()) return;
  receivers_ = take_cells();
  function_ = take_function();
}

std::string_view Network::take_argument() {
  const std::string_view argument = arguments_.back();
  arguments_.pop_back();
  return argument;
}

std::size_t Network::take_count() {
  const std::string_view text = take_argument();
  const double count = plain_number(text).value_or(0);
  if (count != std::round(count) || count < 1 || count > limits::xpp_declarations) {
    context_.script.fail(text, fmt::format("expected a whole number from 1 to {}, not {}",
                                           limits::xpp_declarations, quote(text)));
  }
  return static_cast<std::size_t>(count);
}

/// XPPAUT looks only at the first letter.
Network::Wiring Network::take_ends() {
  const std::string_view text = take_argument();
  const std::string lower = expr::ascii_lower(text);
  if (lower.starts_with('e')) return Wiring::even;
  if (lower.starts_with('p')) return Wiring::periodic;
  if (lower.starts_with('0') || lower.starts_with('z')) return Wiring::zero;
  context_.script.fail(text, "expected even, 0 or periodic, not " + quote(text));
}

Network::Named Network::take_name() {
  const std::string_view text = take_argument();
  Symbol* symbol = context_.symbols.find(text);
  if (symbol == nullptr)
    context_.script.fail(text, "unknown name " + quote(text) + context_.symbols.hint_for(text));
  return {text, symbol};
}

Network::Named Network::take_table() {
  const Named table = take_name();
  if (table.symbol->kind() != Kind::table)
    context_.script.fail(table.text, quote(table.text) + " is not a table");
  const std::size_t count = table.symbol->size;
  const std::size_t needed = is_convolution() ? terms_ : size_ * terms_;
  const std::string sizes =
      fmt::format("this needs {} values, but {} has {}", needed, quote(table.text), count);
  if (count < needed) context_.script.fail(table.text, sizes);
  if (count > needed && is_convolution()) {
    context_.script.warn(table.text,
                         sizes + "; like XPPAUT, furca takes the first ones, not the middle ones");
  }
  note_use(*table.symbol);
  return table;
}

Network::Named Network::take_cells() {
  const Named first = take_name();
  if (first.symbol->kind() != Kind::variable && first.symbol->kind() != Kind::fixed)
    context_.script.fail(first.text, quote(first.text) + " is no variable or fixed quantity");
  return first;
}

Network::Named Network::take_function() {
  const Named function = take_name();
  if (function.symbol->arguments.size() != 2)
    context_.script.fail(function.text, quote(function.text) + " is no function of two arguments");
  note_use(*function.symbol);
  return function;
}

void Network::note_use(Symbol& used) {
  used.is_used = true;
  if (used.users.empty() || used.users.back() != &symbol_) used.users.push_back(&symbol_);
}

double Network::sender_of(std::size_t element, std::size_t term) {
  constexpr double none = -1;
  const auto cells = static_cast<double>(size_);
  const std::size_t reach = terms_ / 2;
  const double unbounded = static_cast<double>(element + term) - static_cast<double>(reach);
  switch (wiring_) {
    case Wiring::zero: return unbounded < cells ? unbounded : none;
    case Wiring::periodic: return unbounded - cells * std::floor(unbounded / cells);
    case Wiring::even: {
      // The mirrors stand on the first and the last cell, and XPPAUT stops after one of each.
      const double mirrored = std::abs(unbounded);
      if (mirrored < cells) return mirrored;
      return mirrored < 2 * cells ? std::abs(2 * (cells - 1) - mirrored) : none;
    }
    case Wiring::sparse:
      return std::trunc(
          Translator::constant_entry(*connections_.symbol, element * terms_ + term, context_));
    case Wiring::dense: break;
  }
  return static_cast<double>(term);
}

std::string Network::cell(const Named& first, double number, std::size_t element) {
  Symbol* found = std::isfinite(number) ? context_.symbols.shifted(*first.symbol, number) : nullptr;
  if (found == nullptr) {
    context_.script.fail(
        first.text,
        fmt::format("for {}({}): no name of the same kind is declared {} places after {}",
                    symbol_.statement->item.name, element, number, quote(first.text)));
  }
  note_use(*found);
  return found->name;
}

std::string Network::formula_of(std::size_t element) {
  std::string sum;
  for (std::size_t term = 0; term < terms_; ++term) {
    context_.spend(1, senders_.text);
    const double sender = sender_of(element, term);
    if (sender < 0) continue;
    std::string input = cell(senders_, sender, element);
    if (function_.symbol != nullptr) {
      input = fmt::format("{}({}, {})", function_.symbol->name, input,
                          cell(receivers_, static_cast<double>(element), element));
    }
    const std::size_t weight = is_convolution() ? term : element * terms_ + term;
    const std::string text = fmt::format("{}{}*{}", sum.empty() ? "" : " + ",
                                         element_name(weights_.symbol->name, weight), input);
    context_.spend(text.size(), senders_.text);
    sum += text;
  }
  return sum.empty() ? "0" : sum;
}

}  // namespace furca::formats::xpp
