#pragma once

#include "explore/line.hpp"

namespace furca::analysis {

using Sensitivity = decltype(SpecialPoint::sensitivity);

/// One for each point in the store of `line`, and empty for those on curves, in the model's own
/// parameters. Where the adjoint does not serve, it is the tangent of the point's curve in the
/// plane of the varied parameter and each other one, which every kind of system has.
///
/// Where a derivative does not exist, as at a branch point that the parameter unfolds, it is left
/// out with a note.
std::vector<Sensitivity> sensitivities_of(explore::Line& line, explore::Monitor& monitor,
                                          explore::Diagnostics& diagnostics);

}  // namespace furca::analysis
