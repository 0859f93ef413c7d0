#include "explore/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "explore/limits.hpp"
#include "linalg/pseudorandom.hpp"
#include "linalg/sparse.hpp"
#include "model/evaluator.hpp"
#include "model/events.hpp"
#include "model/measures.hpp"
#include "model/periods.hpp"
#include "model/totals.hpp"

namespace furca::explore {
namespace {

// A Jacobian is regular if its condition number is below this at one of a few general states. That
// of a singular one is about 1 / epsilon.
constexpr double largest_condition = 1e11;
constexpr int regularity_attempts = 3;

/// Near `initial`, or else inside the domain.
double general_value(const model::Variable& variable, Pseudorandom& random) {
  const auto [low, high] = variable.domain;
  if (std::isfinite(high - low)) return random.between(low, high);
  const double guess = variable.initial.value_or(0);
  return (guess != 0 ? guess : 1) * random.between(0.5, 1);
}

bool has_regular_jacobian(const model::System& system, Range range) {
  const Index n = system.dimension();
  const model::Field field(system, model::Chart(n));
  model::FieldEvaluator evaluator(field);
  linalg::SparseSolver<double> solver(n, field.sparsity().with_diagonal());
  Pseudorandom random;
  for (int attempt = 0; attempt < regularity_attempts; ++attempt) {
    const Vector state =
        Vector::NullaryExpr(n, [&](Index i) { return general_value(system.variable(i), random); });
    evaluator.set_parameters(
        Vector::Constant(system.parameter_count(), random.between(range.low, range.high)));
    evaluator.choose_modes(state);
    if (!evaluator.linearise(state)) continue;
    Vector values = Vector::Zero(evaluator.entries().size() + n);
    values.head(evaluator.entries().size()) = evaluator.scaled_entries(state.cwiseAbs());
    Vector response = Vector::NullaryExpr(n, [&] { return random.between(-1, 1); });
    if (!solver.factor(values)) continue;
    solver.solve(response.data());
    if (response.lpNorm<Eigen::Infinity>() * values.lpNorm<Eigen::Infinity>() < largest_condition)
      return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<model::System> make_system(const model::Definition& definition,
                                           std::span<const Index> varied,
                                           const model::Reduction& reduction) {
  const Index n = std::ssize(definition.variables);
  // The totals of a grid are known, and need not make its Jacobian singular.
  if (n >= linalg::sparse_dimension && !definition.space) {
    auto system = std::make_unique<model::System>(
        definition, varied,
        model::Reduction{false, false, reduction.sizes, reduction.is_nonnegative,
                         reduction.is_mirrored});
    if (system->surface_count() * n > limits::surfaces_times_variables) {
      throw Error(fmt::format(
          "{}: {} switching surfaces in {} variables are too many; their product may be {} at most",
          definition.source, system->surface_count(), n, limits::surfaces_times_variables));
    }
    if (has_regular_jacobian(*system, definition.varied().range)) return system;
    const auto candidates = model::candidates_for_totals(
        definition,
        {system->graph(), system->rates(), system->parameter_count(), system->surface_count()});
    if (std::ssize(candidates) > limits::conserving_dimension) {
      throw Error(fmt::format(
          "{}: the Jacobian is singular, and conserved totals are found only in models of up to {} "
          "variables; use each total to remove a variable",
          definition.source, limits::conserving_dimension));
    }
  }
  return std::make_unique<model::System>(definition, varied, reduction);
}

void prepare(model::Definition& definition, const Options& options, Diagnostics& diagnostics) {
  model::make_targets_variables(definition);
  for (const std::string& name : model::find_angles(definition)) {
    if (!options.cycles) break;
    diagnostics.warn(
        DoubtKind::attractor, {},
        fmt::format("{} is an angle that its `domain` keeps from going round, so orbits that do "
                    "are not found; remove that, or declare it under `angles`",
                    name));
  }
  model::add_phase(definition);
  model::require_measurable(definition);
  if (definition.has_phase && !options.cycles)
    throw InputError(definition.source +
                     ": a forced model has only cycles, so they cannot be left out");
  model::derive_jumps(definition);

  if (!definition.second) return;
  Range& range = definition.second->range;
  const model::Parameter& second = definition.parameters[definition.second->parameter];
  if (second.value >= range.low && second.value <= range.high) return;
  range = {std::min(range.low, second.value), std::max(range.high, second.value)};
  diagnostics.warn(
      DoubtKind::accuracy, {},
      fmt::format("the range of {} is widened to hold its value, {:g}, at which the curves start",
                  second.name, second.value));
}

}  // namespace furca::explore
