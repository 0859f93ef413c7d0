#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "formats/phrase.hpp"
#include "formats/xpp/cursor.hpp"
#include "formats/xpp/symbols.hpp"
#include "formats/xpp/tables.hpp"

namespace furca::formats::xpp {

struct Sign {
  std::string_view xpp;
  Operator furca;
};

/// Writes one formula of XPPAUT in furca's language, with sums and shifts written out, and notes in
/// the symbols what it uses. Its grammar is in translator.cpp, and its words in operands.cpp.
class Translator {
 public:
  /// What the formulas of a file share.
  struct Context {
    const Script& script;
    Symbols& symbols;
    std::size_t written_bytes = 0;
    /// Within an event: the formulas of the variables that it has set so far, which its later
    /// assignments see; and the functions that would see them too.
    std::unordered_map<const Symbol*, std::string> assigned;
    std::unordered_set<const Symbol*> affected;
    /// What the formulas have used since this was cleared.
    std::unordered_set<const Symbol*> read;
    /// What the events so far change at once, and what only after all that fire with them.
    std::unordered_set<const Symbol*> set_at_once;
    std::unordered_set<const Symbol*> set_afterwards;
    std::unordered_map<const Symbol*, Lookup> tables;
    bool has_delays = false;  ///< in the formulas so far

    /// Counts text that is written out for `part`. Throws InputError once there is too much.
    void spend(std::size_t bytes, std::string_view part);
  };

  /// `owner` is what `formula` defines, and null for an initial value or an event.
  Translator(std::string_view formula, Symbol* owner, Context& context);

  /// Throws InputError.
  Phrase phrase() &&;
  std::string run() && { return std::move(*this).phrase().text; }

  /// The formula of an entry of a table that has one. Throws InputError.
  static std::string formula_of_entry(Symbol& table, std::size_t entry, Context& context);
  /// The value of an entry that serves as an index, within `depth` others. Throws InputError.
  static double constant_entry(Symbol& table, std::size_t entry, Context& context, int depth = 0);

 private:
  Phrase read_terms();
  Phrase read_factors();
  Phrase read_signed();
  Phrase read_tightest();
  Phrase read_bracket();
  const Sign* accept(std::span<const Sign> signs);
  Phrase join(Phrase left, const Operator& sign, Phrase right);
  void check_depth(int depth) const;
  void spend(std::size_t bytes);

  Phrase read_operand();
  Phrase read_name(std::string_view name, std::size_t start);
  Phrase read_call(std::string_view name, std::size_t start);
  Phrase read_arguments(std::string_view function);
  Phrase read_choice();
  Phrase read_negation(std::size_t start);
  Phrase read_sum();
  Phrase read_shift();
  Phrase read_lookup_call(Symbol& table, std::size_t start);
  Phrase read_network_call(Symbol& network, std::size_t start);
  double read_constant();
  double read_index();
  Phrase use(Symbol& symbol, std::size_t start);

  Context& context_;
  Cursor cursor_;
  Symbol* owner_;
  std::unordered_map<std::string, std::string_view> arguments_;  // by their names in lower case
  std::optional<double> counter_;                                // i', inside a sum
  std::optional<double> place_;                                  // t, in a table's formula
  std::size_t varying_uses_ = 0;  // of names whose values cannot be written in
  bool is_after_inner_sum_ = false;
  bool is_in_index_ = false;
  int depth_ = 0;
};

}  // namespace furca::formats::xpp
