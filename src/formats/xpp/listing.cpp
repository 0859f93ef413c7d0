#include "formats/xpp/listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/limits.hpp"
#include "formats/xpp/lines.hpp"

namespace furca::formats::xpp {
namespace {

using expr::quote;
using expr::trimmed;

struct Unsupported {
  std::string_view letters;  ///< by which XPPAUT tells the keyword
  std::string_view keyword;
  std::string_view feature;
};

constexpr auto unsupported = std::to_array<Unsupported>({
    {"w", "wiener", "noise terms"},
    {"m", "markov", "Markov chains"},
    {"gr", "group", "groups"},
    {"ve", "vector", "vectors"},
    {"v", "volterra", "Volterra integral equations"},
    {"ex", "export", "compiled libraries"},
});

std::string squeezed(std::string_view text) {
  std::string result = expr::ascii_lower(text);
  std::erase_if(result, expr::is_blank);
  return result;
}

/// Whether `word` is one of the ways in which people write `par`, `number` or `init`.
bool is_list_keyword(std::string_view word) {
  constexpr auto spellings = std::to_array<std::string_view>(
      {"parameters", "params", "parms", "pars", "numbers", "nums", "initials", "inits", "ic"});
  return std::ranges::any_of(spellings, [&](auto whole) { return whole.starts_with(word); });
}

class Lister {
 public:
  explicit Lister(const Script& script) : script_(script) {}

  Listing run() && {
    for (std::size_t k = 0; k < script_.line_count(); ++k) {
      const auto [line, is_array] = script_.line(k);
      if (line.empty()) continue;
      if (line.starts_with('@')) {
        read_options(line.substr(1));
      } else if (const std::string_view keyword = keyword_of(line); !keyword.empty()) {
        read_command(keyword, line.substr(keyword.size()));
      } else {
        read_assignment(line, is_array);
      }
    }
    pair_algebraic();
    return std::move(listing_);
  }

 private:
  void count(std::string_view part) {
    if (++count_ <= limits::xpp_declarations) return;
    script_.fail(part, fmt::format("with its arrays written out, the file has more than {} "
                                   "declarations",
                                   limits::xpp_declarations));
  }

  std::string_view checked(std::string_view name) {
    count(name);
    if (plain_number(name)) {
      script_.fail(name, "expected a name, not the number " + quote(name) +
                             "; write a decimal point, as in 0.5, and '=' before a value");
    }
    if (name.ends_with("(0)"))
      script_.fail(name, "this sets no initial value; put " + quote(name) + " first on a line");
    if (name.empty() || word_length(name) < name.size())
      script_.fail(name, quote(name) + " is not a name; use letters, digits and '_'");
    return name;
  }

  void declare(Kind kind, std::string_view name, std::optional<std::string_view> value) {
    listing_.statements.push_back({kind, {checked(name), value}, {}});
  }

  void read_options(std::string_view list) {
    while (const auto item = take_item(list)) {
      count(item->name);
      listing_.options.push_back(*item);
    }
  }

  void read_command(std::string_view keyword, std::string_view rest) {
    const std::string word = expr::ascii_lower(keyword);
    for (const auto& [letters, name, feature] : unsupported) {
      if (!word.starts_with(letters)) continue;
      const std::string reading =
          name.starts_with(word) ? "" : ", as XPPAUT reads " + quote(keyword) + cure_for_title;
      script_.refuse(keyword, fmt::format("{} ('{}'{})", feature, name, reading));
    }
    if (word.starts_with('t')) {
      read_table(keyword, trimmed(rest));
    } else if (word.starts_with("so")) {
      read_unknown(keyword, trimmed(rest));
    } else if (word.starts_with("sp")) {
      read_network(keyword, trimmed(rest));
    } else if (word.starts_with('p') || word.starts_with('n')) {
      read_constants(word.starts_with('p') ? Kind::parameter : Kind::number,
                     items_after(keyword, rest));
    } else if (word.starts_with('g')) {
      read_global(keyword, trimmed(rest));
    } else if (word.starts_with('i')) {
      for (const Item& item : items_after(keyword, rest))
        listing_.initial.push_back({{checked(item.name), item.value}});
    } else if (word.starts_with("au")) {
      read_auxiliary(trimmed(rest));
    } else if (word.starts_with("op")) {
      script_.warn(keyword, "furca does not read the file of options");
    } else if (!word.starts_with('b') && !word.starts_with("se") && !word.starts_with("on")) {
      // Boundary conditions, named sets and `only` leave the equations as they are.
      script_.warn_of_omission(
          keyword, quote(keyword) + " is no keyword, so like XPPAUT, furca ignores this line" +
                       cure_for_title);
    }
  }

  /// Without the words of a title, which XPPAUT would declare with the value 0.
  std::vector<Item> items_after(std::string_view keyword, std::string_view list) {
    const bool is_meant = is_list_keyword(expr::ascii_lower(keyword));
    std::vector<Item> items;
    while (const auto item = take_item(list)) {
      // A number after a value is its second half, which is refused later.
      if (is_meant || item->value || (!items.empty() && plain_number(item->name))) {
        items.push_back(*item);
        warn_of_blank_before_value(*item);
      } else {
        script_.warn_of_omission(
            keyword, fmt::format("XPPAUT takes {} for a keyword, and the words after it for names "
                                 "with the value 0; furca leaves those out{}",
                                 quote(keyword), cure_for_title));
      }
    }
    return items;
  }

  /// With a blank before the '=' too, XPPAUT 6.11 reports a mistake.
  void warn_of_blank_before_value(const Item& item) const {
    const std::string_view between = separator_of(item);
    if (between.size() > 1 && between.front() == '=' && !text_of_value(item).empty())
      script_.warn(item.name,
                   "furca takes this value; XPPAUT 6.11 does not, because of the blank after '='");
  }

  void read_constants(Kind kind, const std::vector<Item>& items) {
    constexpr std::string_view at_zero = "(0)";
    for (auto [name, value] : items) {
      if (name.ends_with(at_zero)) {
        name.remove_suffix(at_zero.size());
        listing_.initial.push_back({.item = {checked(name), value}, .is_stray = true});
      } else {
        declare(kind, name, value);
      }
    }
  }

  void read_global(std::string_view keyword, std::string_view text) {
    const std::size_t gap = text.find_first_of(" \t{");
    const std::size_t brace = text.rfind('{');
    Global global{text.substr(0, gap)};
    const double direction = plain_number(global.direction).value_or(NAN);
    if (brace == nowhere || brace <= gap || !text.ends_with('}') ||
        (direction != 0 && std::abs(direction) != 1)) {
      script_.fail(
          keyword,
          "XPPAUT reads " + quote(keyword) +
              " as an event; write 'global 1 condition {name=formula;...}', with 1, -1 or 0" +
              (brace == nowhere ? cure_for_title : ""));
    }
    global.condition = trimmed(text.substr(gap, brace - gap));
    if (global.condition.starts_with('{') && global.condition.ends_with('}'))
      global.condition = global.condition.substr(1, global.condition.size() - 2);
    for (auto rest = text.substr(brace + 1); !rest.empty();) {
      const std::string_view part = rest.substr(0, rest.find_first_of(";}"));
      rest.remove_prefix(part.size() + 1);
      if (trimmed(part).empty()) continue;
      const std::size_t equals = part.find('=');
      if (equals == nowhere) script_.fail(part, "expected 'name=formula'");
      global.assignments.push_back(
          {checked(trimmed(part.substr(0, equals))), trimmed(part.substr(equals + 1))});
    }
    count(text);
    listing_.globals.push_back(std::move(global));
  }

  void read_table(std::string_view keyword, std::string_view text) {
    const std::size_t gap = text.find_first_of(" \t");
    const std::string word = expr::ascii_lower(keyword);
    if (gap == nowhere || !(word.starts_with("tab") || word == "t" || word == "ta")) {
      script_.fail(keyword, "XPPAUT reads " + quote(keyword) +
                                " as a table; write 'table name file' or 'table name % count low "
                                "high formula'" +
                                cure_for_title);
    }
    declare(Kind::table, text.substr(0, gap), trimmed(text.substr(gap)));
  }

  /// The two sides of `text`. XPPAUT takes `keyword` for the `meaning`, which has this `form`.
  [[nodiscard]] std::pair<std::string_view, std::string_view> sides_of(
      std::string_view keyword, std::string_view text, std::string_view meaning,
      std::string_view form) const {
    const std::size_t equals = text.find('=');
    if (equals == nowhere) {
      script_.fail(keyword, fmt::format("XPPAUT reads {} as {}; write '{}'{}", quote(keyword),
                                        meaning, form, cure_for_title));
    }
    return {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))};
  }

  void read_network(std::string_view keyword, std::string_view text) {
    const auto [name, call] = sides_of(keyword, text, "an array of sums", "special name=conv(...)");
    declare(Kind::network, name, call);
  }

  void read_unknown(std::string_view keyword, std::string_view text) {
    const auto [name, guess] = sides_of(keyword, text, "an algebraic variable", "solve name=guess");
    unknowns_.push_back(checked(name));
    listing_.initial.push_back({.item = {name, guess}, .is_formula = true});
  }

  void pair_algebraic() {
    const std::size_t count = listing_.algebraic_count = std::min(unknowns_.size(), zeros_.size());
    if (unknowns_.size() != zeros_.size()) {
      script_.fail(unknowns_.size() > count ? unknowns_[count] : zeros_[count],
                   "each '0=' needs one 'solve name=guess', and each of those one '0='");
    }
    for (std::size_t k = 0; k < count; ++k) declare(Kind::variable, unknowns_[k], zeros_[k]);
  }

  void read_auxiliary(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == nowhere || equals == 0)
      script_.fail(text, std::string("expected 'aux name=formula'") + cure_for_title);
    count(text);
    listing_.statements.push_back(
        {Kind::auxiliary, {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))}, {}});
  }

  void read_assignment(std::string_view line, bool is_array) {
    const std::size_t equals = line.find('=');
    if (equals == nowhere) {
      script_.fail(line,
                   "this line has no '='; start a comment with '#', and end a line that goes "
                   "on with a backslash");
    }
    const std::string_view head = trimmed(line.substr(0, equals));
    const std::string_view value = trimmed(line.substr(equals + 1));
    const std::string_view name = head.substr(0, head.find_first_of("/'("));
    const std::string tail = squeezed(head.substr(name.size()));
    if (head == "0") return zeros_.push_back(value);
    listing_.has_next_values = listing_.has_next_values || tail == "(t+1)";
    if (tail.empty()) {
      const bool is_derived = name.starts_with('!');
      declare(is_derived ? Kind::derived : Kind::fixed, name.substr(is_derived ? 1 : 0), value);
    } else if (tail == "'" || tail == "(t+1)") {
      declare(Kind::variable, name, value);
    } else if (tail == "/dt" && (name.starts_with('d') || name.starts_with('D'))) {
      declare(Kind::variable, name.substr(1), value);
    } else if (tail == "(0)") {
      listing_.initial.push_back(
          {.item = {checked(name), value}, .is_formula = is_array, .is_history = true});
      if (!is_array) warn_of_lost_start(value, value.data() != line.data() + equals + 1);
    } else if (tail.starts_with('(') && tail.ends_with(')')) {
      declare(Kind::function, name, value);
      read_arguments(head.substr(name.size() + 1, head.size() - name.size() - 2));
    } else {
      script_.fail(head, quote(head) + " declares nothing; write x', dx/dt, x(0), f(x) or a name");
    }
  }

  /// XPPAUT 6.11 takes `x(0)=` for 0, unless it is a bare number or starts with '-' at once.
  void warn_of_lost_start(std::string_view value, bool is_after_blank) const {
    const std::string_view number = text_of_value({{}, value});
    if (plain_number(number).value_or(0) == 0) return;
    const std::string_view file = script_.source().text();
    const std::size_t last = script_.origin_of(number.substr(number.size() - 1));
    const std::string_view after =
        file.substr(std::min(file.find_first_not_of(" \t", last + 1), file.size()));
    std::string_view cause;
    if (value.starts_with('-')) {
      if (is_after_blank) cause = "the blank before the '-'";
    } else if (value.starts_with('+')) {
      cause = "the '+'";
    } else if (after.starts_with(';') || after.starts_with('#') || after.starts_with('%')) {
      cause = "what follows on the line";
    }
    if (cause.empty()) return;
    script_.warn(value, fmt::format("furca takes {}; XPPAUT 6.11 starts at 0, because of {}",
                                    number, cause));
  }

  void read_arguments(std::string_view list) {
    while (true) {
      const std::size_t comma = list.find(',');
      listing_.statements.back().arguments.push_back(checked(trimmed(list.substr(0, comma))));
      if (comma == nowhere) return;
      list.remove_prefix(comma + 1);
    }
  }

  const Script& script_;
  Listing listing_;
  std::vector<std::string_view> unknowns_;
  std::vector<std::string_view> zeros_;
  std::size_t count_ = 0;
};

}  // namespace

Listing list_statements(const Script& script) {
  return Lister(script).run();
}

std::size_t word_length(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  return digits + expr::name_length(text.substr(digits));
}

}  // namespace furca::formats::xpp
