#pragma once

#include "explore/settings.hpp"
#include "store/solution_store.hpp"

namespace furca::explore {

/// What a symmetry makes of solutions. Nothing is solved again, but all is described anew, since
/// observables and measures need not be symmetric. The scales must be.
class Imager {
 public:
  Imager(const Settings& settings, const model::Symmetry& symmetry)
      : settings_(settings), scaled_(settings.scaled()), symmetry_(symmetry) {}

  /// Of one row. `orbit` is null for an equilibrium, or a cycle of no size.
  [[nodiscard]] continuation::Signature signature_of(const continuation::Signature& signature,
                                                     const flow::SampledOrbit* orbit) const;
  /// One that `is_hidden` gets only what the search needs. Those on it are among `points`.
  [[nodiscard]] store::KnownBranch branch_of(const store::KnownBranch& known,
                                             std::span<const store::KnownPoint* const> points,
                                             bool is_hidden) const;
  [[nodiscard]] store::KnownPoint point_of(const store::KnownPoint& known, bool is_hidden) const;

 private:
  [[nodiscard]] Values values_of(const Values& values, double parameter) const;
  /// Those of the components.
  void move_extremes(const Solution& from, Solution& to) const;
  /// `image` is that of its orbit, if it has one. The outline gets `rows`.
  [[nodiscard]] Solution solution_of(const Solution& solution, const flow::SampledOrbit* image,
                                     Index rows) const;

  const Settings& settings_;
  const model::ScaledSystem& scaled_;
  const model::Symmetry& symmetry_;
};

}  // namespace furca::explore
