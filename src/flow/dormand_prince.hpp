#pragma once

#include <vector>

#include "flow/lane_field.hpp"
#include "flow/lane_method.hpp"

namespace furca::flow {

/// The explicit Runge-Kutta method of order 5 with an error estimate of order 4, by Dormand and
/// Prince (J. Comput. Appl. Math. 6, 1980). Its last two stages are both at the step's end, and
/// their difference shows stiffness (Hairer and Wanner, Solving Ordinary Differential Equations II,
/// section IV.2).
class DormandPrince final : public LaneMethod {
 public:
  explicit DormandPrince(const model::Field& field);

  void set_lane(Index lane, double parameter, const Vector& lower_bounds) override;
  void begin(const LaneStep& step) override;
  [[nodiscard]] Pack fastest_rate(const LaneStep& step) const override;
  void finish(LaneStep& step) override;

 private:
  static constexpr int stage_count = 7;

  void evaluate_stage(int stage);

  Index dimension_;
  LaneField rates_;
  std::vector<const Pack*> outputs_;
  std::vector<Pack> stages_;  // those of one coordinate lie together
};

}  // namespace furca::flow
