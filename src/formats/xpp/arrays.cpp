#include "formats/xpp/arrays.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/limits.hpp"
#include "formats/xpp/lines.hpp"

namespace furca::formats::xpp {
namespace {

using expr::trimmed;

/// Parsed as 32 bits, so that sums and products of two fit.
std::optional<std::int64_t> whole_number(std::string_view text) {
  text = trimmed(text);
  std::int32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// The first `[...]` in `text`, brackets included, or nothing.
std::string_view first_bracket(std::string_view text) {
  const std::size_t open = text.find('[');
  const std::size_t close = text.find(']', open);
  return close == nowhere ? std::string_view() : text.substr(open, close + 1 - open);
}

std::string_view inside(std::string_view bracket) {
  return trimmed(bracket.substr(1, bracket.size() - 2));
}

struct Indices {
  std::string_view bracket;
  std::int64_t first = 0;
  std::int64_t last = 0;
};

/// The value of `[n]`, `[j]`, `[j+n]`, `[j-n]` or `[j*n]`.
std::optional<std::int64_t> value_of(std::string_view bracket, std::optional<std::int64_t> index) {
  std::string_view text = inside(bracket);
  if (!text.starts_with('j')) return whole_number(text);
  text = trimmed(text.substr(1));
  if (text.empty() || !index) return index;
  const auto operand = whole_number(text.substr(1));
  if (!operand) return std::nullopt;
  switch (text.front()) {
    case '+': return *index + *operand;
    case '-': return *index - *operand;
    case '*': return *index * *operand;
    default: return std::nullopt;
  }
}

class Expander {
 public:
  Expander(const Script& lines, Warnings& warnings)
      : lines_(lines), result_(lines.source(), warnings) {}

  Script run() && {
    for (std::size_t k = 0; k < lines_.line_count(); ++k) {
      const std::string_view line = lines_.line(k).text;
      if (line.starts_with('%')) {
        k = read_block_or_comment(k);
      } else if (const auto indices = indices_of(line)) {
        for (auto index = indices->first; index <= indices->last; ++index)
          write(line, index, indices->bracket);
      } else {
        write(line, std::nullopt);
      }
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::optional<Indices> indices_of(std::string_view line) const {
    const std::string_view bracket = first_bracket(line);
    if (bracket.find("..") == nowhere) return std::nullopt;
    const std::string_view text = inside(bracket);
    const auto first = whole_number(text.substr(0, text.find("..")));
    const auto last = whole_number(text.substr(text.find("..") + 2));
    if (!first || !last || *first > *last) {
      lines_.fail(bracket, expr::quote(bracket) +
                               " is not a range; write two ascending whole numbers, as in [1..9]");
    }
    if (std::cmp_greater_equal(*last - *first, limits::xpp_declarations)) {
      lines_.fail(bracket,
                  fmt::format("the array has more than {} elements", limits::xpp_declarations));
    }
    return Indices{bracket, *first, *last};
  }

  /// Returns the last line that it has read.
  std::size_t read_block_or_comment(std::size_t opening) {
    const std::string_view line = lines_.line(opening).text;
    const auto indices = trimmed(line.substr(1)).starts_with('[') ? indices_of(line) : std::nullopt;
    if (!indices) {
      if (keyword_of(line).empty() && line.find('=') != nowhere)
        lines_.warn(line, "XPPAUT reads this line as a declaration; furca takes it for a comment");
      return opening;
    }
    std::size_t closing = opening + 1;
    while (closing < lines_.line_count() && !lines_.line(closing).text.starts_with('%')) ++closing;
    if (closing == lines_.line_count() || lines_.line(closing).text.starts_with("%["))
      lines_.fail(line, "this block is never closed; add a line with '%' alone");
    for (auto index = indices->first; index <= indices->last && closing > opening + 1; ++index) {
      for (std::size_t k = opening + 1; k < closing; ++k) write(lines_.line(k).text, index);
    }
    return closing;
  }

  /// Brackets that are not understood stay, for the readers of names and formulas to explain.
  void write(std::string_view line, std::optional<std::int64_t> index,
             std::string_view range = {}) {
    for (auto bracket = first_bracket(line); !bracket.empty(); bracket = first_bracket(line)) {
      const auto before = line.substr(0, static_cast<std::size_t>(bracket.data() - line.data()));
      line.remove_prefix(before.size() + bracket.size());
      result_.append_from(lines_, before);
      const auto value = bracket.data() == range.data() ? index : value_of(bracket, index);
      if (!value) {
        result_.append_from(lines_, bracket);
        continue;
      }
      if (*value < 0) check_negative(trimmed(before), bracket, trimmed(line));
      result_.append(std::to_string(*value), lines_.origin_of(bracket));
      read_bytes_ += bracket.size();
      if (read_bytes_ > most_read_bytes) lines_.fail(bracket, "the arrays have too many indices");
    }
    result_.append_from(lines_, line);
    result_.end_line(!range.empty(), index);
  }

  /// As text, x[-1] is x minus 1, and [-2]^2 is -4.
  void check_negative(std::string_view before, std::string_view bracket,
                      std::string_view after) const {
    const bool ends_name =
        !before.empty() && std::string_view("+-*/^(,=<>&|").find(before.back()) == nowhere;
    if (ends_name)
      lines_.fail(bracket, "this index becomes negative, which XPPAUT reads as a subtraction");
    if (after.starts_with('^') || after.starts_with("**"))
      lines_.fail(bracket, "XPPAUT leaves this index's sign out of the power; put it in brackets");
  }

  // An index may be far longer than the number that it is written out as.
  static constexpr std::size_t most_read_bytes = 8 * limits::file_bytes;

  const Script& lines_;
  Script result_;
  std::size_t read_bytes_ = 0;
};

}  // namespace

Script write_out_arrays(const Script& lines, Warnings& warnings) {
  return Expander(lines, warnings).run();
}

}  // namespace furca::formats::xpp
