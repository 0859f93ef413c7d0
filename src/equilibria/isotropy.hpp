#pragma once

#include <string>

#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"

namespace furca::equilibria {

/// How the symmetries of an equilibrium act on the modes of one of its eigenvalues. See Golubitsky,
/// Stewart and Schaeffer, Singularities and Groups in Bifurcation Theory II, chapters 13 and 16.
class CriticalSpace {
 public:
  /// A line of modes that a subgroup fixes, in a cycle with shifts of its phase. It has a branch.
  struct Axis {
    ComplexVector mode;  ///< in the model's units
    std::string pattern;
  };

  /// `evaluator` has last linearised at `state`.
  CriticalSpace(const model::ScaledSystem& scaled, const model::FieldEvaluator& evaluator,
                const Vector& state, double frequency, Index multiplicity);

  /// Whether the symmetries account for the whole multiplicity.
  [[nodiscard]] bool is_irreducible() const { return is_irreducible_; }
  /// Whether all of them keep `direction`.
  [[nodiscard]] bool keeps(const Vector& direction) const;
  /// One of each set of images: the equivariant branching lemma, and its Hopf counterpart.
  [[nodiscard]] std::vector<Axis> axes() const;
  /// Such as "in phase" or "mode 3"; empty if there is no word for it.
  [[nodiscard]] std::string pattern() const;

 private:
  using Square = Eigen::MatrixXcd;

  [[nodiscard]] std::vector<Square> fixed_spaces() const;
  [[nodiscard]] Axis axis_of(const Square& projector) const;

  Vector scales_;
  bool oscillates_;
  std::vector<const model::Symmetry*> subgroup_;
  Square basis_;                 // orthonormal in those scales
  std::vector<Square> actions_;  // for each of the subgroup
  bool is_irreducible_ = false;
};

}  // namespace furca::equilibria
