#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>

#include "expr/spelling.hpp"
#include "model/clock.hpp"
#include "model/formulas.hpp"
#include "model/lookup.hpp"
#include "model/measures.hpp"
#include "model/ranges.hpp"
#include "model/symbols.hpp"
#include "model/values.hpp"

namespace furca::model {
namespace {

using expr::quote;

[[noreturn]] void ask_for_parameter(const Definition& model) {
  constexpr std::size_t most_named = 40;
  if (model.parameters.empty()) model.refuse("the model has no parameter to vary; declare one");
  std::string names;
  for (std::size_t k = 0; k < std::min(model.parameters.size(), most_named); ++k)
    names += (k > 0 ? ", " : "") + model.parameters[k].name;
  if (model.parameters.size() > most_named) {
    names += fmt::format(" and {} more, which `furca check` lists",
                         model.parameters.size() - most_named);
  }
  model.refuse(
      fmt::format("the model names no parameter to vary; give --parameter with one of {}", names));
}

Range default_range(const Definition& model, const Options& options, std::string_view name) {
  double value = NAN;
  if (const auto k = find_parameter(model, name)) {
    value = model.parameters[*k].value;
  } else if (const auto i = find_variable(model, name)) {
    const Variable& variable = model.variables[*i];
    if (!fault_of(variable.domain)) return variable.domain;
    value = variable.initial.value_or(NAN);
  } else {
    refuse_name(model, "vary", name, Sought::parameter_or_variable);
  }
  if (!std::isfinite(value))
    throw InputError(fmt::format("there is no range for {}; give --range LO:HI", quote(name)));
  // A negative rate or amount would take such a model out of its domain.
  if (value == 0 && (model.is_nonnegative || options.nonnegative ||
                     std::ranges::any_of(model.variables, &Variable::is_nonnegative)))
    return {0, 1};
  return range_around(value);
}

/// Makes `variation` refer to a parameter with a plain value.
void bind_variation(Definition& model, const std::string& name, Variation& variation) {
  const double middle = std::midpoint(variation.range.low, variation.range.high);
  if (const auto i = find_variable(model, name)) {
    freeze_variable(model, *i, model.variables[*i].initial.value_or(middle));
    forget_unused_time(model);
  }
  const auto k = find_parameter(model, name);
  if (!k) refuse_name(model, "vary", name, Sought::parameter_or_variable);
  Parameter& parameter = model.parameters[*k];
  parameter = {parameter.name, std::isfinite(parameter.value) ? parameter.value : middle};
  variation.parameter = static_cast<std::ptrdiff_t>(*k);
  variation.variable.clear();
}

void require_scale(const std::string& name, const Variation& variation) {
  if (variation.scale != Scale::log || variation.range.low >= 0) return;
  throw InputError(fmt::format(
      "a logarithmic scale needs a range that starts at 0 or above, and that of {} starts at {}",
      quote(name), variation.range.low));
}

Variation choose_first(Definition& model, const Options& options) {
  if (!options.parameter && !model.continuation) ask_for_parameter(model);
  const std::string name = options.parameter ? *options.parameter : model.name_of(model.varied());
  Variation chosen;
  if (model.continuation && means(model, name, model.name_of(*model.continuation))) {
    chosen = *model.continuation;
  } else if (!options.range) {
    chosen = {.range = default_range(model, options, name), .has_default_range = true};
  }
  chosen.range = options.range.value_or(chosen.range);
  if (const auto fault = fault_of(chosen.range)) throw InputError("the range " + *fault);
  if (options.scale) chosen.scale = options.scale;
  require_scale(name, chosen);
  bind_variation(model, name, chosen);
  return chosen;
}

std::optional<Variation> choose_second(Definition& model, const Options& options) {
  if (!options.second && !model.second) return std::nullopt;
  const std::string name = options.second ? options.second->name : model.name_of(*model.second);
  if (means(model, name, model.name_of(model.varied()))) {
    if (!options.second) return std::nullopt;
    throw InputError(fmt::format("{} is already the first parameter", quote(name)));
  }
  Variation chosen;
  if (model.second && means(model, name, model.name_of(*model.second))) chosen = *model.second;
  if (options.second) chosen.range = options.second->range;
  if (const auto fault = fault_of(chosen.range)) throw InputError("the second range " + *fault);
  require_scale(name, chosen);
  bind_variation(model, name, chosen);
  return chosen;
}

void add_reports(Definition& model, const std::string& name, const std::vector<double>& values) {
  for (const double value : values) {
    if (std::isfinite(value)) continue;
    throw InputError(
        fmt::format("cannot report {} at {}: the value must be finite", quote(name), value));
  }
  const auto k = find_parameter(model, name);
  if (!k && add_conditions(model, name, values)) return;
  if (!k) refuse_name(model, "report", name, Sought::parameter_or_variable);
  const auto index = static_cast<std::ptrdiff_t>(*k);
  auto& variation =
      model.second && model.second->parameter == index ? model.second : model.continuation;
  if (!variation || variation->parameter != index)
    throw InputError(fmt::format("cannot report {}: it is not varied", quote(name)));
  variation->reports.insert(variation->reports.end(), values.begin(), values.end());
}

void drop_outer_reports(const Definition& model, Variation& variation,
                        std::vector<std::string>& warnings) {
  sort_distinct(variation.reports);
  const Range range = variation.range;
  const auto is_outside = [=](double value) { return value < range.low || value > range.high; };
  for (const double value : variation.reports) {
    if (!is_outside(value)) continue;
    warnings.push_back(
        fmt::format("the report at {} = {} is left out, since it is outside the range [{}, {}]",
                    model.name_of(variation), value, range.low, range.high));
  }
  std::erase_if(variation.reports, is_outside);
}

}  // namespace

void choose_variations(Definition& model, const Options& options,
                       std::vector<std::string>& warnings) {
  Variation& first = model.continuation.emplace(choose_first(model, options));
  model.second = choose_second(model, options);
  evaluate_formulas(model);
  for (const auto& [name, values] : options.reports) add_reports(model, name, values);
  drop_outer_reports(model, first, warnings);
  if (model.second) drop_outer_reports(model, *model.second, warnings);
}

}  // namespace furca::model
