#pragma once

#include <optional>

#include "curves/equilibrium_curve.hpp"
#include "equilibria/hopf.hpp"

namespace furca::curves {

/// Hopf points. The last unknown is the square of the frequency, and the conditions are on the
/// Jacobian within the plane of the critical pair: its trace is zero, and its determinant
/// is that square. They stay regular at a Bogdanov-Takens point, where the square passes through
/// zero.
///
/// With delays they are on g(z), the last entry of the inverse of the bordered characteristic
/// matrix: the real part of g(i omega) is zero, and so is its imaginary part over omega.
class HopfCurve final : public EquilibriumCurve {
 public:
  /// `frequency` is the one at `x`, which may be 0.
  HopfCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives, const Vector& x,
            double frequency);

  [[nodiscard]] const Vector& start() const { return start_; }
  [[nodiscard]] static double frequency(const Vector& x) {
    return std::sqrt(std::max(0.0, x[x.size() - 1]));
  }
  /// Nothing next to a Bogdanov-Takens point.
  std::optional<equilibria::Lyapunov> lyapunov(const Vector& x);

  [[nodiscard]] std::vector<Complex> other_eigenvalues(
      const continuation::Point& point) const override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  bool add_conditions(const Vector& x, Index first) override;
  void add_tests(continuation::Point& point) override;
  /// Turns the bases of the critical plane, and of the left one, towards those at this square.
  void update_planes(double square_frequency);

  /// Those with delays, at the unknowns `x`; NaN if they have no value.
  Eigen::Vector2d delay_conditions(const Vector& x);
  bool add_delay_conditions(const Vector& x, Index first);
  void renew_borders(const Vector& x);

  Vector start_;
  Matrix right_;
  Matrix left_;
};

}  // namespace furca::curves
