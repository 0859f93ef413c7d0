#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace furca::expr {

/// A mistake in the text of an expression. Only the reader of a file knows its line and column.
class Mistake : public std::runtime_error {
 public:
  Mistake(std::size_t offset, const std::string& cause)
      : std::runtime_error(cause), offset_(offset) {}

  /// In bytes from the start of the expression.
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

enum class TokenKind : std::uint8_t {
  number,
  name,
  plus,
  minus,
  times,
  over,
  power,
  less,
  at_most,
  greater,
  at_least,
  equal,
  unequal,
  both,
  either,
  // Only the lexer makes these.
  superscript,
  open,
  close,
  comma,
  end,
  // Only the parser makes these.
  negation,
  call,
};

struct Token {
  TokenKind kind = TokenKind::end;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t arguments = 0;  ///< of a call
  double number = 0;

  /// As a step of a Formula.
  [[nodiscard]] std::size_t operand_count() const {
    switch (kind) {
      case TokenKind::number:
      case TokenKind::name: return 0;
      case TokenKind::negation: return 1;
      case TokenKind::call: return arguments;
      default: return 2;
    }
  }
};

/// A parsed expression whose names are not yet looked up.
struct Formula {
  std::string_view text;
  std::vector<Token> steps;  ///< in postfix order, so that no later pass needs recursion

  [[nodiscard]] std::string_view text_of(const Token& token) const {
    return text.substr(token.offset, token.length);
  }
};

/// Throws Mistake. The result refers to `text`.
Formula parse(std::string_view text);

}  // namespace furca::expr
