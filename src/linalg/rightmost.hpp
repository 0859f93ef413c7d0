#pragma once

#include "linalg/sparse.hpp"
#include "linalg/spectrum.hpp"

namespace furca::linalg {

/// A box that holds every eigenvalue with a real part of 0 or more (Bendixson, Gershgorin).
struct UnstableBox {
  double right = 0;   ///< negative if there is none
  double height = 0;  ///< the largest imaginary part
};

/// For a matrix with the pattern of the field's Jacobian.
UnstableBox unstable_box(const model::Field& field, const Vector& entries);

/// The eigenvalues of a large sparse Jacobian that decide stability.
///
/// Arnoldi's method with a shift and an inverse finds them in order of their distance from the
/// shift. It goes on until it has passed a circle around the unstable box, so none can be missed.
/// It may see a multiple eigenvalue only once. So the first call looks again, past all that it has
/// found, and if that finds more, every call does.
class Rightmost {
 public:
  explicit Rightmost(const model::Field& field);

  /// `entries` are the Jacobian's, in scaled variables. Returns false if the circle holds too many
  /// eigenvalues to find them all; `spectrum` then has those nearest to the origin.
  bool compute(const Vector& entries, Spectrum& spectrum);

 private:
  /// Adds the `count` nearest that are not yet known, and returns the least and the greatest of
  /// their distances from the shift.
  std::pair<double, double> find_more(Index count, double shift, Spectrum& spectrum);

  const model::Field* field_;
  SparseSolver<double> solver_;
  Matrix known_;  // an orthonormal basis of the invariant subspace found so far
  double radius_ = 0;
  Index count_ = 4;
  bool is_first_ = true;
  bool has_multiples_ = false;
};

}  // namespace furca::linalg
