#pragma once

// The CSV files of a result. Each has one header row, and numbers that read back exactly.

#include <string>

#include "furca/diagram.hpp"

namespace furca::results {

std::string points_csv(const Diagram& diagram);
std::string regimes_csv(const Diagram& diagram);
std::string branch_csv(const Diagram& diagram, const Branch& branch);
std::string iterates_csv(const Diagram& diagram);
std::string orbit_csv(const Diagram& diagram, const Orbit& orbit);

}  // namespace furca::results
