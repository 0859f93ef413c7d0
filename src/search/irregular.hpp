#pragma once

#include <optional>

#include "search/trial.hpp"

namespace furca::search {

/// Whether something else attracts, on which a trajectory might yet settle.
enum class Rivalry {
  none,
  open,
  withstood,  ///< it has gone on from its most exposed state, and was not captured
};

/// The torus or the chaos that a measuring `trial` is on, once it has been for long enough.
///
/// Transient chaos is common, so chaos must last far longer while the `rivalry` is open.
std::optional<IrregularAttractor> irregular_attractor(const model::Frame& frame, const Trial& trial,
                                                      Rivalry rivalry, bool expects_torus);

/// Whether a measuring `trial` keeps to a box within the domain, whatever it does there.
bool lingers(const model::Frame& frame, const Trial& trial);

/// Whether two of these are one attractor, as far as their extents tell.
bool overlap(const model::System& system, const IrregularAttractor& a, const IrregularAttractor& b);

/// Whether a simulated orbit leaves the domain.
bool leaves_domain(const model::Frame& frame, const flow::Trace& orbit);

}  // namespace furca::search
