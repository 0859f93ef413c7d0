#include "expr/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "expr/unicode.hpp"

namespace furca::expr {
namespace {

constexpr std::size_t longest_quote = 60;

char32_t lower_case(char32_t code) {
  const bool is_capital = (code >= 'A' && code <= 'Z') || (code >= U'Α' && code <= U'Ω') ||
                          (code >= U'А' && code <= U'Я');
  return is_capital ? code + 0x20 : code;
}

/// One character for all that look alike.
char32_t usual_form(char32_t code) {
  constexpr std::u32string_view variants = U"\u00B5\u03D5\u03F5\u03D1\u2126\u2206";
  constexpr std::u32string_view usual = U"μφεθΩΔ";
  if (code >= U'₀' && code <= U'₉') return code - U'₀' + U'0';
  const auto index = variants.find(code);
  return index == std::u32string_view::npos ? code : usual[index];
}

std::u32string characters_of(std::string_view text, char32_t (*fold)(char32_t)) {
  std::u32string result;
  while (const auto next = first_character(text)) {
    result += fold(next->code);
    text.remove_prefix(next->length);
  }
  return result;
}

std::u32string folded(std::string_view text) {
  return characters_of(text, [](char32_t code) { return lower_case(usual_form(code)); });
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  auto above = row;
  auto two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string quote(std::string_view text) {
  text = trimmed(text);
  std::size_t length = std::min(text.size(), longest_quote);
  while (length > 0 && length < text.size() && is_continuation(text[length])) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; },
      ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  if (word.size() > longest_quote) return {};
  const std::u32string sought = folded(word);
  // Any single letter is one slip away from any other.
  std::size_t too_far = sought.size() < 2 ? 1 : 2 + sought.size() / 5;
  std::string_view best;
  for (const std::string_view candidate : known) {
    if (candidate.size() > longest_quote) continue;
    if (const auto distance = edit_distance(sought, folded(candidate)); distance < too_far) {
      too_far = distance;
      best = candidate;
    }
  }
  if (best.empty()) return {};
  const std::string question = "did you mean " + quote(best) + "?";
  if (too_far > 0) return "; " + question;
  const bool is_case = characters_of(word, lower_case) == characters_of(best, lower_case);
  return (is_case ? "; names are case-sensitive: " : "; its characters only look alike: ") +
         question;
}

}  // namespace furca::expr
