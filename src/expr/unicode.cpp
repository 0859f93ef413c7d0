#include "expr/unicode.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace furca::expr {
namespace {

struct Block {
  char32_t first;
  char32_t last;
};

// Whole blocks of scripts, without the blocks of punctuation and mathematical signs.
constexpr auto letters = std::to_array<Block>({
    {'a', 'z'},
    {'A', 'Z'},
    {'_', '_'},
    {0xB5, 0xB5},
    {0xC0, 0xD6},
    {0xD8, 0xF6},
    {0xF8, 0x2AF},
    {0x370, 0x1FFF},
    {0x2100, 0x214F},
    {0x2206, 0x2206},  // the increment sign, which passes for a capital delta
    {0x2C00, 0x2DFF},
    {0x3040, 0xD7FF},
    {0xF900, 0xFDFF},
    {0x10000, 0x1EFFF},
    {0x20000, 0x3FFFF},
});

// Digits, accents, joiners, subscripts, and the infinity sign of m∞.
constexpr auto marks = std::to_array<Block>({{'0', '9'},
                                             {0x300, 0x36F},
                                             {0x200C, 0x200D},
                                             {0x2080, 0x208E},
                                             {0x2090, 0x209C},
                                             {0x221E, 0x221E}});

bool is_among(std::span<const Block> blocks, char32_t code) {
  return std::any_of(blocks.begin(), blocks.end(),
                     [=](Block block) { return code >= block.first && code <= block.last; });
}

// By the number of bytes in a character.
constexpr std::array<char32_t, 5> least_code{0, 0, 0x80, 0x800, 0x10000};
constexpr std::array<char32_t, 5> lead_bits{0, 0, 0xC0, 0xE0, 0xF0};

/// Of the `[3]` or `[1,2]` that `text` starts with, which is part of an element's name; or 0.
std::size_t subscript_length(std::string_view text) {
  if (!text.starts_with('[')) return 0;
  for (std::size_t end = 1;; ++end) {
    if (text.substr(end).starts_with('-')) ++end;
    const std::size_t first = end;
    while (end < text.size() && is_digit(text[end])) ++end;
    if (end == first || end == text.size()) return 0;
    if (text[end] != ',') return text[end] == ']' ? end + 1 : 0;
  }
}

}  // namespace

std::optional<Character> first_character(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const char32_t lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return Character{lead, 1};
  std::size_t length = 4;
  while (length > 1 && lead < lead_bits[length]) --length;
  if (length == 1 || length > text.size()) return std::nullopt;
  char32_t code = lead - lead_bits[length];
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return std::nullopt;
    code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < least_code[length] || code > 0x10FFFF || is_surrogate) return std::nullopt;
  return Character{code, length};
}

void append_utf8(char32_t code, std::string& text) {
  std::size_t length = 4;
  while (code < least_code[length]) --length;
  text += static_cast<char>(lead_bits[length] | (code >> (6 * (length - 1))));
  while (--length > 0) text += static_cast<char>(0x80U | ((code >> (6 * (length - 1))) & 0x3FU));
}

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::size_t name_length(std::string_view text) {
  std::size_t length = 0;
  while (const auto next = first_character(text.substr(length))) {
    if (!is_among(letters, next->code) && (length == 0 || !is_among(marks, next->code))) break;
    length += next->length;
  }
  return length == 0 ? 0 : length + subscript_length(text.substr(length));
}

}  // namespace furca::expr
