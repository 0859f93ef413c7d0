#pragma once

#include <array>

#include "connections/equilibrium.hpp"
#include "continuation/problem.hpp"

// The tests of a homoclinic orbit in two parameters, after Champneys, Kuznetsov and Sandstede, A
// numerical toolbox for homoclinic bifurcation analysis, Int. J. Bifurcation Chaos 6 (1996).

namespace furca::connections {

/// What each of a connection's first tests proposes; of two, the stable side comes first. One test
/// for each face follows.
inline constexpr std::array homoclinic_points{
    PointType::neutral_saddle,  PointType::belyakov,   PointType::belyakov,
    PointType::orbit_flip,      PointType::orbit_flip, PointType::inclination_flip,
    PointType::inclination_flip};
inline constexpr Index neutral_test = 0;
inline constexpr Index belyakov_test = 1;
inline constexpr Index orbit_flip_test = 3;
inline constexpr Index inclination_flip_test = 5;
inline constexpr Index first_face_test = std::ssize(homoclinic_points);

/// Sets those that need only the eigenvalues: the saddle quantity, and on each side the square of
/// the difference between the two leading ones.
void set_eigenvalue_tests(const Equilibrium& saddle, std::vector<continuation::Test>& tests);

/// The leading eigenvectors on one side of a saddle, in scaled variables and of unit length.
struct LeadingMode {
  Vector right;
  Vector left;
};

/// Nothing unless that eigenvalue is real, and has a stronger one beside it. Its vectors point like
/// those of `before`.
std::optional<LeadingMode> leading_mode(const Equilibrium& saddle, bool is_unstable,
                                        const std::optional<LeadingMode>& before);

}  // namespace furca::connections
