#include "explore/scaling.hpp"

#include <array>

#include "explore/setup.hpp"
#include "flow/rosenbrock.hpp"
#include "model/mirrors.hpp"
#include "model/nonnegative.hpp"
#include "search/scales.hpp"
#include "search/values.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

// Values to simulate at, and as many report values; fewer where a step is costly. Nothing is
// simulated if one takes more operations than the last number.
constexpr int simulated_values = 32;
constexpr int few_simulated_values = 7;
constexpr double costliest_step = 2e6;
// Without the search, finding the non-negative region of a larger model costs more than it saves.
constexpr std::size_t largest_examined_model = 64;
// A dependent variable that is this much smaller than another of its total loses digits for
// nothing.
constexpr double poor_dependent = 0.1;

}  // namespace

Scaling::Scaling(const model::Definition& definition, const Options& options, Monitor& monitor,
                 const Scaling* pattern)
    : definition_(&definition), options_(&options), monitor_(&monitor) {
  const model::Variation& varied = definition.varied();
  const double given = definition.parameters[varied.parameter].value;
  if (given >= varied.range.low && given <= varied.range.high) asked_.push_back(given);
  for (const double value : varied.reports) {
    if (value != given && std::ssize(asked_) < simulated_values) asked_.push_back(value);
  }
  const std::size_t count = definition.variables.size();
  model::Reduction reduction{true, true, {}, std::vector<bool>(count), std::vector<bool>(count)};
  if (pattern != nullptr) reduction.sizes = pattern->scaled().system().reduction().sizes;
  if (options.search || count <= largest_examined_model) {
    reduction.is_mirrored = model::mirrored_variables(definition);
    if (definition.jumps.empty())
      reduction.is_nonnegative =
          model::nonnegative_variables(definition, model::NegativeBounds::respected);
  }
  for (std::size_t j = 0; j < count; ++j) {
    if (definition.variables[j].period > 0 || reduction.is_mirrored[j])
      reduction.is_nonnegative[j] = false;
  }
  reduce(reduction);
  if (!options.search || !whole()) return;

  const bool is_costly = flow::Rosenbrock::cost(unreduced_->fields.plain()) > search::costly_step;
  std::vector<double> values =
      search::spread_over(varied.range, is_costly ? few_simulated_values : simulated_values);
  values.insert(values.end(), asked_.begin(), asked_.end());
  pilots_ = search::fly_pilots(whole_.value(), values);
  reduction.sizes = search::typical_sizes(pilots_);
  if (pattern == nullptr && !reduction.sizes.empty() && has_poor_dependent(reduction.sizes))
    reduce(reduction);
  scaled_.scales = search::corrected_scales(scaled_.system(), scaled_.scales, pilots_);
  if (scaled_.symmetry != nullptr) scaled_.scales = symmetry_->evened(scaled_.scales);
}

void Scaling::reduce(const model::Reduction& reduction) {
  const model::Variation& varied = definition_->varied();
  reduced_ = std::make_shared<Compiled>(
      make_system(*definition_, std::array{varied.parameter}, reduction));
  const double given = definition_->parameters[varied.parameter].value;
  scaled_ = {&reduced_->fields,
             search::guess_scales(reduced_->fields, varied.range, given),
             {varied.range}};
  scaled_.is_wide = !varied.transform.is_linear();
  if (!options_->symmetry || definition_->second) return;
  model::SymmetryGroup group(scaled_.system());
  // Those of the steady states need not be the whole flow's.
  if (!systems::facts_of(scaled_).has_memory)
    group.find_motions(reduced_->fields, scaled_.scales, varied.range);
  symmetry_ = std::make_shared<model::SymmetryGroup>(std::move(group));
  if (!symmetry_->is_of_use()) return;
  scaled_.symmetry = symmetry_.get();
  scaled_.scales = symmetry_->evened(scaled_.scales);
}

bool Scaling::has_poor_dependent(const std::vector<double>& sizes) const {
  const model::System& system = scaled_.system();
  std::vector<bool> is_in_state(sizes.size());
  for (Index i = 0; i < system.dimension(); ++i) is_in_state[system.number_of(i)] = true;
  for (const ConservedTotal& total : system.totals()) {
    double dependent = 0;
    double largest = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (total.weights[j] == 0) continue;
      double& size = is_in_state[j] ? largest : dependent;
      size = std::max(size, system.output_variables()[j] ? infinity : sizes[j]);
    }
    if (dependent < poor_dependent * largest) return true;
  }
  return false;
}

const std::optional<search::Whole>& Scaling::whole() {
  if (unreduced_) return whole_;
  const model::System& system = scaled_.system();
  const Index count = std::ssize(definition_->variables);
  bool is_whole = system.dimension() == count;
  for (Index i = 0; i < system.dimension(); ++i)
    is_whole = is_whole && system.placement(i).origin == 0;
  unreduced_ = is_whole
                   ? reduced_
                   : std::make_shared<Compiled>(std::make_unique<model::System>(
                         *definition_, std::array{definition_->varied().parameter},
                         model::Reduction{.is_nonnegative = system.reduction().is_nonnegative}));
  if (flow::Rosenbrock::cost(unreduced_->fields.plain()) > costliest_step) return whole_;

  // A variable that is not in the state has its initial size, or else that of the smallest that is.
  Vector scales = Vector::NullaryExpr(count, [&](Index j) {
    const double size = std::abs(definition_->variables[j].initial.value_or(0));
    const double period = definition_->variables[j].period;
    return period > 0 ? period : size > 0 ? size : scaled_.scales.minCoeff();
  });
  Vector fallback = Vector::Zero(count);
  const Vector initial = search::initial_state(scaled_, scaled_.ranges[0].low);
  for (Index i = 0; i < system.dimension(); ++i) {
    scales[system.number_of(i)] = scaled_.scales[i];
    fallback[system.number_of(i)] =
        system.placement(i).origin + system.placement(i).sign * initial[i];
  }
  whole_ = {{&unreduced_->fields, scales, scaled_.ranges},
            fallback,
            options_->threads,
            [monitor = monitor_] { return monitor->proceed("simulating"); }};
  return whole_;
}

}  // namespace furca::explore
