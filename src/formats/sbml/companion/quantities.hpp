#pragma once

#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "formats/sbml/companion/libsbml.hpp"
#include "formats/sbml/companion/remarks.hpp"

namespace furca::formats::sbml {

/// A species' part in a reaction.
struct Participation {
  const ::Reaction* reaction = nullptr;
  const ::SpeciesReference* reference = nullptr;
  bool is_product = false;
};

/// A compartment, a species, a parameter or a named stoichiometry, and all that decides its value.
struct Quantity {
  const ::SBase* element = nullptr;
  const ::Species* species = nullptr;  ///< if it is one
  /// That of a species, unless it has no dimensions, which before Level 3 means no size.
  Quantity* compartment = nullptr;
  const ::Rule* assignment_rule = nullptr;
  const ::Rule* rate_rule = nullptr;
  const ::Rule* algebraic_rule = nullptr;
  const ::InitialAssignment* initial_assignment = nullptr;
  std::vector<Participation> reactions;  ///< that change it
  bool is_set_by_event = false;
  bool is_balanced = false;  ///< it has the amount at which its fast reactions cancel
  /// Balanced species, with the weights at which no fast reaction changes their sum with this one.
  std::vector<std::pair<const Quantity*, double>> pool;
  /// A concentration in a compartment that changes: the state holds its amount, which stays as it
  /// is when the compartment grows or jumps.
  bool is_kept_as_amount = false;

  [[nodiscard]] const std::string& id() const { return element->getId(); }
  [[nodiscard]] bool is_concentration() const {
    return compartment != nullptr && !species->getHasOnlySubstanceUnits();
  }
  [[nodiscard]] bool has_rate() const { return rate_rule != nullptr || !reactions.empty(); }
};

/// The quantities of a model, in its order. Refuses a model that determines one in two ways, or in
/// a way that furca cannot honour.
class Quantities {
 public:
  Quantities(const ::Model& model, const Remarks& remarks);

  [[nodiscard]] const std::deque<Quantity>& all() const { return all_; }
  /// Refuses `user` if there is none.
  [[nodiscard]] Quantity& find(const std::string& id, const ::SBase& user) const;

 private:
  Quantity& declare(const ::SBase& element);
  void add_reaction(const ::Reaction& reaction);
  void add_rule(const ::Rule& rule);
  void add_event(const ::Event& event);
  bool changes(const Quantity& quantity);
  bool changes(const ::ASTNode& math);

  const Remarks& remarks_;
  std::deque<Quantity> all_;
  std::map<std::string, Quantity*> by_id_;
  std::vector<const ::Rule*> algebraic_rules_;
  std::map<const Quantity*, bool> is_changing_;
};

inline bool is_fast(const ::Reaction& reaction) {
  return reaction.isSetFast() && reaction.getFast();
}

/// In Level 3 Version 2, an element without math has no effect.
template <class Element>
bool has_math(const Element* element) {
  return element != nullptr && element->isSetMath() && element->getMath() != nullptr;
}

}  // namespace furca::formats::sbml
