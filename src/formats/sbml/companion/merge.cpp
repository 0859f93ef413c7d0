#include "formats/sbml/companion/merge.hpp"

#include <array>
#include <memory>
#include <utility>

#include "formats/sbml/companion/document.hpp"
#include "formats/sbml/companion/limits.hpp"
#include "formats/sbml/companion/math.hpp"
#include "formats/sbml/companion/quantities.hpp"

namespace furca::formats::sbml {
namespace {

using Tree = std::unique_ptr<::ASTNode>;
using Factors = std::vector<const ::SBase*>;

Tree tree_of(::ASTNodeType_t type, Tree a = {}, Tree b = {}) {
  auto tree = std::make_unique<::ASTNode>(type);
  if (a) tree->addChild(a.release());
  if (b) tree->addChild(b.release());
  return tree;
}

Tree tree_of_id(const std::string& id) {
  Tree tree = tree_of(AST_NAME);
  tree->setName(id.c_str());
  return tree;
}

std::array<::ListOf*, 9> lists_of(::Model& model) {
  return {model.getListOfFunctionDefinitions(),
          model.getListOfCompartments(),
          model.getListOfSpecies(),
          model.getListOfParameters(),
          model.getListOfInitialAssignments(),
          model.getListOfRules(),
          model.getListOfConstraints(),
          model.getListOfReactions(),
          model.getListOfEvents()};
}

class Merger {
 public:
  Merger(const Composition& composition, Remarks& remarks)
      : composition_(composition),
        remarks_(remarks),
        main_(*composition.instances().front().model) {}

  void run() && {
    choose_ids();
    std::vector<::SBase*> kept;
    std::vector<::SBase*> dropped;
    for (const Instance& instance : composition_.instances()) {
      if (composition_.is_dropped(*instance.model)) continue;
      for (::SBase* element : instance.elements) {
        if (element->getPackageName() != "core") continue;
        if (!composition_.is_dropped(*element)) {
          kept.push_back(element);
        } else if (!composition_.is_dropped(*element->getParentSBMLObject())) {
          dropped.push_back(element);
        }
      }
      if (instance.container != nullptr) submodels_.push_back(instance.model);
    }
    for (::SBase* element : kept) convert(*element);
    for (::SBase* element : kept) rename(*element, dropped);
    for (::SBase* element : dropped) element->removeFromParentAndDelete();
    gather();
  }

 private:
  /// A survivor takes the id of the topmost element that has its value. Local parameters become
  /// global, so that none hides what has replaced something else.
  void choose_ids() {
    const auto choose = [&](const ::SBase& element, const std::string& wanted) {
      const Fate fate = composition_.fate_of(element);
      if (&composition_.instance_of(element) == fate.home && fate.factors.empty() &&
          !ids_.contains(fate.survivor))
        ids_[fate.survivor] = lexicon_.claim(wanted);
    };
    for (const Instance& instance : composition_.instances()) {
      for (const auto& [id, element] : instance.ids) choose(*element, instance.prefix + id);
    }
    for (const Instance& instance : composition_.instances()) {
      for (const ::SBase* element : instance.elements) {
        if (dynamic_cast<const ::LocalParameter*>(element) == nullptr) continue;
        const std::string& reaction = element->getAncestorOfType(SBML_REACTION)->getId();
        choose(*element, id_for(reaction, instance, *element) + '_' + element->getId());
      }
    }
  }

  /// Null for an id that `instance` does not have.
  [[nodiscard]] const ::SBase* find(const std::string& id, const Instance& instance,
                                    const ::SBase& user) const {
    if (const auto* law = dynamic_cast<const ::KineticLaw*>(&user)) {
      const ::SBase* local = law->getLocalParameter(id);
      if (local != nullptr && !composition_.is_deleted(*local)) return local;
    }
    const auto found = instance.ids.find(id);
    return found == instance.ids.end() ? nullptr : found->second;
  }

  const std::string& id_of(const ::SBase& survivor) {
    std::string& id = ids_[&survivor];
    if (id.empty()) id = lexicon_.claim(composition_.instance_of(survivor).prefix + "unnamed");
    return id;
  }

  /// An unknown id stays unknown, and is refused later.
  std::string id_for(const std::string& id, const Instance& instance, const ::SBase& user) {
    const ::SBase* element = find(id, instance, user);
    return element == nullptr ? instance.prefix + id
                              : id_of(*composition_.fate_of(*element).survivor);
  }

  Tree scaled(Tree tree, ::ASTNodeType_t operation, const Factors& factors) {
    for (const ::SBase* factor : factors)
      tree = tree_of(operation, std::move(tree), value_of(*factor));
    return tree;
  }

  /// As the formulas of its own instance see it; or its rate in the time of the whole.
  Tree value_of(const ::SBase& element, bool is_rate = false) {
    if (++depth_ > limits::depth) {
      remarks_.refuse(element.getLine(),
                      title_of(element) + " is a conversion factor of its own replacement");
    }
    const Fate fate = composition_.fate_of(element);
    Tree value = tree_of_id(id_of(*fate.survivor));
    if (is_rate) value = tree_of(AST_FUNCTION_RATE_OF, std::move(value));
    if (dynamic_cast<const ::Reaction*>(fate.survivor) != nullptr) {
      value = scaled(scaled(std::move(value), AST_TIMES, fate.home->time_factors), AST_DIVIDE,
                     fate.home->extent_factors);
    }
    value = scaled(std::move(value), AST_DIVIDE, fate.factors);
    --depth_;
    return value;
  }

  /// What takes the place of `node`, or null if it has been converted where it is.
  Tree converted(::ASTNode& node, const Instance& instance, const ::SBase& user) {
    const std::string id = node.getName() == nullptr ? "" : node.getName();
    const ::SBase* element = find(id, instance, user);
    const auto* function = dynamic_cast<const ::FunctionDefinition*>(element);
    const bool is_call = node.getType() == AST_FUNCTION;
    const bool is_rate = node.getType() == AST_FUNCTION_RATE_OF ||
                         (is_call && function != nullptr && stands_for_rate(*function));
    if (node.getType() == AST_NAME_TIME)
      return scaled(Tree(node.deepCopy()), AST_DIVIDE, instance.time_factors);
    if (node.getType() == AST_FUNCTION_DELAY && node.getNumChildren() == 2 &&
        !instance.time_factors.empty()) {
      ::ASTNode* const delay = node.getChild(1);
      Tree whole = converted(*delay, instance, user);
      node.replaceChild(1,
                        scaled(whole ? std::move(whole) : Tree(delay->deepCopy()), AST_TIMES,
                               instance.time_factors)
                            .release(),
                        true);
      if (Tree value = converted(*node.getChild(0), instance, user))
        node.replaceChild(0, value.release(), true);
      return nullptr;
    }
    if (node.getType() == AST_NAME) {
      if (is_argument(node, user)) return nullptr;
      return element == nullptr ? tree_of_id(instance.prefix + id) : value_of(*element);
    }
    if (is_rate && node.getNumChildren() == 1 && node.getChild(0)->getType() == AST_NAME &&
        !is_argument(*node.getChild(0), user)) {
      if (const ::SBase* target = find(node.getChild(0)->getName(), instance, user))
        return scaled(value_of(*target, true), AST_TIMES, instance.time_factors);
    }
    if (is_call) node.setName(id_for(id, instance, user).c_str());
    for (unsigned k = 0; k < node.getNumChildren(); ++k) {
      if (Tree child = converted(*node.getChild(k), instance, user))
        node.replaceChild(k, child.release(), /*delreplaced=*/true);
    }
    return nullptr;
  }

  static bool is_argument(const ::ASTNode& name, const ::SBase& user) {
    const auto* function = dynamic_cast<const ::FunctionDefinition*>(&user);
    return function != nullptr && name.getName() != nullptr &&
           function->getArgument(std::string(name.getName())) != nullptr;
  }

  void convert_math(::SBase& element, const Factors& above = {}, const Factors& below = {}) {
    if (!has_math(&element)) return;
    Tree math(element.getMath()->deepCopy());
    if (Tree whole = converted(*math, composition_.instance_of(element), element))
      math = std::move(whole);
    math = scaled(scaled(std::move(math), AST_TIMES, above), AST_DIVIDE, below);
    if (element.setMath(math.get()) != LIBSBML_OPERATION_SUCCESS)
      remarks_.refuse(element.getLine(),
                      title_of(element) + " has an operator that lacks operands");
  }

  /// Converts the formula that gives `target` a value or a rate, and returns the id that it sets.
  std::string convert_assignment(::SBase& element, const std::string& target,
                                 bool is_rate = false) {
    const Instance& instance = composition_.instance_of(element);
    const ::SBase* set = find(target, instance, element);
    convert_math(element, set == nullptr ? Factors{} : composition_.fate_of(*set).factors,
                 is_rate ? instance.time_factors : Factors{});
    return id_for(target, instance, element);
  }

  void convert(::SBase& element) {
    const Instance& instance = composition_.instance_of(element);
    if (auto* rule = dynamic_cast<::Rule*>(&element); rule != nullptr && !rule->isAlgebraic()) {
      rule->setVariable(convert_assignment(*rule, rule->getVariable(), rule->isRate()));
    } else if (auto* start = dynamic_cast<::InitialAssignment*>(&element)) {
      start->setSymbol(convert_assignment(*start, start->getSymbol()));
    } else if (auto* jump = dynamic_cast<::EventAssignment*>(&element)) {
      jump->setVariable(convert_assignment(*jump, jump->getVariable()));
    } else if (auto* part = dynamic_cast<::SimpleSpeciesReference*>(&element)) {
      part->setSpecies(id_for(part->getSpecies(), instance, element));
    } else if (auto* species = dynamic_cast<::Species*>(&element)) {
      species->setCompartment(id_for(species->getCompartment(), instance, element));
      convert_factor_of(*species);
    } else if (element.getTypeCode() == SBML_KINETIC_LAW) {
      convert_math(element, instance.extent_factors, instance.time_factors);
    } else if (element.getTypeCode() == SBML_DELAY) {
      convert_math(element, instance.time_factors);
    } else {
      convert_math(element);
    }
  }

  /// Gives the species the factor of its own model, which the whole would not have.
  void convert_factor_of(::Species& species) {
    const Instance* giver = &composition_.instance_of(species);
    std::string id = species.getConversionFactor();
    if (id.empty()) id = giver->model->getConversionFactor();
    while (id.empty() && giver->container != nullptr) {
      giver = giver->container;
      id = giver->model->getConversionFactor();
      if (id.empty() || species.getBoundaryCondition() || species.getConstant()) continue;
      remarks_.warn(species.getLine(), title_of(species) +
                                           " takes the conversionFactor of a model around its own, "
                                           "as in libSBML; SBML leaves that open");
    }
    if (id.empty()) return;
    const ::SBase* factor = find(id, *giver, species);
    if (factor == nullptr || composition_.fate_of(*factor).factors.empty()) {
      species.setConversionFactor(id_for(id, *giver, species));
      return;
    }
    std::string& quotient = quotient_ids_[factor];
    if (quotient.empty()) {
      quotient = lexicon_.claim(giver->prefix + id);
      quotients_[quotient] = value_of(*factor);
    }
    species.setConversionFactor(quotient);
  }

  void rename(::SBase& element, std::vector<::SBase*>& dropped) {
    if (const auto id = ids_.find(&element); id != ids_.end()) {
      element.setId(id->second);
    } else if (element.getTypeCode() == SBML_EVENT && element.isSetId()) {
      element.setId(composition_.instance_of(element).prefix + element.getId());
    }
    if (auto* local = dynamic_cast<::LocalParameter*>(&element)) {
      promoted_.push_back(std::make_unique<::Parameter>(*local));
      dropped.push_back(local);
    }
  }

  void gather() {
    const auto targets = lists_of(main_);
    for (::Model* submodel : submodels_) {
      const auto sources = lists_of(*submodel);
      for (std::size_t k = 0; k < sources.size(); ++k) {
        for (unsigned i = 0; i < sources[k]->size(); ++i) append(*targets[k], *sources[k]->get(i));
      }
    }
    for (const auto& parameter : promoted_) append(*main_.getListOfParameters(), *parameter);
    for (const auto& [id, value] : quotients_) {
      main_.createParameter()->setId(id);
      ::AssignmentRule* rule = main_.createAssignmentRule();
      rule->setVariable(id);
      rule->setMath(value.get());
    }
    main_.unsetConversionFactor();
  }

  void append(::ListOf& list, const ::SBase& element) const {
    if (list.append(&element) != LIBSBML_OPERATION_SUCCESS)
      remarks_.refuse(element.getLine(),
                      "libSBML cannot add " + title_of(element) + " to the model");
  }

  const Composition& composition_;
  Remarks& remarks_;
  ::Model& main_;
  Lexicon lexicon_;
  std::map<const ::SBase*, std::string> ids_;  // of survivors
  std::vector<::Model*> submodels_;
  std::vector<std::unique_ptr<::Parameter>> promoted_;
  /// An attribute holds only an id, so a factor that has been converted itself gets a rule.
  std::map<std::string, Tree> quotients_;
  std::map<const ::SBase*, std::string> quotient_ids_;
  std::size_t depth_ = 0;
};

}  // namespace

void merge_instances(const Composition& composition, Remarks& remarks) {
  Merger(composition, remarks).run();
}

}  // namespace furca::formats::sbml
