#pragma once

#include "systems/flows/flow.hpp"

namespace furca::systems {

/// Differential equations with constant delays.
class Delays final : public Flow {
 public:
  [[nodiscard]] Facts facts(const model::System& system) const override;

  [[nodiscard]] Index mode_count(const model::System& system) const override;
  [[nodiscard]] bool find_roots(const model::FieldEvaluator& evaluator,
                                linalg::Spectrum& spectrum) const override;
  [[nodiscard]] LinearStep linear_step(const Matrix& /*jacobian*/) const override { return {}; }

  void advance(const model::ScaledSystem& scaled, const model::Chart& chart,
               const flow::Accuracy& accuracy, std::span<flow::Member* const> members,
               const std::function<bool()>& proceed) const override;
  [[nodiscard]] double change_of_volume(const model::FieldEvaluator& /*evaluator*/) const override {
    return not_a_number;
  }
};

}  // namespace furca::systems
