#include "formats/xpp/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/files.hpp"
#include "formats/limits.hpp"
#include "formats/xpp/lists.hpp"
#include "furca/options.hpp"

namespace furca::formats::xpp {
namespace {

using expr::quote;
using expr::trimmed;

/// Removes the first of the words that blanks separate.
std::string_view take_field(std::string_view& rest) {
  const std::string_view field = rest.substr(0, rest.find_first_of(" \t"));
  rest.remove_prefix(std::min(rest.find_first_not_of(" \t", field.size()), rest.size()));
  return field;
}

void set_places(Lookup& table, double count, Range range, std::string_view part,
                const Script& script) {
  if (count != std::round(count) || count < 2 || count > limits::xpp_declarations) {
    script.fail(part, fmt::format("a table has from 2 to {} values, not {}",
                                  limits::xpp_declarations, count));
  }
  table.count = static_cast<std::size_t>(count);
  table.low = range.low;
  table.high = range.high;
  if (range.low > range.high || !std::isnormal(table.spacing())) {
    script.fail(part, fmt::format("a table's places must ascend, but these go from {} to {}",
                                  range.low, range.high));
  }
}

Lookup lookup_by_formula(std::string_view declaration, const Script& script) {
  std::string_view rest = declaration;
  const bool has_mark = take_field(rest) == "%";
  const auto count = plain_number(take_field(rest));
  const auto low = plain_number(take_field(rest));
  const auto high = plain_number(take_field(rest));
  if (!has_mark || !count || !low || !high || rest.empty()) {
    script.fail(declaration,
                "expected '% count low high formula', with three plain numbers between blanks");
  }
  Lookup table{.formula = rest};
  set_places(table, *count, {*low, *high}, declaration, script);
  return table;
}

/// One number on each line: the count, the first place, the last place, and the values.
class LookupFile {
 public:
  LookupFile(std::string_view text, std::string_view name, const Script& script)
      : rest_(text.substr(0, text.find_last_not_of(" \t\r\n") + 1)), name_(name), script_(script) {}

  Lookup read() && {
    Lookup table;
    if (rest_.starts_with('i')) table.between = Lookup::Between::steps;
    if (rest_.starts_with('s')) table.between = Lookup::Between::cubics;
    if (table.between != Lookup::Between::lines) rest_.remove_prefix(1);
    const double count = take_number();
    const double low = take_number();
    set_places(table, count, {low, take_number()}, name_, script_);
    while (!rest_.empty() && table.values.size() < table.count)
      table.values.push_back(take_number());
    if (table.values.size() < table.count) {
      script_.fail(name_, fmt::format("{} announces {} values, but has {}; {}", quote(name_), count,
                                      table.values.size(), layout));
    }
    if (!rest_.empty()) {
      script_.warn(name_, fmt::format("like XPPAUT, furca reads only the {} values that {} "
                                      "announces, and ignores what follows line {}",
                                      count, quote(name_), line_));
    }
    return table;
  }

 private:
  static constexpr std::string_view layout =
      "a table's file has one number on each line: the count, the first and the last place, and "
      "then the values";

  /// Words may follow it on its line. XPPAUT would drop a second number too.
  double take_number() {
    ++line_;
    const std::string_view whole = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(whole.size() + 1, rest_.size()));
    std::string_view line = trimmed(whole.substr(0, whole.find('#')));
    const auto number = plain_number(take_field(line));
    if (number && !plain_number(take_field(line))) return *number;
    script_.fail(
        name_,
        fmt::format("line {} of {} {}; {}", line_, quote(name_),
                    trimmed(whole).empty() ? "is empty" : "has " + quote(trimmed(whole)), layout));
  }

  std::string_view rest_;
  std::string_view name_;
  const Script& script_;
  int line_ = 0;
};

std::string line_from(const Lookup& table, std::string_view array, std::size_t entry) {
  return fmt::format("{0} + ({1} - {0})*(t {2} {3})/{4}", element_name(array, entry),
                     element_name(array, entry + 1), table.place(entry) < 0 ? '+' : '-',
                     std::abs(table.place(entry)), table.spacing());
}

/// Between two entries. Halving keeps the formula shallow, however long the table is.
std::string pieces_between(const Lookup& table, std::string_view array, std::size_t first,
                           std::size_t last) {
  if (last == first + 1) {
    return table.between == Lookup::Between::steps ? element_name(array, first)
                                                   : line_from(table, array, first);
  }
  const std::size_t middle = (first + last) / 2;
  return fmt::format("if(t < {}, {}, {})", table.place(middle),
                     pieces_between(table, array, first, middle),
                     pieces_between(table, array, middle, last));
}

}  // namespace

std::optional<std::size_t> Lookup::entry_at(double x) const {
  // Of a step: far more than rounding leaves, and far less than anyone means.
  constexpr double slack = 1e-9;
  const double steps = (x - low) / spacing();
  const double entry = std::round(steps);
  if (std::abs(steps - entry) <= slack && entry >= 0 && entry < static_cast<double>(count))
    return static_cast<std::size_t>(entry);
  return std::nullopt;
}

Lookup read_lookup(std::string_view declaration, const Script& script) {
  if (declaration.starts_with('%')) return lookup_by_formula(declaration, script);
  if (declaration.starts_with('@')) script.refuse(declaration, "tables of two arguments ('@')");
  std::string_view name = declaration;
  if (name.size() > 1 && name.starts_with('"') && name.ends_with('"'))
    name = name.substr(1, name.size() - 2);
  const auto path = file_beside(script.source().name(), script.source().name(), name);
  if (!path)
    script.fail(name, "there is no file " + quote(name) + " in the model's folder or below it");
  return LookupFile(Source::read(*path).text(), name, script).read();
}

std::string element_name(std::string_view array, std::size_t entry) {
  return fmt::format("{}[{}]", array, entry);
}

std::string interpolation_of(const Lookup& table, std::string_view array) {
  std::string inside = pieces_between(table, array, 0, table.count - 1);
  if (table.between != Lookup::Between::steps) return inside;
  // XPPAUT rounds towards the first place, so that the first step is twice as long.
  return fmt::format("if(t <= {}, {}, if(t < {}, {}, {}))", table.low - table.spacing(),
                     line_from(table, array, 0), table.high, inside,
                     line_from(table, array, table.count - 2));
}

}  // namespace furca::formats::xpp
