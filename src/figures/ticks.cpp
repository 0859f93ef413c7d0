#include "figures/ticks.hpp"

#include <algorithm>
#include <cmath>

#include "results/numbers.hpp"

namespace furca::figures {
namespace {

/// Lets the ends of the range be ticks in spite of rounding.
constexpr double end_slack = 1e-6;

int decade(double value) {
  return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12));
}

double round_step(double width, int max_steps) {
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
  if (decade(step) >= 5) return results::significant(value, digits);
  return step < 1 ? results::significant(value, digits) : results::rounded(value, digits);
}

/// As it is printed: with a true minus sign, and with a power of ten in place of an `e`.
Tick typeset(double value, const std::string& text) {
  const auto with_minus = [](const std::string& number) {
    return number.starts_with('-') ? "\u2212" + number.substr(1) : number;
  };
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return {value, with_minus(text)};
  const std::string factor = with_minus(text.substr(0, mark));
  return {value, factor == "1" ? "10" : factor + "\u00d710", with_minus(text.substr(mark + 1))};
}

}  // namespace

std::vector<Tick> round_ticks(Range range, int max_steps) {
  const double width = range.high - range.low;
  if (!std::isnormal(width / max_steps)) return {};
  const double step = round_step(width, max_steps);
  const double first = std::ceil(range.low / step - end_slack);
  std::vector<Tick> ticks;
  for (int i = 0; i <= max_steps; ++i) {
    const double value = (first + i) * step;
    if (value > range.high + end_slack * step) break;
    ticks.push_back(typeset(value, label(value, step)));
  }
  return ticks;
}

std::vector<Tick> whole_ticks(Range range, int max_steps) {
  if (range.high - range.low >= max_steps) return round_ticks(range, max_steps);
  const double first = std::ceil(range.low);
  std::vector<Tick> ticks;
  for (int i = 0; i <= max_steps && first + i <= range.high; ++i)
    ticks.push_back(typeset(first + i, label(first + i, 1)));
  return ticks;
}

std::vector<Tick> logarithmic_ticks(Range range, int max_steps) {
  const double decades = range.high - range.low;
  if (decades < 1) {
    std::vector<Tick> ticks =
        round_ticks({std::pow(10.0, range.low), std::pow(10.0, range.high)}, max_steps);
    for (Tick& tick : ticks) tick.value = std::log10(tick.value);
    return ticks;
  }
  const int stride = decades <= max_steps ? 1 : static_cast<int>(round_step(decades, max_steps));
  const int last_factor = stride == 1 ? 9 : 1;
  const bool is_plain = range.low >= -3 && range.high <= 4;
  std::vector<Tick> ticks;
  for (int power = stride * static_cast<int>(std::floor(range.low / stride));
       power <= range.high + end_slack; power += stride) {
    for (int factor = 1; factor <= last_factor; ++factor) {
      const double value = power + std::log10(factor);
      if (value < range.low - end_slack || value > range.high + end_slack) continue;
      const bool is_named = factor == 1 || (decades < 2.5 && (factor == 2 || factor == 5));
      const std::string text = is_plain ? results::rounded(factor * std::pow(10.0, power))
                                        : std::to_string(factor) + 'e' + std::to_string(power);
      ticks.push_back(typeset(value, is_named ? text : ""));
    }
  }
  return ticks;
}

}  // namespace furca::figures
