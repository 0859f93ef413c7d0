#pragma once

#include <string>

#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"
#include "model/symmetry.hpp"

namespace furca::equilibria {

/// How the symmetries of a solution act on the modes that are critical at its bifurcation. See
/// Golubitsky, Stewart and Schaeffer, Singularities and Groups in Bifurcation Theory II, chapters
/// 13 and 16.
class CriticalSpace {
 public:
  /// The shifts in time that may undo a symmetry on the new branch: none, half of a doubled period,
  /// or any of a cycle from a Hopf point.
  enum class Shifts { none, half, any };

  /// A line of modes that a subgroup fixes, with those shifts. It has a branch.
  struct Axis {
    ComplexVector mode;  ///< of length 1
    std::string pattern;
  };

  /// The columns of `modes` span it, in the units of the scales.
  CriticalSpace(model::Subgroup subgroup, Eigen::MatrixXcd modes, Shifts shifts);

  /// Whether all of them keep the scaled `direction`.
  [[nodiscard]] bool keeps(const Vector& direction) const;
  /// One of each set of images: the equivariant branching lemma, and its Hopf counterpart.
  [[nodiscard]] std::vector<Axis> axes() const;
  /// Such as "in phase" or "mode 3"; empty if there is no word for it.
  [[nodiscard]] std::string pattern() const;

 private:
  using Square = Eigen::MatrixXcd;

  [[nodiscard]] bool oscillates() const { return shifts_ == Shifts::any; }
  [[nodiscard]] std::vector<Square> fixed_spaces() const;
  [[nodiscard]] Axis axis_of(const Square& projector) const;

  model::Subgroup subgroup_;
  Square basis_;  // orthonormal
  Shifts shifts_;
  std::vector<Square> actions_;  // for each of the subgroup
  bool is_irreducible_ = false;
};

/// That of an equilibrium, at which `evaluator` has last linearised. Its scaled `error` tells which
/// symmetries it has. So many modes have the `frequency`, beside those along which it slides.
CriticalSpace critical_space_at(const model::ScaledSystem& scaled,
                                const model::FieldEvaluator& evaluator, const Vector& state,
                                double error, double frequency, Index multiplicity,
                                Index neutral = 0);

}  // namespace furca::equilibria
