#pragma once

#include "model/scaled_system.hpp"

// A continuous symmetry moves a solution along a whole circle of them. So, in effect, do the turns
// of a large ring, where only terms of a very high order hold a smooth pattern in its place. Either
// way the solution *slides*: it has a neutral mode, which would make Newton's method singular.
//
// States are in the model's units, and directions in those of the scales.
namespace furca::model {

/// Those that leave `state` as it is, to this `share` of the scales; none if no symmetry is used.
Subgroup symmetries_of(const ScaledSystem& scaled, const Vector& state, double share);

/// Puts `state` exactly into the subspace of `ties`, up to turns of its angles.
void tie_up(const ScaledSystem& scaled, std::span<const Tie> ties, Eigen::Ref<Vector> state);

/// An orthonormal basis of the directions in which the continuous symmetries move `state`.
Matrix motions_at(const ScaledSystem& scaled, const Vector& state);

/// The phase condition: components whose values stop those of these motions that keep `ties`. It
/// has those of `earlier` as long as they do that well.
std::vector<Index> phase_components(const ScaledSystem& scaled, const Vector& state,
                                    std::span<const Tie> ties = {},
                                    std::span<const Index> earlier = {});

/// Turns `state`, and a `change` of it, so that the components of its phase condition are 0, if it
/// needs one. A circle that shrinks to its centre then keeps them so.
void turn_into_phase(const ScaledSystem& scaled, Eigen::Ref<Vector> state,
                     Eigen::Ref<Vector> change);

/// The one state that stands for all to which the continuous symmetries move `state`. It changes
/// smoothly with that.
Vector representative_of(const ScaledSystem& scaled, Vector state);

/// Whether a solution with the symmetries `own` breaks those of a ring.
bool is_pattern(const ScaledSystem& scaled, const Subgroup& own);

/// Whether `symmetry` is one of a ring, which reverses its turns.
bool is_reflection(const ScaledSystem& scaled, const Symmetry& symmetry);

/// About the direction in which the least turn of the ring moves a pattern; 0 if none does.
Vector least_turn_at(const ScaledSystem& scaled, const Vector& state);

/// A pattern that slides without drifting has places at which a reflection keeps it. These are the
/// ties of the one that moves the scaled `points` the least; none if it is too far off.
std::vector<Tie> nearest_mirror(const ScaledSystem& scaled, const Matrix& points);

/// What sliding does not change of a scaled vector: for each component, the root mean square of all
/// that it can be exchanged with.
Vector sizes_round_ring(const ScaledSystem& scaled, const Vector& unitless);

}  // namespace furca::model
