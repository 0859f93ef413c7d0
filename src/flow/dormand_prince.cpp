#include "flow/dormand_prince.hpp"

#include "expr/elementary.hpp"

namespace furca::flow {

DormandPrince::DormandPrince(const model::Field& field)
    : dimension_(field.dimension()),
      rates_(field, field.rates()),
      stages_(stage_count * dimension_) {
  for (Index i = 0; i < dimension_; ++i) outputs_.push_back(rates_.output(i));
}

void DormandPrince::set_lane(Index lane, double parameter, const Vector& lower_bounds) {
  rates_.set_lane(lane, parameter, lower_bounds);
}

void DormandPrince::evaluate_stage(int stage) {
  rates_.evaluate();
  for (Index i = 0; i < dimension_; ++i) stages_[i * stage_count + stage] = *outputs_[i];
}

void DormandPrince::begin(const LaneStep& step) {
  for (Index i = 0; i < dimension_; ++i) rates_.set_coordinate(i, step.start[i]);
  evaluate_stage(0);
}

Pack DormandPrince::fastest_rate(const LaneStep& step) const {
  Pack rate{};
  for (Index i = 0; i < dimension_; ++i)
    rate = larger(magnitude(stages_[i * stage_count]) / (1 + magnitude(step.start[i])), rate);
  return rate;
}

void DormandPrince::finish(LaneStep& step) {
  const Pack length = step.length;
  Pack apart{};  // the arguments of the last two stages, squared
#pragma GCC unroll 7
  for (int s = 1; s < stage_count; ++s) {
    for (Index i = 0; i < dimension_; ++i) {
      Pack sum{};
#pragma GCC unroll 6
      for (int j = 0; j < s; ++j) sum += dopri::a[s][j] * stages_[i * stage_count + j];
      const Pack argument = step.start[i] + length * sum;
      rates_.set_coordinate(i, argument);
      if (s == stage_count - 1) apart += (argument - step.end[i]) * (argument - step.end[i]);
      if (s >= stage_count - 2) step.end[i] = argument;
    }
    evaluate_stage(s);
  }
  Pack change{};
  for (Index i = 0; i < dimension_; ++i) {
    const Pack* const k = &stages_[i * stage_count];
    Pack error{};
#pragma GCC unroll 7
    for (int j = 0; j < stage_count; ++j) error += dopri::error[j] * k[j];
    const Pack end = rates_.bounded(i, step.end[i]);
    // What the bound takes away is an error too, which the stages at the bound cannot show.
    step.errors[i] = magnitude(length * error) + (end - step.end[i]);
    step.end[i] = end;
    step.slopes[i] = length * k[stage_count - 1];
    const Pack difference = k[stage_count - 1] - k[stage_count - 2];
    change += difference * difference;
  }
  step.stiffness = magnitude(length) * expr::elementary::sqrt(change / apart);
}

}  // namespace furca::flow
