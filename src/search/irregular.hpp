#pragma once

#include <optional>

#include "search/trajectory.hpp"

namespace furca::search {

/// How long a torus or chaos must have lasted. Transient chaos is common, and so is weak chaos or a
/// slow approach that looks like a torus.
enum class Evidence {
  scant,  ///< where it has been seen already, or a trajectory gets no further steps
  usual,
  beside,    ///< where something else attracts, on which it may yet end
  enduring,  ///< at its ends
};

/// The torus or the chaos that a measuring `trajectory` is on, once it has been for long enough.
std::optional<IrregularAttractor> irregular_attractor(const model::ScaledSystem& scaled,
                                                      const Trajectory& trajectory,
                                                      Evidence evidence);

/// The other attractors that the model's symmetries make of `found`, which `trajectory` is on.
std::vector<IrregularAttractor> images_of(const model::ScaledSystem& scaled,
                                          const Trajectory& trajectory,
                                          const IrregularAttractor& found);

/// Whether a measuring `trajectory` keeps to a box within the domain, whatever it does there.
bool lingers(const model::ScaledSystem& scaled, const Trajectory& trajectory);

/// Whether a trajectory lies in an invariant subspace, and its exponent is not that of an attractor
/// there: it was never outside, its neighbour leaves, or there is no room for chaos within.
bool is_confined(const model::ScaledSystem& scaled, const Trajectory& trajectory,
                 bool has_been_outside);

/// Whether it has got further out in each quarter of its history, and has hardly slowed down.
/// Only the last one in `part` of its steps count.
bool recedes(const model::ScaledSystem& scaled, const Trajectory& trajectory, Index part = 1);

/// Whether it still goes to and fro, by more than its error. Otherwise it only creeps, or is held
/// up by a rate that all but jumps.
bool oscillates(const model::ScaledSystem& scaled, const Trajectory& trajectory);

/// Whether it only bounces about a pole or a jump of the field.
bool chatters(const model::ScaledSystem& scaled, const Trajectory& trajectory);

/// Whether the flow keeps volumes all along `orbit`, in its chart. Then nothing there can attract.
bool keeps_volumes(const model::ScaledSystem& scaled, double parameter,
                   const flow::SampledOrbit& orbit);

/// Whether two of these are one attractor, as far as their extents tell.
bool overlap(const model::System& system, const IrregularAttractor& a, const IrregularAttractor& b);

/// Whether a simulated orbit leaves the domain.
bool leaves_domain(const model::ScaledSystem& scaled, const flow::SampledOrbit& orbit);

/// Whether the flow shrinks volumes all along `trajectory`, but so slowly that it has had no time
/// to draw that in.
bool is_barely_damped(const model::ScaledSystem& scaled, const Trajectory& trajectory);

}  // namespace furca::search
