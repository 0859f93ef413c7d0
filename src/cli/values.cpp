#include "cli/values.hpp"

#include <charconv>
#include <cmath>
#include <optional>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "furca/errors.hpp"

namespace furca::cli {
namespace {

template <class Number>
std::optional<Number> read(std::string_view text) {
  text = expr::trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

Range read_bounds(std::string_view text, double (*parse_bound)(std::string_view)) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) reject(text, "LO:HI, such as -1:2");
  const Range range{parse_bound(text.substr(0, colon)), parse_bound(text.substr(colon + 1))};
  if (range.low >= range.high) reject(text, "LO:HI with LO below HI");
  return range;
}

}  // namespace

void reject(std::string_view text, std::string_view expected) {
  throw InputError("expected " + std::string(expected) + ", not " + expr::quote(text));
}

double parse_number(std::string_view text) {
  const auto number = read<double>(text);
  if (!number || !std::isfinite(*number)) reject(text, "a number such as 0.25 or 1e-6");
  return *number;
}

int parse_count(std::string_view text) {
  const auto count = read<int>(text);
  if (!count || *count < 0) reject(text, "a whole number, at least 0");
  return *count;
}

Range parse_range(std::string_view text) {
  return read_bounds(text, parse_number);
}

Range parse_side(std::string_view text) {
  return read_bounds(text, [](std::string_view bound) {
    // YAML's spelling has a point before the word.
    if (bound == ".inf" || bound == "+.inf") bound = "inf";
    const auto number = read<double>(bound == "-.inf" ? "-inf" : bound);
    if (!number || std::isnan(*number)) reject(bound, "a number such as 0.25, inf or -inf");
    return *number;
  });
}

std::vector<std::string_view> parse_list(std::string_view text) {
  std::vector<std::string_view> items;
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    items.push_back(text.substr(0, comma));
  }
  return items;
}

std::vector<double> parse_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (const std::string_view item : parse_list(text)) numbers.push_back(parse_number(item));
  return numbers;
}

std::pair<std::string, std::string_view> parse_assignment(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view name = expr::trimmed(text.substr(0, equals));
  if (equals == std::string_view::npos || name.empty()) reject(text, "NAME=VALUE");
  return {std::string(name), text.substr(equals + 1)};
}

}  // namespace furca::cli
