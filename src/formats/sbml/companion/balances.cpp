#include "formats/sbml/companion/balances.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/sbml/companion/document.hpp"
#include "model/matching.hpp"

namespace furca::formats::sbml {
namespace {

bool mentions(const ::ASTNode& math, const std::string& id) {
  if (math.getType() == AST_NAME) return math.getName() != nullptr && id == math.getName();
  for (unsigned k = 0; k < math.getNumChildren(); ++k) {
    if (mentions(*math.getChild(k), id)) return true;
  }
  return false;
}

bool is_constant(const ::SBase& element) {
  if (const auto* species = dynamic_cast<const ::Species*>(&element)) return species->getConstant();
  if (const auto* compartment = dynamic_cast<const ::Compartment*>(&element))
    return compartment->getConstant();
  if (const auto* reference = dynamic_cast<const ::SpeciesReference*>(&element))
    return reference->getConstant();
  return dynamic_cast<const ::Parameter&>(element).getConstant();
}

bool is_undetermined(const Quantity& quantity) {
  return quantity.assignment_rule == nullptr && !quantity.has_rate() && !quantity.is_set_by_event &&
         !is_constant(*quantity.element);
}

double plain_stoichiometry(const ::SpeciesReference& reference, const std::deque<Quantity>& all,
                           const Remarks& remarks) {
  const auto is_computed = [&](const Quantity& one) {
    return one.element == &reference &&
           (!reference.getConstant() || one.initial_assignment != nullptr);
  };
  if (has_math(reference.getStoichiometryMath()) || std::ranges::any_of(all, is_computed) ||
      !std::isfinite(reference.getStoichiometry())) {
    remarks.refuse(reference.getLine(),
                   title_of(reference) + " is in a fast reaction, so it needs a plain number");
  }
  return reference.getStoichiometry() / reference.getDenominator();
}

/// What each fast reaction does to a species.
using Changes = std::map<const ::Reaction*, double>;

Changes fast_changes(const Quantity& species, const std::deque<Quantity>& all,
                     const Remarks& remarks) {
  Changes changes;
  for (const auto& [reaction, reference, is_product] : species.reactions) {
    if (is_fast(*reaction))
      changes[reaction] += (is_product ? 1 : -1) * plain_stoichiometry(*reference, all, remarks);
  }
  if (changes.empty()) return changes;
  const auto uses_it = [&](const Quantity& one) {
    return one.initial_assignment != nullptr &&
           mentions(*one.initial_assignment->getMath(), species.id());
  };
  if (species.species->isSetConversionFactor() || species.is_set_by_event ||
      std::ranges::any_of(all, uses_it)) {
    remarks.refuse(species.element->getLine(),
                   title_of(*species.element) +
                       " is in a fast reaction, so it cannot have a conversion factor, be set by "
                       "an event, or give an initial value");
  }
  return changes;
}

/// A weighted sum of species, and what the fast reactions do to it.
struct Combination {
  std::map<const Quantity*, double> weights;
  Changes changes;
  const ::Reaction* pivot = nullptr;
};

}  // namespace

void match_algebraic_rules(const std::vector<const ::Rule*>& rules, std::deque<Quantity>& all,
                           const Remarks& remarks) {
  const auto fits = [&](std::size_t k, std::size_t i) {
    return is_undetermined(all[i]) && mentions(*rules[k]->getMath(), all[i].id());
  };
  model::Matching matching(all.size());
  for (std::size_t k = 0; k < rules.size(); ++k) {
    if (matching.add(k, fits)) continue;
    remarks.refuse(rules[k]->getLine(),
                   title_of(*rules[k]) +
                       " is an algebraic rule, but all that it names is constant or "
                       "determined already");
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (const auto k = matching.equation_of(i)) all[i].algebraic_rule = rules[*k];
  }
}

void pool_fast_species(std::deque<Quantity>& all, const Remarks& remarks) {
  constexpr double rounding = 1e-12;
  std::vector<Combination> independent;
  for (Quantity& species : all) {
    Combination sum{{}, fast_changes(species, all, remarks)};
    if (sum.changes.empty()) continue;
    for (const auto& [weights, changes, pivot] : independent) {
      const double factor = sum.changes[pivot] / changes.at(pivot);
      for (const auto& [reaction, change] : changes) sum.changes[reaction] -= factor * change;
      for (const auto& [other, weight] : weights) sum.weights[other] -= factor * weight;
    }
    // The first by id, so that the result does not depend on addresses.
    for (const auto& [reaction, change] : sum.changes) {
      if (std::abs(change) > rounding &&
          (sum.pivot == nullptr || reaction->getId() < sum.pivot->getId()))
        sum.pivot = reaction;
    }
    species.is_balanced = sum.pivot != nullptr;
    if (species.is_balanced) {
      sum.weights[&species] = 1;
      independent.push_back(std::move(sum));
      continue;
    }
    for (const Quantity& other : all) {
      if (std::abs(sum.weights[&other]) > rounding)
        species.pool.emplace_back(&other, sum.weights[&other]);
    }
  }
}

}  // namespace furca::formats::sbml
