#pragma once

// What attracts in a regime.

#include <string>

#include "furca/diagram.hpp"

namespace furca::results {

int count_of(AttractorKind kind, const Regime& regime);

/// Whether more than one thing attracts.
bool is_multistable(const Regime& regime);

/// Such as "two stable equilibria and chaos".
std::string plain_words(const Regime& regime);
std::string plain_words(const Region& region);

/// Of the regime's tori and chaos, that with the largest Lyapunov exponent; null if it has none.
const IrregularAttractor* most_irregular(const Diagram& diagram, const Regime& regime);

}  // namespace furca::results
