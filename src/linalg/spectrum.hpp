#pragma once

#include <vector>

#include "furca/diagram.hpp"
#include "linalg/algebra.hpp"

namespace furca::linalg {

/// What decides stability: an equilibrium's eigenvalues, or the logarithms of a cycle's
/// multipliers. Either way the unstable ones have a positive real part.
struct Spectrum {
  /// By descending real part; of a pair, the upper one first. Empty where they are unknown.
  std::vector<Complex> exponents;
  /// The error that all their real parts have.
  double noise = 0;
  /// What each one has beyond that, if this is not empty.
  std::vector<double> own_errors;
  /// Multipliers with a smaller logarithm may be left out, or be rough.
  double floor = -infinity;
  /// Whether the one multiplier is the exponential of an integral, as in the plane. It is then
  /// positive, and has no poles.
  bool is_positive = false;
  /// Those along which a symmetric model's solution slides. They decide nothing.
  std::vector<Complex> neutral;

  /// The sign of a smaller real part is not known.
  [[nodiscard]] double error(Index k) const {
    return noise + (own_errors.empty() ? 0 : own_errors[k]);
  }
  [[nodiscard]] Index size() const { return std::ssize(exponents); }

  void clear();
  void add(Complex exponent, double error);
  void sort();
  /// The place of the one that is nearest to 0, of which there must be one.
  [[nodiscard]] Index slowest() const;
  /// Moves that to the neutral ones, unless it is the last.
  void set_slowest_aside();

  /// How many are surely unstable, and how many may be.
  [[nodiscard]] Index unstable_count() const;
  [[nodiscard]] Index most_unstable_count() const;
  [[nodiscard]] Stability stability() const;
};

/// The eigenvalues of `matrix`, with the rounding error of well-conditioned ones as noise. None if
/// it is not finite.
void compute_eigenvalues(const Matrix& matrix, Spectrum& spectrum);

/// An orthonormal basis of the invariant subspace whose eigenvalues have real parts above `edge`,
/// of which there must be `dimension`.
Matrix subspace_right_of(const Matrix& matrix, double edge, Index dimension);

/// Whether, from `before` to `after`, one complex pair seems to have crossed the imaginary axis
/// each way, which leaves the real parts in order with their signs.
bool swap_sides(const Spectrum& before, const Spectrum& after);

}  // namespace furca::linalg
