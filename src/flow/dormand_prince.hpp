#pragma once

#include <array>
#include <vector>

#include "flow/lane_field.hpp"
#include "flow/lane_method.hpp"

namespace furca::flow {

// Stage i is the field at y + h sum a_ij k_j, and the last one's argument is the step's end.
namespace dopri {
inline constexpr std::array<std::array<double, 6>, 7> a{
    {{},
     {1.0 / 5},
     {3.0 / 40, 9.0 / 40},
     {44.0 / 45, -56.0 / 15, 32.0 / 9},
     {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
     {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
     {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}}};
inline constexpr std::array<double, 7> error{
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
}  // namespace dopri

/// The explicit Runge-Kutta method of order 5 with an error estimate of order 4, by Dormand and
/// Prince (J. Comput. Appl. Math. 6, 1980). Its last two stages are both at the step's end, and
/// their difference shows stiffness (Hairer and Wanner, Solving Ordinary Differential Equations II,
/// section IV.2).
class DormandPrince final : public LaneMethod {
 public:
  explicit DormandPrince(const model::Field& field);

  /// About the operations of one step.
  static double cost(const model::Field& field);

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
  std::vector<Pack> first_;   // the states of the first and the last stage
  std::vector<Pack> last_;
  bool has_stages_ = false;
};

}  // namespace furca::flow
