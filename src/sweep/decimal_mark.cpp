#include "sweep/decimal_mark.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "expr/unicode.hpp"

namespace furca::sweep {
namespace {

/// Whether a number has the form of 1.234 or -12,345.
bool may_group_thousands(std::string_view number) {
  number.remove_prefix(number.find_first_of("0123456789.,"));
  const std::size_t mark = number.find_last_of(".,");
  const std::string_view after = number.substr(mark + 1);
  return mark >= 1 && mark <= 3 && number.front() != '0' && after.size() == 3 &&
         std::ranges::all_of(after, expr::is_digit);
}

/// Removes what groups the thousands in 1 234 or 1,234.5. It leaves 1,234, which may be a slip.
void ungroup(std::string& number, char mark) {
  const std::size_t start = number.starts_with('-') ? 1 : 0;
  const std::size_t end = std::min(number.find(mark), number.size());
  const std::size_t first = number.find_first_not_of("0123456789", start);
  if (first >= end || first == start || first > start + 3 || (end - first) % 4 != 0) return;
  const char separator = number[first];
  const bool is_other_mark = separator == '.' || separator == ',';
  if (is_other_mark ? end == number.size() : separator != ' ' && separator != '\'') return;
  for (std::size_t i = first; i < end; ++i) {
    if ((i - first) % 4 == 0 ? number[i] != separator : !expr::is_digit(number[i])) return;
  }
  for (std::size_t i = end; i > first; i -= 4) number.erase(i - 4, 1);
}

}  // namespace

std::optional<double> read_number(std::string_view cell, DecimalMark mark) {
  constexpr std::string_view minus_sign = "\u2212";
  std::string text(cell);
  for (std::size_t at = 0; (at = text.find(minus_sign)) != std::string::npos;) {
    text.replace(at, minus_sign.size(), "-");
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  ungroup(text, mark == DecimalMark::comma ? ',' : '.');
  if (mark == DecimalMark::comma) {
    if (text.find('.') != std::string::npos) return std::nullopt;
    std::replace(text.begin(), text.end(), ',', '.');
  }
  double number = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc() || end != last || !std::isfinite(number)) return std::nullopt;
  return number;
}

bool is_number(std::string_view cell) {
  return read_number(cell, DecimalMark::point) || read_number(cell, DecimalMark::comma);
}

void MarkCensus::add(std::string_view cell) {
  const std::size_t mark = cell.find_last_of(".,");
  if (mark == std::string_view::npos || !is_number(cell)) return;
  Evidence& evidence = cell[mark] == '.' ? point_ : comma_;
  if (!may_group_thousands(cell)) {
    ++evidence.certain;
  } else if (evidence.doubtful.empty()) {
    evidence.doubtful = cell;
  }
}

std::optional<DecimalMark> MarkCensus::verdict(std::optional<char> delimiter) const {
  if (comma_.certain > point_.certain) return DecimalMark::comma;
  if (point_.certain > 0) return DecimalMark::point;
  // Spreadsheets delimit by semicolons where the comma is the decimal mark.
  const bool expects_comma = delimiter == ';';
  if (!(expects_comma ? point_ : comma_).doubtful.empty()) return std::nullopt;
  return expects_comma ? DecimalMark::comma : DecimalMark::point;
}

std::string_view MarkCensus::doubtful_cell() const {
  return comma_.doubtful.empty() ? point_.doubtful : comma_.doubtful;
}

}  // namespace furca::sweep
