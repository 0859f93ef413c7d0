#pragma once

#include <optional>

#include "connections/connection.hpp"
#include "continuation/problem.hpp"
#include "curves/equilibrium_curve.hpp"

namespace furca::curves {

/// In the plane: the end of a curve of connections, where one of its saddles becomes a saddle-node.
/// It is the zero of the gap between the separatrices along the curve of folds. `leg` is the
/// connection at `point`, close by, and `saddle` the one that is about to vanish.
///
/// The result's error is a share of the ranges.
std::optional<connections::Connection> locate_saddle_node_loop(
    const model::ScaledSystem& scaled, const Derivatives& derivatives, const connections::Leg& leg,
    const connections::Equilibrium& saddle, const continuation::Point& point);

/// In any dimension: the same from `connections` on the way there, whose errors are shares of the
/// ranges. The parameters are smooth functions of the saddle's place, as is the eigenvalue that
/// vanishes, and are extrapolated.
std::optional<connections::Connection> extrapolate_saddle_node_loop(
    const model::ScaledSystem& scaled, const Derivatives& derivatives,
    std::span<const connections::Connection> connections, bool is_of_start);

}  // namespace furca::curves
