#pragma once

#include <optional>

#include "portrait/phase_space.hpp"

namespace furca::portrait {

/// The state space of a planar model, in the coordinates of the two variables on the axes.
class Plane {
 public:
  using Position = Eigen::Vector2d;

  /// Empty unless the two quantities are variables that determine the state.
  static std::optional<Plane> of(PhaseSpace& space, const Window& window, std::size_t variables);

  [[nodiscard]] Vector state_at(const Position& position) const;
  /// NaN outside the domain.
  Position rate_at(const Position& position);
  Values values_at(const Position& position) { return space_->values_at(state_at(position)); }

 private:
  explicit Plane(PhaseSpace& space) : space_(&space) {}

  // A variable that a conserved total has removed is linear in the others.
  PhaseSpace* space_;
  Position origin_;
  Eigen::Matrix2d slope_;
  Eigen::Matrix2d inverse_;
};

}  // namespace furca::portrait
