#pragma once

#include <span>

#include "formats/xpp/script.hpp"
#include "formats/xpp/symbols.hpp"

namespace furca::formats::xpp {

/// XPPAUT computes derived parameters and tables once, and then at each step the fixed quantities
/// and the networks, each in the order of the file. This warns of one that uses a later one, and
/// throws InputError for a derived parameter or a table that would change with the solution. The
/// formulas must have been translated.
void check_order_of_evaluation(std::span<const Symbol> symbols, const Script& script);

}  // namespace furca::formats::xpp
