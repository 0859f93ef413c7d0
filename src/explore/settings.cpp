#include "explore/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include "model/vocabulary.hpp"
#include "store/solution_store.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

// As shares of a range: how close to its end a stuck branch has reached it, and the distance from a
// level, or from zero, that is only rounding.
constexpr double end_distance = 1e-5;
constexpr double level_rounding = 1e-10;

}  // namespace

Settings::Settings(const model::Definition& definition, model::ScaledSystem scaled,
                   const Options& options)
    : definition_(&definition), scaled_(std::move(scaled)), options_(&options) {
  assert(scaled_.counter == nullptr && (scaled_.parameter_count() == 1 || definition.second));
  for (Index k = 0; k < scaled_.parameter_count(); ++k)
    levels_.insert(levels_.end(), {{k, scaled_.ranges[k].low}, {k, scaled_.ranges[k].high}});
  for (const double value : definition.varied().reports) levels_.push_back({0, value});
  if (scaled_.parameter_count() == 2 && definition.second) {
    for (const double value : definition.second->reports) levels_.push_back({1, value});
  }
  all_levels_ = levels_;
  if (scaled_.parameter_count() == 2) return;
  for (const model::Condition& condition : definition.conditions)
    all_levels_.push_back({static_cast<Index>(condition.measure), condition.value, true});
}

double Settings::given_value() const {
  return definition_->parameters[definition_->varied().parameter].value;
}

const model::Variation& Settings::variation(Index parameter) const {
  return parameter == 1 && definition_->second ? *definition_->second : definition_->varied();
}

equilibria::Forms Settings::forms() const {
  std::call_once(has_forms_, [this] { forms_.emplace(scaled_.system()); });
  return forms_.value();
}

double Settings::interval_work() const {
  // It grows as the square of the dimension in this unit, but only up to a point: a large model
  // is known to be slow, and must still get its few branches.
  constexpr double plain_dimension = 3;
  return square(std::clamp(static_cast<double>(scaled_.dimension()) / plain_dimension, 1.0,
                           plain_dimension + 1));
}

std::string Settings::more_effort() const {
  return fmt::format("--effort {:g}", 4 * options_->effort);
}

bool Settings::is_in_range(const VectorView& x) const {
  for (Index k = 0; k < scaled_.parameter_count(); ++k) {
    if (!(x[k] >= scaled_.ranges[k].low && x[k] <= scaled_.ranges[k].high)) return false;
  }
  return true;
}

bool Settings::is_in_range(double parameter) const {
  return parameter >= scaled_.ranges[0].low && parameter <= scaled_.ranges[0].high;
}

double Settings::invisible_width(double parameter) const {
  constexpr double share = 1e-5;
  // At the low end of a wide range, the parameter's own size counts.
  constexpr double least_size = 1e-3;
  const double width = scaled().width();
  const double size = std::clamp(std::abs(parameter), least_size * width, width);
  return share * std::pow(10, std::floor(std::log10(size)));
}

bool Settings::is_at_end_of_range(const VectorView& x) const {
  for (Index k = 0; k < scaled_.parameter_count(); ++k) {
    const auto [low, high] = scaled_.ranges[k];
    if (std::min(x[k] - low, high - x[k]) < end_distance * scaled_.width(k)) return true;
  }
  return false;
}

bool Settings::has_level_between(const VectorView& x, const Solution& solution) const {
  return std::any_of(levels_.begin(), levels_.end(), [&](const continuation::Level& level) {
    const double from = x[level.component];
    const double to =
        level.component == 0 ? solution.parameter : solution.second_parameter.value_or(from);
    const double margin = level_rounding * scaled_.width(level.component);
    return level.value > std::min(from, to) + margin && level.value < std::max(from, to) - margin;
  });
}

bool Settings::is_outside(const continuation::Signature& signature) const {
  return !scaled_.system().region().empty() && store::lies_outside(scaled_, signature);
}

std::string Settings::at(double parameter) const {
  const double shown =
      std::abs(parameter) < level_rounding * scaled_.width() ? 0 : value(parameter);
  return fmt::format("{} = {:.8g}", definition_->parameters[definition_->varied().parameter].name,
                     shown);
}

std::string Settings::over(Range stretch) const {
  if (at(stretch.low) == at(stretch.high)) return "at " + at(stretch.low);
  return fmt::format("from {} to {:.8g}", at(stretch.low), value(stretch.high));
}

std::string Settings::at(const Solution& solution) const {
  if (!solution.second_parameter || !definition_->second) return at(solution.parameter);
  return fmt::format("{}, {} = {:.8g}", at(solution.parameter),
                     definition_->parameters[definition_->second->parameter].name,
                     value(*solution.second_parameter, 1));
}

std::string Settings::name(PointType type, const Solution& solution) const {
  return fmt::format("the {} at {}",
                     model::words_for(systems::kind_of(scaled_).name_of(type)).phrase,
                     at(solution));
}

Options for_starts(Options options) {
  constexpr double rough_tolerance = 1e-6;
  options.tolerance = std::max(options.tolerance, rough_tolerance);
  options.effort *= effort_for_starts;
  options.on_trace = nullptr;
  return options;
}

const char* plural_of(BranchKind kind) {
  return kind == BranchKind::cycle   ? "cycles"
         : kind == BranchKind::curve ? "bifurcations"
                                     : "equilibria";
}

}  // namespace furca::explore
