#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "furca/diagram.hpp"

namespace furca::results {

/// The most variables, or observables, that the table and its notes name.
inline constexpr std::size_t max_listed = 12;

/// The lines below the table: saddles of connections, sensitivities, conserved totals, a search box
/// that furca chose, what was left out by design, and whether the run was stopped.
std::string notes(const Diagram& diagram);
/// The same for a table that has only these `points`.
std::string notes(const Diagram& diagram, std::span<const SpecialPoint* const> points);

}  // namespace furca::results
