#pragma once

#include "linalg/tableau.hpp"

namespace furca::cycles {

/// The degrees in use. They are odd, since the errors of stiff modes then alternate from one
/// interval to the next, and cancel.
inline constexpr Index following_stages = 5;
inline constexpr Index refining_stages = 7;

using linalg::Tableau;

}  // namespace furca::cycles
