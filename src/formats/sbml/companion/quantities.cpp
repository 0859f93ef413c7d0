#include "formats/sbml/companion/quantities.hpp"

#include "expr/spelling.hpp"
#include "formats/sbml/companion/balances.hpp"
#include "formats/sbml/companion/document.hpp"

namespace furca::formats::sbml {
namespace {

bool has_fast_reaction(const Quantity& quantity) {
  return quantity.is_balanced || !quantity.pool.empty();
}

}  // namespace

Quantities::Quantities(const ::Model& model, const Remarks& remarks) : remarks_(remarks) {
  for (unsigned k = 0; k < model.getNumCompartments(); ++k) declare(*model.getCompartment(k));
  for (unsigned k = 0; k < model.getNumSpecies(); ++k) {
    const ::Species& species = *model.getSpecies(k);
    Quantity& place = find(species.getCompartment(), species);
    if (place.element->getTypeCode() != SBML_COMPARTMENT)
      remarks_.refuse(species.getLine(),
                      title_of(species) + " lies in " + title_of(*place.element));
    Quantity& quantity = declare(species);
    quantity.species = &species;
    if (model.getLevel() >= 3 ||
        static_cast<const ::Compartment*>(place.element)->getSpatialDimensionsAsDouble() != 0)
      quantity.compartment = &place;
  }
  for (unsigned k = 0; k < model.getNumParameters(); ++k) declare(*model.getParameter(k));
  for (unsigned k = 0; k < model.getNumReactions(); ++k) add_reaction(*model.getReaction(k));
  for (unsigned k = 0; k < model.getNumRules(); ++k) add_rule(*model.getRule(k));
  for (unsigned k = 0; k < model.getNumInitialAssignments(); ++k) {
    const ::InitialAssignment* assignment = model.getInitialAssignment(k);
    if (!has_math(assignment)) continue;
    Quantity& target = find(assignment->getSymbol(), *assignment);
    if (target.initial_assignment != nullptr)
      remarks_.refuse(assignment->getLine(),
                      title_of(*target.element) + " has two initial assignments");
    target.initial_assignment = assignment;
  }
  for (unsigned k = 0; k < model.getNumEvents(); ++k) add_event(*model.getEvent(k));
  match_algebraic_rules(algebraic_rules_, all_, remarks_);
  pool_fast_species(all_, remarks_);

  for (Quantity& quantity : all_) {
    // A rate rule gives the concentration's own rate, so only a jump of the size can move it.
    const bool is_ruled = quantity.assignment_rule != nullptr ||
                          quantity.algebraic_rule != nullptr ||
                          (quantity.rate_rule != nullptr && model.getNumEvents() == 0);
    quantity.is_kept_as_amount = quantity.is_concentration() && !is_ruled &&
                                 (has_fast_reaction(quantity) || changes(*quantity.compartment));
  }
}

Quantity& Quantities::find(const std::string& id, const ::SBase& user) const {
  const auto found = by_id_.find(id);
  if (found == by_id_.end())
    remarks_.refuse(user.getLine(),
                    title_of(user) + " refers to the unknown id " + expr::quote(id));
  return *found->second;
}

Quantity& Quantities::declare(const ::SBase& element) {
  Quantity& quantity = all_.emplace_back(Quantity{&element});
  if (const auto [first, is_new] = by_id_.emplace(element.getId(), &quantity); !is_new) {
    remarks_.refuse(element.getLine(), title_of(element) + " has the id of line " +
                                           std::to_string(first->second->element->getLine()));
  }
  return quantity;
}

void Quantities::add_reaction(const ::Reaction& reaction) {
  const unsigned reactants = reaction.getNumReactants();
  for (unsigned k = 0; k < reactants + reaction.getNumProducts(); ++k) {
    const ::SpeciesReference& reference =
        k < reactants ? *reaction.getReactant(k) : *reaction.getProduct(k - reactants);
    if (reference.getLevel() >= 3 && reference.isSetId()) declare(reference);
    Quantity& target = find(reference.getSpecies(), reference);
    if (target.species == nullptr)
      remarks_.refuse(reference.getLine(),
                      title_of(reaction) + " changes " + title_of(*target.element));
    if (target.species->getBoundaryCondition() || target.species->getConstant()) continue;
    if (!has_math(reaction.getKineticLaw())) {
      remarks_.refuse(reaction.getLine(), title_of(reaction) +
                                              " has no kinetic law, as in a pathway map or a model "
                                              "of flux balance; furca needs its rate");
    }
    target.reactions.push_back({&reaction, &reference, k >= reactants});
  }
}

void Quantities::add_rule(const ::Rule& rule) {
  if (!has_math(&rule)) return;
  if (rule.isAlgebraic()) return algebraic_rules_.push_back(&rule);
  Quantity& target = find(rule.getVariable(), rule);
  if (target.assignment_rule != nullptr || target.has_rate()) {
    remarks_.refuse(rule.getLine(),
                    title_of(*target.element) + " has this rule, and " +
                        (target.reactions.empty() ? "another" : "reactions change it") + " too");
  }
  (rule.isRate() ? target.rate_rule : target.assignment_rule) = &rule;
}

void Quantities::add_event(const ::Event& event) {
  if (!has_math(event.getTrigger())) return;
  for (unsigned k = 0; k < event.getNumEventAssignments(); ++k) {
    const ::EventAssignment* assignment = event.getEventAssignment(k);
    if (!has_math(assignment)) continue;
    Quantity& target = find(assignment->getVariable(), *assignment);
    if (target.assignment_rule != nullptr) {
      remarks_.refuse(assignment->getLine(), title_of(event) + " sets " +
                                                 title_of(*target.element) +
                                                 ", which has an assignment rule");
    }
    target.is_set_by_event = true;
  }
}

bool Quantities::changes(const Quantity& quantity) {
  // True while it is being decided, which ends a circle.
  const auto [known, is_new] = is_changing_.emplace(&quantity, true);
  if (!is_new || quantity.has_rate() || quantity.is_set_by_event ||
      quantity.algebraic_rule != nullptr)
    return known->second;
  if (quantity.assignment_rule != nullptr)
    return known->second = changes(*quantity.assignment_rule->getMath());
  return known->second = quantity.is_concentration() && changes(*quantity.compartment);
}

/// True in doubt, since keeping amounts is right in any compartment.
bool Quantities::changes(const ::ASTNode& math) {
  if (math.getType() == AST_NAME_TIME || math.getType() == AST_FUNCTION) return true;
  if (math.getType() == AST_NAME) {
    const auto found = by_id_.find(math.getName() == nullptr ? "" : math.getName());
    return found == by_id_.end() || changes(*found->second);
  }
  for (unsigned k = 0; k < math.getNumChildren(); ++k) {
    if (changes(*math.getChild(k))) return true;
  }
  return false;
}

}  // namespace furca::formats::sbml
