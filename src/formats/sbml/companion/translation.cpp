#include "formats/sbml/companion/translation.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "expr/builtins.hpp"
#include "expr/unicode.hpp"
#include "formats/sbml/companion/document.hpp"
#include "formats/sbml/companion/flatten.hpp"
#include "formats/sbml/companion/ledger.hpp"
#include "formats/sbml/companion/quantities.hpp"
#include "model/clock.hpp"

namespace furca::formats::sbml {
namespace {

using Kind = Ledger::Kind;
enum class Speed : bool { slow, fast };

/// Null for a definition without one.
const ::ASTNode* body_of(const ::FunctionDefinition& function) {
  return has_math(&function) ? function.getBody() : nullptr;
}

class ModelTranslator {
 public:
  ModelTranslator(const ::Model& model, Remarks& remarks)
      : model_(model), remarks_(remarks), quantities_(model, remarks), ledger_(lexicon_) {}

  Draft run() && {
    for (unsigned k = 0; k < model_.getNumRules(); ++k) look_for_delays(model_.getRule(k));
    for (unsigned k = 0; k < model_.getNumReactions(); ++k)
      look_for_delays(model_.getReaction(k)->getKineticLaw());
    for (unsigned k = 0; k < model_.getNumInitialAssignments(); ++k)
      look_for_delays(model_.getInitialAssignment(k));
    for (unsigned k = 0; k < model_.getNumEvents(); ++k) {
      const ::Event& event = *model_.getEvent(k);
      for (const ::SBase* part :
           std::array<const ::SBase*, 3>{event.getTrigger(), event.getDelay(), event.getPriority()})
        look_for_delays(part);
      for (unsigned j = 0; j < event.getNumEventAssignments(); ++j)
        look_for_delays(event.getEventAssignment(j));
    }
    draft_.name = expr::trimmed(model_.isSetName() ? model_.getName() : model_.getId());
    choose_names();
    for (unsigned k = 0; k < model_.getNumFunctionDefinitions(); ++k)
      add_function(*model_.getFunctionDefinition(k));
    for (const Quantity& quantity : quantities_.all()) add_quantity(quantity);
    for (unsigned k = 0; k < model_.getNumReactions(); ++k) add_reaction(*model_.getReaction(k));
    for (unsigned k = 0; k < model_.getNumEvents(); ++k) add_event(*model_.getEvent(k));
    ledger_.finish(draft_);
    draft_.is_nonnegative =
        draft_.nonnegative_variables.size() == draft_.equations.size() + draft_.algebraic.size();
    if (draft_.is_nonnegative) draft_.nonnegative_variables.clear();
    for (const Quantity* quantity : without_value_) warn_of_default(*quantity);
    for (unsigned k = 0; k < model_.getNumConstraints(); ++k) {
      const ::Constraint* constraint = model_.getConstraint(k);
      remarks_.warn(constraint->getLine(), title_of(*constraint) + " is not checked");
    }
    return std::move(draft_);
  }

 private:
  void choose_names() {
    for (const Quantity& quantity : quantities_.all()) lexicon_.values.insert(quantity.id());
    for (unsigned k = 0; k < model_.getNumReactions(); ++k)
      lexicon_.values.insert(model_.getReaction(k)->getId());
    lexicon_.taken = lexicon_.values;
    for (unsigned k = 0; k < model_.getNumFunctionDefinitions(); ++k) {
      const ::FunctionDefinition& function = *model_.getFunctionDefinition(k);
      const std::string& id = function.getId();
      if (body_of(function) == nullptr) continue;
      if (lexicon_.functions.contains(id))
        remarks_.refuse(function.getLine(), title_of(function) + " is the second of that id");
      if (stands_for_rate(function)) lexicon_.rate_functions.insert(id);
      // The translation calls the built-in ones.
      const bool is_built_in = expr::find_builtin(id) != nullptr || id == "initial";
      lexicon_.functions[id] = lexicon_.claim(is_built_in ? id + '_' : id);
    }
    lexicon_.time = lexicon_.claim(std::string(model::time_name));
    for (const Quantity& quantity : quantities_.all())
      states_[&quantity] =
          quantity.is_kept_as_amount ? lexicon_.claim(quantity.id() + "_amount") : quantity.id();
  }

  template <class Element>
  Translated math_of(const Element& element, const Locals& locals = {}) {
    return translate_math(*element.getMath(), element, locals, lexicon_, remarks_);
  }

  void add_display_name(const std::string& name, const ::SBase& element, const char* suffix = "") {
    const std::string shown(expr::trimmed(element.getName()));
    if (shown.empty() || shown == element.getId()) return;
    draft_.display_names.push_back(
        {at_line(name, element.getLine()), at_line(shown + suffix, element.getLine())});
  }

  void add_function(const ::FunctionDefinition& function) {
    if (body_of(function) == nullptr) return;
    Locals locals;
    std::string arguments;
    for (unsigned k = 0; k < function.getNumArguments(); ++k) {
      const ::ASTNode* argument = function.getArgument(k);
      if (argument == nullptr || argument->getName() == nullptr)
        remarks_.refuse(function.getLine(), title_of(function) + " has an argument without a name");
      const std::string id = argument->getName();
      locals[id] = id == lexicon_.time ? lexicon_.claim(id + "_given") : id;
      arguments += (k == 0 ? "(" : ", ") + locals[id];
    }
    ledger_.declare({Kind::function, lexicon_.functions.at(function.getId()),
                     translate_math(*body_of(function), function, locals, lexicon_, remarks_),
                     function.getLine(), arguments.empty() ? "" : arguments + ')'});
  }

  void add_reaction(const ::Reaction& reaction) {
    const ::KineticLaw* law = reaction.getKineticLaw();
    add_display_name(reaction.getId(), reaction);
    if (!has_math(law))
      return ledger_.declare({Kind::function, reaction.getId(), number(NAN), reaction.getLine()});
    Locals locals;
    for (unsigned k = 0; k < law->getNumParameters(); ++k) {
      const ::Parameter& local = *law->getParameter(k);
      const std::string name = lexicon_.claim(reaction.getId() + '_' + local.getId());
      if (!locals.emplace(local.getId(), name).second)
        remarks_.refuse(local.getLine(), title_of(local) + " is the second of that id");
      ledger_.declare({Kind::parameter, name, number(local.isSetValue() ? local.getValue() : NAN),
                       local.getLine()});
      add_display_name(name, local);
    }
    ledger_.declare({Kind::function, reaction.getId(), math_of(*law, locals), law->getLine()});
  }

  void add_quantity(const Quantity& quantity) {
    const std::size_t line = quantity.element->getLine();
    add_display_name(quantity.id(), *quantity.element);
    if (const ::Rule* rule = quantity.assignment_rule) {
      if (quantity.initial_assignment != nullptr) {
        remarks_.warn(quantity.initial_assignment->getLine(),
                      title_of(*quantity.element) + " has a rule, which wins over this assignment");
      }
      return ledger_.declare({quantity.species != nullptr ? Kind::observable : Kind::derived,
                              quantity.id(), math_of(*rule), rule->getLine()});
    }
    const std::string& state = states_.at(&quantity);
    if (quantity.is_kept_as_amount) {
      add_display_name(state, *quantity.element, " (amount)");
      ledger_.declare(
          {Kind::observable, quantity.id(), named(state) / size_around(quantity), line});
    }
    const std::size_t start_line =
        quantity.initial_assignment != nullptr ? quantity.initial_assignment->getLine() : line;
    if (const ::Rule* rule = quantity.algebraic_rule)
      return add_algebraic(quantity, math_of(*rule), rule->getLine());
    if (quantity.is_balanced) return add_algebraic(quantity, rate_of(quantity, Speed::fast), line);
    if (!quantity.pool.empty()) return add_pool(quantity);
    if (!quantity.has_rate())
      return ledger_.declare({Kind::parameter, state, start_of(quantity), start_line});
    ledger_.declare({Kind::variable, state, rate_of(quantity),
                     quantity.rate_rule != nullptr ? quantity.rate_rule->getLine() : line});
    if (quantity.species != nullptr) draft_.nonnegative_variables.push_back(at_line(state, line));
    draft_.initial.push_back({at_line(state, line), ledger_.place(start_of(quantity), start_line)});
  }

  void add_algebraic(const Quantity& quantity, Translated residual, std::size_t line) {
    const std::string& state = states_.at(&quantity);
    ledger_.declare({Kind::algebraic, state, std::move(residual), line});
    Translated guess = start_of(quantity);
    if (!quantity.is_balanced) std::erase(without_value_, &quantity);
    if (guess.phrase.text != number(NAN).phrase.text)
      draft_.initial.push_back({at_line(state, line), ledger_.place(std::move(guess), line)});
  }

  /// The pool is the variable, and the species what its other members leave of it.
  void add_pool(const Quantity& species) {
    const std::size_t line = species.element->getLine();
    const std::string pool = lexicon_.claim(species.id() + "_pool");
    Translated rest = named(pool);
    Translated rate = rate_of(species);
    Translated start = start_of(species);
    for (const auto& [other, weight] : species.pool) {
      rest = std::move(rest) - number(weight) * named(states_.at(other));
      rate = std::move(rate) + number(weight) * rate_of(*other);
      start = std::move(start) + number(weight) * start_of(*other);
    }
    ledger_.declare({Kind::observable, states_.at(&species), std::move(rest), line});
    ledger_.declare({Kind::variable, pool, std::move(rate), line});
    draft_.initial.push_back({at_line(pool, line), ledger_.place(std::move(start), line)});
  }

  void look_for_delays(const ::SBase* element) {
    lexicon_.has_delays =
        lexicon_.has_delays || (has_math(element) && has_delay(*element->getMath()));
  }

  static Translated size_around(const Quantity& species) {
    return named(species.compartment->id());
  }

  /// What the state holds of `quantity`, where `value` is a concentration or else an amount.
  static Translated as_state(const Quantity& quantity, Translated value, bool is_concentration) {
    const bool holds_concentration = quantity.is_concentration() && !quantity.is_kept_as_amount;
    if (quantity.compartment == nullptr || is_concentration == holds_concentration ||
        value.phrase.text == "0")
      return value;
    return is_concentration ? std::move(value) * size_around(quantity)
                            : std::move(value) / size_around(quantity);
  }

  Translated start_of(const Quantity& quantity) {
    if (quantity.initial_assignment != nullptr)
      return as_state(quantity, math_of(*quantity.initial_assignment), quantity.is_concentration());
    if (const ::Species* species = quantity.species) {
      if (species->isSetInitialAmount() && species->isSetInitialConcentration()) {
        remarks_.warn(species->getLine(), title_of(*species) +
                                              " has an initial amount, which wins over its "
                                              "initial concentration");
      }
      if (species->isSetInitialAmount())
        return as_state(quantity, number(species->getInitialAmount()), false);
      if (species->isSetInitialConcentration())
        return as_state(quantity, number(species->getInitialConcentration()), true);
    } else if (const auto* compartment = dynamic_cast<const ::Compartment*>(quantity.element)) {
      if (compartment->isSetSize()) return number(compartment->getSize());
    } else if (const auto* reference = dynamic_cast<const ::SpeciesReference*>(quantity.element)) {
      if (reference->isSetStoichiometry()) return number(reference->getStoichiometry());
    } else {
      const auto& parameter = dynamic_cast<const ::Parameter&>(*quantity.element);
      return number(parameter.isSetValue() ? parameter.getValue() : NAN);
    }
    if (std::ranges::count(without_value_, &quantity) == 0) without_value_.push_back(&quantity);
    return number(quantity.species != nullptr ? 0 : 1);
  }

  void warn_of_default(const Quantity& quantity) {
    if (!quantity.has_rate() && !ledger_.is_used(quantity.id())) return;
    remarks_.warn(quantity.element->getLine(), title_of(*quantity.element) +
                                                   " has no value, so furca takes " +
                                                   (quantity.species != nullptr ? "0" : "1"));
  }

  Translated stoichiometry_of(const ::SpeciesReference& reference) {
    if (reference.getLevel() < 3) {
      if (has_math(reference.getStoichiometryMath()))
        return math_of(*reference.getStoichiometryMath());
      return number(reference.getStoichiometry() / reference.getDenominator());
    }
    if (reference.isSetId()) return named(reference.getId());
    if (reference.isSetStoichiometry()) return number(reference.getStoichiometry());
    remarks_.warn(reference.getLine(),
                  title_of(reference) + " has no stoichiometry, so furca takes 1");
    return number(1);
  }

  Translated rate_of(const Quantity& quantity, Speed speed = Speed::slow) {
    if (quantity.rate_rule != nullptr) {
      Translated rate = math_of(*quantity.rate_rule);
      if (!quantity.is_kept_as_amount) return rate;
      return std::move(rate) * size_around(quantity) +
             named(quantity.id()) * named(lexicon_.rate_of(quantity.compartment->id()));
    }
    std::optional<Translated> sum;
    for (const auto& [reaction, reference, is_product] : quantity.reactions) {
      if (is_fast(*reaction) != (speed == Speed::fast)) continue;
      Translated factor = stoichiometry_of(*reference);
      const bool is_one = factor.phrase.text == "1";
      const bool is_first_loss = !sum && !is_product;
      if (is_one) factor = named(reaction->getId());
      if (is_first_loss) factor = -std::move(factor);
      Translated term = is_one ? std::move(factor) : std::move(factor) * named(reaction->getId());
      if (sum)
        term = is_product ? std::move(*sum) + std::move(term) : std::move(*sum) - std::move(term);
      sum = std::move(term);
    }
    Translated rate = sum.value_or(number(0));
    const std::string& conversion = quantity.species->isSetConversionFactor()
                                        ? quantity.species->getConversionFactor()
                                        : model_.getConversionFactor();
    if (!conversion.empty())
      rate = named(quantities_.find(conversion, *quantity.element).id()) * std::move(rate);
    return as_state(quantity, std::move(rate), false);
  }

  void add_event(const ::Event& event) {
    const ::Trigger* trigger = event.getTrigger();
    if (!has_math(trigger)) return;
    DraftEvent& added = draft_.events.emplace_back();
    added.name = event.isSetId() ? event.getId() : std::string(expr::trimmed(event.getName()));
    added.condition = ledger_.place(truth_of(math_of(*trigger)), trigger->getLine());
    if (has_math(event.getPriority()))
      added.priority = ledger_.place(math_of(*event.getPriority()), event.getPriority()->getLine());
    if (has_math(event.getDelay()))
      added.delay = ledger_.place(math_of(*event.getDelay()), event.getDelay()->getLine());
    added.manner = {.fires_at_start = !trigger->getInitialValue(),
                    .is_persistent = trigger->getPersistent(),
                    .has_late_values = !event.getUseValuesFromTriggerTime()};
    for (unsigned k = 0; k < event.getNumEventAssignments(); ++k) {
      const ::EventAssignment* assignment = event.getEventAssignment(k);
      if (!has_math(assignment)) continue;
      const Quantity& target = quantities_.find(assignment->getVariable(), *assignment);
      if (added.delay && !added.manner.has_late_values && target.is_concentration() &&
          target.is_kept_as_amount) {
        remarks_.refuse(assignment->getLine(),
                        title_of(event) +
                            " has a delay, and sets a concentration while its compartment changes; "
                            "set useValuesFromTriggerTime to false");
      }
      added.assignments.push_back(
          {at_line(states_.at(&target), assignment->getLine()),
           ledger_.place(as_state(target, math_of(*assignment), target.is_concentration()),
                         assignment->getLine())});
    }
  }

  const ::Model& model_;
  Remarks& remarks_;
  Quantities quantities_;
  Lexicon lexicon_;
  Ledger ledger_;
  std::map<const Quantity*, std::string> states_;  // the names of what the state holds
  std::vector<const Quantity*> without_value_;
  Draft draft_;
};

}  // namespace

Reply translate(std::string_view bytes, const std::string& file) {
  try {
    Remarks remarks(file);
    const auto document = parse_document(bytes, remarks);
    flatten(*document, remarks);
    Draft draft = ModelTranslator(*document->getModel(), remarks).run();
    return {"", remarks.warnings(), std::move(draft)};
  } catch (const InputError& error) {
    return {error.what()};
  }
}

}  // namespace furca::formats::sbml
