#pragma once

#include <vector>

#include "flow/lane_field.hpp"
#include "flow/lane_method.hpp"
#include "linalg/pack_lu.hpp"

namespace furca::flow {

/// RODAS: the stiffly accurate Rosenbrock method of order 4 with an error estimate of order 3
/// (Hairer and Wanner, Solving Ordinary Differential Equations II, sections IV.7 and VI.4). It
/// needs no iteration, so all lanes do the same work however stiff they are.
class Rosenbrock final : public LaneMethod {
 public:
  explicit Rosenbrock(const model::Field& field);

  /// About the arithmetic operations of a step.
  static double cost(const model::Field& field);

  void set_lane(Index lane, double parameter, const Vector& lower_bounds) override;
  void begin(const LaneStep& step) override;
  [[nodiscard]] Pack fastest_rate(const LaneStep& step) const override;
  void finish(LaneStep& step) override;

 private:
  static constexpr int stage_count = 6;

  [[nodiscard]] Pack largest_entry() const;

  Index dimension_;
  LaneField rates_;
  LaneField linearisation_;
  linalg::PackLu factors_;
  std::vector<const Pack*> entries_;
  std::vector<Pack> stages_;
};

}  // namespace furca::flow
