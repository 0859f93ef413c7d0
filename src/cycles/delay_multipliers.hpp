#pragma once

#include "linalg/causal_chain.hpp"
#include "linalg/spectrum.hpp"

namespace furca::cycles {

/// The leading multipliers of a cycle with delays, by Arnoldi's method on the monodromy operator,
/// which takes a history through one period.
///
/// At a long delay many of them lie close to the unit circle. A power of the operator parts those
/// from the rest, and the operator itself is then solved within their invariant subspace.
class DelayMultipliers {
 public:
  /// Their logarithms, without the trivial one; none if they cannot be found. The longest delay
  /// takes so many `periods`. Returns the work, in marches through a period.
  double find(const linalg::CausalChain& chain, double periods, linalg::Spectrum& spectrum);

 private:
  // What the last cycle needed.
  Index power_ = 0;
  Index vectors_ = 0;
};

}  // namespace furca::cycles
