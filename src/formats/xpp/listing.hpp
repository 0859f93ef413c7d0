#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "formats/xpp/lists.hpp"
#include "formats/xpp/script.hpp"

namespace furca::formats::xpp {

enum class Kind : std::uint8_t {
  variable,
  parameter,
  number,
  derived,
  fixed,
  function,
  auxiliary,
  table,
  network
};

struct Statement {
  Kind kind = Kind::variable;
  Item item;  ///< its value is a formula, except for a parameter, a number, a table or a network
  std::vector<std::string_view> arguments;
};

struct InitialValue {
  Item item;
  bool is_formula = false;  ///< to XPPAUT, as only in `x[1..9](0)=...`
  bool is_stray = false;    ///< written as `par x(0)=...`, which XPPAUT ignores
  bool is_history = false;  ///< written as x(0)=
};

/// `global direction condition {name=formula;...}`
struct Global {
  std::string_view direction;
  std::string_view condition;
  std::vector<Item> assignments;
};

/// What a script declares, in its order, as views into it. Names are well formed; no value is read.
struct Listing {
  std::vector<Statement> statements;
  std::vector<InitialValue> initial;
  std::vector<Item> options;
  std::vector<Global> globals;
  /// So many variables come last, and are those of `solve`. Each has the formula of a `0=`.
  std::size_t algebraic_count = 0;
  bool has_next_values = false;  ///< written as `x(t+1)=`
};

/// Throws InputError, also for a declaration that is no part of a differential or an algebraic
/// equation.
Listing list_statements(const Script& script);

/// The length in bytes of the name that `text` starts with, where a digit may come first.
std::size_t word_length(std::string_view text);

}  // namespace furca::formats::xpp
