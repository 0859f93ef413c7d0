#pragma once

#include "continuation/problem.hpp"
#include "equilibria/bordered.hpp"
#include "equilibria/stability.hpp"

namespace furca::equilibria {

/// A branch of equilibria within one piece of the field. The unknowns are the parameter and the
/// state, in the model's own units.
class Problem final : public continuation::Problem {
 public:
  /// The tests. After these come one for each eigenvalue's real part, in descending order, then
  /// one for each wall of the domain, then one for each switching surface.
  static constexpr Index branch_test = 0;
  static constexpr Index fold_test = 1;
  static constexpr Index first_eigenvalue_test = 2;
  [[nodiscard]] Index first_wall_test() const {
    return first_eigenvalue_test + frame_->dimension();
  }
  [[nodiscard]] Index first_surface_test() const {
    return first_wall_test() + std::ssize(frame_->system().walls());
  }

  explicit Problem(const model::Frame& frame);

  /// Chooses the piece of the field for a branch through `x`, and pins the components that are
  /// zero there and stay so, making them exactly zero.
  void start_at(Vector& x);
  /// Goes on in the neighbouring piece.
  void cross_surface(Index surface) { probe_.flip_mode(surface); }

  /// The field, as last linearised.
  model::Probe& probe() { return probe_; }
  [[nodiscard]] const Eigenvalues& eigenvalues() const { return eigenvalues_; }
  /// Whether the last point to be inspected is on a branch that lies in a surface at which the
  /// field jumps. It is then an equilibrium of one side only.
  [[nodiscard]] bool lies_on_jump() const { return lies_on_jump_; }
  /// The unit in which each unknown is measured.
  [[nodiscard]] const Vector& sizes() const { return sizes_; }

  [[nodiscard]] Vector unknowns_of(const Vector& fingerprint) const {
    return fingerprint.cwiseProduct(base_sizes_);
  }

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  [[nodiscard]] bool is_solved() const override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  void rescale(const Vector& x);
  /// Keeps the parameter off an end of its range at which an equation vanishes or has no value.
  void avoid_singular_ends(const Vector& x);
  /// The switching surfaces that the branch lies in.
  std::vector<Index> surfaces_along(const continuation::Point& point);
  /// Leaves stability undecided if the two sides of such a surface disagree.
  void compare_sides(continuation::Point& point);
  void add_stability_tests(continuation::Point& point) const;
  void add_surface_tests(continuation::Point& point);

  const model::Frame* frame_;
  model::Probe probe_;
  Pins pins_;
  Range allowed_{-infinity, infinity};
  Vector base_sizes_;
  Vector sizes_;
  Vector rate_sizes_;  // of each equation's terms, along the branch so far
  BorderedJacobian system_;
  Eigenvalues eigenvalues_;
  bool lies_on_jump_ = false;
  bool has_no_value_ = false;
};

}  // namespace furca::equilibria
