#include "model/configure.hpp"

#include <fmt/format.h>

#include <string_view>

#include "furca/errors.hpp"
#include "model/algebraic.hpp"
#include "model/delays.hpp"
#include "model/formulas.hpp"
#include "model/grid_totals.hpp"
#include "model/idle.hpp"
#include "model/values.hpp"

namespace furca::model {
namespace {

constexpr Range tolerances{1e-15, 0.1};
constexpr Range efforts{0.01, 1000};
constexpr int most_threads = 1024;
constexpr int most_doublings = 30;

template <class Number>
void check_between(std::string_view what, Number value, Number low, Number high) {
  if (value >= low && value <= high) return;
  throw InputError(fmt::format("{} must be from {} to {}, not {}", what, low, high, value));
}

}  // namespace

Definition configure(const Definition& definition, const Options& options,
                     std::vector<std::string>& warnings, std::vector<std::string>* notes) {
  check_between("the tolerance", options.tolerance, tolerances.low, tolerances.high);
  check_between("the effort", options.effort, efforts.low, efforts.high);
  check_between("the number of threads", options.threads, 0, most_threads);
  check_between("the number of period doublings", options.max_doublings, 0, most_doublings);

  Definition model = definition;
  warnings.insert(warnings.end(), model.warnings.begin(), model.warnings.end());
  adapt(model, options);
  require_equations(model);
  choose_variations(model, options, warnings);
  require_plain_delays(model, Tried::at_own_values);
  if (model.space) find_totals_in_space(model, options);
  resolve_algebraic(model, AlgebraicUse::diagram);
  require_values(model);
  if (has_delays(model)) model.history = history_of(model);
  const bool wants_nonnegative = model.is_nonnegative || options.nonnegative;
  settle(model, options);
  for (const Variable& variable : model.variables) {
    if (!wants_nonnegative || !variable.is_algebraic || variable.profile ||
        variable.domain.low >= 0)
      continue;
    (notes != nullptr ? *notes : warnings)
        .push_back(
            fmt::format("`nonnegative` does not bound the algebraic variable {0}, so solutions at "
                        "which it is negative count too; --domain {0}=0:inf leaves them out",
                        variable.name));
  }
  require_plain_delays(model, Tried::over_ranges);
  require_analysable_delays(model);
  require_analysable(model, notes != nullptr ? *notes : warnings);
  for (std::string& warning : idle_variations(model)) warnings.push_back(std::move(warning));
  return model;
}

Definition at_own_values(Definition definition, const Options& options) {
  if (definition.space) {
    definition.refuse("a model with space has no portraits, basins or phase responses");
  }
  adapt(definition, options);
  require_plain_delays(definition, Tried::at_own_values);
  require_equations(definition);
  resolve_algebraic(definition, AlgebraicUse::picture);
  if (definition.relaxation) {
    definition.refuse(
        "portraits, basins and phase responses need algebraic equations that are "
        "linear in their variables, and no `domain` for those");
  }
  require_values(definition);
  settle(definition, options);
  require_analysable(definition, definition.warnings);
  return definition;
}

}  // namespace furca::model
