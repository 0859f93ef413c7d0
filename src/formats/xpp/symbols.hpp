#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "formats/xpp/listing.hpp"
#include "formats/xpp/script.hpp"

namespace furca::formats::xpp {

struct Symbol {
  const Statement* statement = nullptr;
  std::string name;  ///< in furca's language: as declared, unless that is taken or is no name there
  std::vector<std::string> arguments;  ///< likewise
  std::size_t family = 0;              ///< of those that `shift` counts through
  std::size_t rank = 0;                ///< within the family
  std::size_t size = 0;                ///< the elements of a table or a network

  // Translating formulas fills these in.
  std::vector<const Symbol*> users;
  bool is_used = false;
  bool uses_time = false;
  bool is_index = false;  ///< its value has been written into a `sum` or a `shift`

  [[nodiscard]] Kind kind() const { return statement->kind; }
  [[nodiscard]] bool is_array() const { return kind() == Kind::table || kind() == Kind::network; }
};

/// A symbol for each statement of a listing, found by its name in any case.
class Symbols {
 public:
  /// Throws InputError for a name that is declared twice.
  Symbols(const Listing& listing, const Script& script);

  [[nodiscard]] std::vector<Symbol>& all() { return symbols_; }

  /// Null for an unknown name, and for that of an `aux`, which is only a label.
  [[nodiscard]] Symbol* find(std::string_view name);

  /// The symbol of the same kind that is declared `places` after `symbol`, or null.
  [[nodiscard]] Symbol* shifted(const Symbol& symbol, double places);

  /// What may help with an unknown `name`, to follow a message.
  [[nodiscard]] std::string hint_for(std::string_view name) const;

  /// `wanted`, with a suffix if that is taken. The name is taken from then on.
  std::string unused_name(const std::string& wanted);

 private:
  void form_families();
  void choose_name(Symbol& symbol);

  std::vector<Symbol> symbols_;
  std::unordered_map<std::string, Symbol*> declared_;  // in lower case, as are the next two
  std::unordered_set<std::string> taken_;
  std::unordered_map<std::string, int> last_suffixes_;
  std::vector<std::vector<Symbol*>> families_;
};

}  // namespace furca::formats::xpp
