#pragma once

#include "continuation/engine.hpp"
#include "curves/equilibrium_curve.hpp"

namespace furca::curves {

/// Equilibria at which a measure, or one of the two parameters, has a given value.
class LevelCurve final : public EquilibriumCurve {
 public:
  LevelCurve(const model::ScaledSystem& scaled, const Derivatives& derivatives, const Vector& x,
             continuation::Level level)
      : EquilibriumCurve(scaled, derivatives, x, {}), level_(level) {}

  [[nodiscard]] std::vector<Complex> other_eigenvalues(
      const continuation::Point& /*point*/) const override {
    return {};
  }

 private:
  bool add_conditions(const Vector& x, Index first) override;
  void add_tests(continuation::Point& /*point*/) override {}

  continuation::Level level_;
};

}  // namespace furca::curves
