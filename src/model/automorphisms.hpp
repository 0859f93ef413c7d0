#pragma once

#include "model/symmetry.hpp"

namespace furca::model {

/// Generators of the symmetries that keep a system's equations and its domain, and the order of
/// their group. If the search is cut short, both are those of a subgroup.
///
/// It is McKay's search for the automorphisms of a graph, by refining colours and singling out
/// vertices. The vertices are the components and their negatives. What refines them is the field
/// itself, in residues, at a state that depends only on the colours. So it does not matter how the
/// equations are written.
std::pair<std::vector<Symmetry>, double> automorphisms_of(const System& system);

}  // namespace furca::model
