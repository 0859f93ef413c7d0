#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "formats/draft.hpp"
#include "formats/sbml/companion/math.hpp"

namespace furca::formats::sbml {

/// The declarations of a model in furca's language, and what each uses. It knows nothing of SBML.
class Ledger {
 public:
  enum class Kind : std::uint8_t {
    variable,   ///< the formula is its rate
    algebraic,  ///< it makes the formula 0
    parameter,  ///< the formula is its value at the start
    function,
    observable,
    derived,  ///< a function if something uses it, and else an observable
  };

  struct Declared {
    Kind kind = Kind::function;
    std::string name;
    Translated formula;
    std::size_t line = 0;
    std::string arguments;  ///< of a function, with their brackets
  };

  explicit Ledger(Lexicon& lexicon) : lexicon_(lexicon) {}

  void declare(Declared declared);
  /// For a formula that is no declaration's.
  Written place(Translated formula, std::size_t line);
  [[nodiscard]] bool is_used(const std::string& name) const { return used_.contains(name); }

  /// Declares the time derivatives that were asked for, and fills in the sections of `draft`.
  void finish(Draft& draft);

 private:
  void declare_rate(const std::string& name);
  std::set<std::string> moving_parts(const std::set<std::string>& names);

  Lexicon& lexicon_;
  std::vector<Declared> all_;
  std::map<std::string, std::size_t> places_;
  std::set<std::string> used_;
  std::set<std::string> differentiated_;
};

/// `text` at a line, as Reply has it.
Written at_line(std::string text, std::size_t line);

}  // namespace furca::formats::sbml
