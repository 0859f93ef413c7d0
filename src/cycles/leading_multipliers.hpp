#pragma once

#include "linalg/krylov_chain.hpp"
#include "linalg/spectrum.hpp"

namespace furca::cycles {

/// The logarithms of a large cycle's multipliers, without the trivial one, as Ritz values of the
/// factorised `chain`, whose last scalar is the duration. They are all those of modulus above a
/// half, and a few more; or none, if the space cannot grow enough to show that no such one is
/// missing.
void find_leading_multipliers(linalg::KrylovChain& chain, linalg::Spectrum& spectrum);

}  // namespace furca::cycles
