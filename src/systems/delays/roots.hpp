#pragma once

#include "linalg/spectrum.hpp"
#include "model/characteristic.hpp"

namespace furca::systems {

/// Replaces `spectrum`, the eigenvalues without delays, with roots of det D(z): all those to the
/// right of a line in the left half plane, and some others. Returns false if any may be missing.
///
/// The argument principle counts them. Along the line, det D over the characteristic polynomial of
/// A winds only as long as the delayed terms outweigh the others, so a stiff model costs little.
/// Newton's method then finds them from where the line passes close, with those known divided out.
bool find_characteristic_roots(const model::Characteristic& matrix, linalg::Spectrum& spectrum);

}  // namespace furca::systems
