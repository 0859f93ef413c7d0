#include "output/ticks.hpp"

#include <algorithm>
#include <cmath>

#include "output/numbers.hpp"

namespace furca::output {
namespace {

constexpr int max_steps = 8;

/// Lets the ends of the range be ticks in spite of rounding.
constexpr double end_slack = 1e-6;

int decade(double value) {
  return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12));
}

double round_step(double width) {
  const double least = width / max_steps;
  const double unit = std::pow(10.0, decade(least));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * unit >= least * (1 - end_slack)) return factor * unit;
  }
  return 10 * unit;
}

/// Plain labels all have as many decimals as the step.
std::string label(double value, double step) {
  if (value == 0) return "0";
  const int digits = std::clamp(decade(value) - decade(step) + 1, 1, 16);
  if (decade(step) >= 5) return significant(value, digits);
  return step < 1 ? significant(value, digits) : rounded(value, digits);
}

}  // namespace

std::vector<Tick> round_ticks(Range range) {
  const double width = range.high - range.low;
  if (!std::isnormal(width / max_steps)) return {};
  const double step = round_step(width);
  const double first = std::ceil(range.low / step - end_slack);
  std::vector<Tick> ticks;
  for (int i = 0; i <= max_steps; ++i) {
    const double value = (first + i) * step;
    if (value > range.high + end_slack * step) break;
    ticks.push_back({value, label(value, step)});
  }
  return ticks;
}

}  // namespace furca::output
