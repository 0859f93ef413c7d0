#pragma once

#include <deque>
#include <vector>

#include "formats/sbml/companion/quantities.hpp"

// SBML does not say which quantities its algebraic rules and its fast reactions determine.
namespace furca::formats::sbml {

/// Gives each of `rules` to a quantity that it names and nothing else determines. Refuses a model
/// that has too few.
void match_algebraic_rules(const std::vector<const ::Rule*>& rules, std::deque<Quantity>& all,
                           const Remarks& remarks);

/// Makes as many species balanced as the fast reactions have independent directions, and gives each
/// of their other species its pool. Refuses stoichiometries that are not plain numbers.
void pool_fast_species(std::deque<Quantity>& all, const Remarks& remarks);

}  // namespace furca::formats::sbml
