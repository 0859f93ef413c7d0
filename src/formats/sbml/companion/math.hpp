#pragma once

#include <map>
#include <set>
#include <string>

#include "formats/phrase.hpp"
#include "formats/sbml/companion/libsbml.hpp"
#include "formats/sbml/companion/remarks.hpp"

namespace furca::formats::sbml {

/// What SBML's ids are called in furca's language, and the names that are made up beside them.
struct Lexicon {
  std::set<std::string> values;                  ///< ids, which stay as they are
  std::map<std::string, std::string> functions;  ///< by id
  std::set<std::string> rate_functions;          ///< ids that stand for rateOf, as Level 2 has none
  std::map<std::string, std::string> rates;      ///< the time derivatives asked for, by name
  std::string time;
  std::set<std::string> taken;
  bool has_delays = false;

  /// `wanted`, with underscores after it if it is taken.
  std::string claim(std::string wanted);
  const std::string& rate_of(const std::string& name);
};

/// A formula in furca's language, and the names in it.
struct Translated {
  Phrase phrase;
  std::set<std::string> uses;
};

/// Local parameters, or a function's arguments: their names by their ids.
using Locals = std::map<std::string, std::string>;

/// Refuses, at the line of `element`, what is unknown or cannot be honoured.
Translated translate_math(const ::ASTNode& math, const ::SBase& element, const Locals& locals,
                          Lexicon& lexicon, const Remarks& remarks);

bool has_delay(const ::ASTNode& math);

Translated number(double value);
Translated named(const std::string& name);
Translated operator-(Translated a);
Translated operator+(Translated a, Translated b);
Translated operator-(Translated a, Translated b);
Translated operator*(Translated a, Translated b);
Translated operator/(Translated a, Translated b);
/// 1 where `a` is not 0, and else 0.
Translated truth_of(Translated a);

}  // namespace furca::formats::sbml
