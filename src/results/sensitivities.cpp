#include "results/sensitivities.hpp"

#include <algorithm>
#include <cmath>

#include "results/numbers.hpp"
#include "results/text.hpp"

namespace furca::results {
namespace {

constexpr std::size_t most_effects = 4;
// As a share of the largest: below it an effect is the error of its derivative.
constexpr double least_effect = 1e-4;

double value_of(const Diagram& diagram, const Solution& solution, const std::string& name) {
  if (name == diagram.parameter) return solution.parameter;
  const auto measure = std::ranges::find(diagram.measures, name);
  return measure != diagram.measures.end() ? solution.measures[measure - diagram.measures.begin()]
                                           : solution.period.value_or(0);
}

}  // namespace

std::vector<Effects> effects_at(const Diagram& diagram, const SpecialPoint& point) {
  std::vector<Effects> all;
  for (const auto& [name, slopes] : point.sensitivity) {
    const bool is_place = name == diagram.parameter;
    if (point.type != PointType::report && !is_place) continue;
    const double size = std::abs(value_of(diagram, point.solution, name));
    Effects effects{is_place ? point.label : name + " at " + point.label,
                    size > (is_place ? point.error.value_or(0) : 0)};
    for (const auto& [parameter, slope] : slopes) {
      const double value = parameter == diagram.parameter ? point.solution.parameter
                                                          : diagram.parameter_values.at(parameter);
      effects.largest.push_back({parameter, slope * value / (effects.is_relative ? size : 1)});
    }
    auto& largest = effects.largest;
    std::ranges::stable_sort(largest, {}, [](const Effect& one) { return -std::abs(one.percent); });
    const double unit = effects.is_relative ? 1
                        : is_place          ? diagram.range.high - diagram.range.low
                                            : 0;
    const double least = least_effect * std::max(std::abs(largest.front().percent), unit);
    std::erase_if(largest, [=](const Effect& one) { return !(std::abs(one.percent) > least); });
    largest.resize(std::min(largest.size(), most_effects));
    if (!largest.empty()) all.push_back(std::move(effects));
  }
  return all;
}

std::string plain_words(const Effects& effects) {
  std::string out;
  for (const auto& [parameter, percent] : effects.largest) {
    out += out.empty() ? "1% more " + printable(parameter) + " moves " + printable(effects.subject)
                       : ", " + printable(parameter);
    out += percent > 0 ? " by +" : " by ";
    out += effects.is_relative ? rounded(percent, 3) + '%' : rounded(percent / 100, 3);
  }
  return out + '.';
}

}  // namespace furca::results
