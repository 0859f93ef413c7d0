#include "flow/dormand_prince.hpp"

#include <utility>

#include "expr/elementary.hpp"

namespace furca::flow {

DormandPrince::DormandPrince(const model::Field& field)
    : dimension_(field.dimension()),
      rates_(field, field.rates()),
      stages_(stage_count * dimension_),
      first_(dimension_),
      last_(dimension_) {
  for (Index i = 0; i < dimension_; ++i) outputs_.push_back(rates_.output(i));
}

double DormandPrince::cost(const model::Field& field) {
  const Index stage = field.rates().size() + stage_count * field.dimension() / 2;
  return static_cast<double>(stage_count * stage);
}

void DormandPrince::set_lane(Index lane, double parameter, const Vector& lower_bounds) {
  rates_.set_lane(lane, parameter, lower_bounds);
  has_stages_ = false;
}

void DormandPrince::evaluate_stage(int stage) {
  rates_.evaluate();
  for (Index i = 0; i < dimension_; ++i) stages_[i * stage_count + stage] = *outputs_[i];
}

void DormandPrince::begin(const LaneStep& step) {
  // A step that was taken has left the field at its end, and one that was refused at its start.
  auto goes_on = step.start[0] == last_[0];
  auto repeats = step.start[0] == first_[0];
  for (Index i = 1; i < dimension_; ++i) {
    goes_on &= step.start[i] == last_[i];
    repeats &= step.start[i] == first_[i];
  }
  first_ = step.start;
  if (std::exchange(has_stages_, true) && !any_lane(~(goes_on | repeats))) {
    for (Index i = 0; i < dimension_; ++i) {
      Pack* const k = &stages_[i * stage_count];
      k[0] = repeats ? k[0] : k[stage_count - 1];
    }
    return;
  }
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
    step.end[i] = last_[i] = end;
    step.slopes[i] = length * k[stage_count - 1];
    const Pack difference = k[stage_count - 1] - k[stage_count - 2];
    change += difference * difference;
  }
  step.stiffness = magnitude(length) * expr::elementary::sqrt(change / apart);
}

}  // namespace furca::flow
