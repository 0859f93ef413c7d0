#include "sweep/decimal_mark.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "expr/unicode.hpp"

namespace furca::sweep {
namespace {

/// Whether a number with one mark has the form of 1.234 or -12,345.
bool may_group_thousands(std::string_view number) {
  number.remove_prefix(number.find_first_of("0123456789.,"));
  const std::size_t mark = number.find_first_of(".,");
  const std::string_view after = number.substr(mark + 1);
  return mark >= 1 && mark <= 3 && number.front() != '0' && after.size() == 3 &&
         std::ranges::all_of(after, expr::is_digit);
}

}  // namespace

std::optional<double> read_number(std::string_view cell, DecimalMark mark) {
  constexpr std::string_view minus_sign = "\u2212";
  std::string text(cell);
  for (std::size_t at = 0; (at = text.find(minus_sign)) != std::string::npos;) {
    text.replace(at, minus_sign.size(), "-");
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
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
  const std::size_t mark = cell.find_first_of(".,");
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
