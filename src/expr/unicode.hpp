#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace furca::expr {

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< in bytes
};

/// The character that `text` starts with, if it starts with valid UTF-8.
std::optional<Character> first_character(std::string_view text);

void append_utf8(char32_t code, std::string& text);

/// Whether `byte` belongs to the same UTF-8 character as the byte before it.
constexpr bool is_continuation(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

// Unlike those of <cctype>, these do not depend on the locale.
constexpr bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

constexpr bool is_blank(char byte) {
  return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r';
}

/// With A to Z in lower case.
std::string ascii_lower(std::string_view text);

std::string_view trimmed(std::string_view text);

/// The length in bytes of the name that `text` starts with, or 0. A name is a letter of any script
/// or `_`, followed by such, digits and subscripts.
std::size_t name_length(std::string_view text);

inline bool is_name(std::string_view text) {
  return !text.empty() && name_length(text) == text.size();
}

}  // namespace furca::expr
