#include "model/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "expr/spelling.hpp"
#include "model/clock.hpp"
#include "model/events.hpp"
#include "model/formulas.hpp"
#include "model/lookup.hpp"
#include "model/measures.hpp"
#include "model/nonnegative.hpp"
#include "model/observables.hpp"
#include "model/ranges.hpp"
#include "model/space.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

using expr::quote;

void set_values(Definition& model, const std::map<std::string, double>& values) {
  if (values.empty()) return;
  const auto is_time = [&](const auto& entry) {
    return means(model, entry.first, model.time_name);
  };
  if (model.use_of_time && std::any_of(values.begin(), values.end(), is_time))
    make_time_a_parameter(model);
  std::set<std::string> done;
  for (const auto& [name, value] : values) {
    std::string declared;
    if (const auto k = find_parameter(model, name)) {
      declared = model.parameters[*k].name;
      model.parameters[*k] = {declared, value};
    } else if (const auto i = find_variable(model, name)) {
      Variable& variable = model.variables[*i];
      declared = variable.name;
      variable.initial = value;
      variable.initial_formula = expr::no_node;
      variable.initial_text.clear();
    } else {
      refuse_name(model, "set", name, Sought::parameter_or_variable);
    }
    if (!std::isfinite(value)) {
      throw InputError(
          fmt::format("cannot set {} to {}: the value must be finite", quote(name), value));
    }
    if (!done.insert(declared).second)
      throw InputError(fmt::format("{} is set twice, in different cases", quote(declared)));
  }
  evaluate_formulas(model);
}

/// The name of an array stands for all its elements, but those that have values of their own.
std::map<std::string, double> for_each_element(const Definition& model,
                                               const std::map<std::string, double>& values) {
  std::map<std::string, double> all = values;
  const auto spread = [&](const std::string& name) {
    const std::size_t open = name.find('[');
    const auto whole = open == std::string::npos ? values.end() : values.find(name.substr(0, open));
    if (whole == values.end()) return;
    all.erase(whole->first);
    all.emplace(name, whole->second);
  };
  for (const Parameter& parameter : model.parameters) spread(parameter.name);
  for (const Variable& variable : model.variables) spread(variable.name);
  return all;
}

void set_sides(Definition& model, const std::map<std::string, Range>& sides) {
  for (const auto& [name, side] : sides) {
    const auto i = find_variable(model, name);
    if (!i) refuse_name(model, "bound", name, Sought::variable);
    if (const auto fault = fault_of(side, true))
      throw InputError(fmt::format("for {}, the domain {}", quote(name), *fault));
    model.variables[*i].domain = side;
    model.variables[*i].is_nonnegative = false;
  }
}

/// Drops the assignments to a variable, and the events that did nothing else.
void drop_resets(Definition& model, std::size_t variable) {
  const expr::NodeId symbol = model.graph.symbol(static_cast<std::ptrdiff_t>(variable));
  const auto sets_it = [=](const Assignment& assignment) { return assignment.target == symbol; };
  for (Event& event : std::exchange(model.events, {})) {
    if (std::erase_if(event.assignments, sets_it) == 0 || !event.assignments.empty())
      model.events.push_back(std::move(event));
  }
}

void freeze_at_start(Definition& model, const std::vector<std::string>& names) {
  const std::size_t declared_parameters = model.parameters.size();
  for (const std::string& name : names) {
    const auto k = find_parameter(model, name);
    if (k && *k >= declared_parameters) continue;  // it was named twice
    const auto i = find_variable(model, name);
    if (!i) refuse_name(model, "freeze", name, Sought::variable);
    const std::optional<double> initial = model.variables[*i].initial;
    if (!initial) {
      throw InputError(fmt::format("cannot freeze {}: it has no initial value; add --set {}=VALUE",
                                   quote(name), name));
    }
    drop_resets(model, *i);
    freeze_variable(model, *i, *initial);
    forget_unused_time(model);
  }
}

void put_on_grid(Definition& model, const Options& options) {
  for (const std::string& name : options.frozen) {
    if (std::ranges::count(model.space->profiles, name) > 0)
      throw InputError(fmt::format("cannot freeze {}: it is a profile", quote(name)));
  }
  const int degree = std::max(model.grid_degree, grid_degrees[0]);
  Definition placed = model.space->on_grid(degree, options);
  placed.grid_degree = degree;
  placed.second = model.second;
  model = std::move(placed);
}

void bound_at_zero(Definition& model, const Options& options) {
  const auto is_bounded = [](const Variable& variable) {
    return std::isfinite(variable.domain.low) || std::isfinite(variable.domain.high);
  };
  const bool is_for_all = model.is_nonnegative || options.nonnegative;
  std::vector<bool> is_wanted;
  for (const Variable& variable : model.variables)
    is_wanted.push_back(is_for_all || variable.is_nonnegative);
  if (std::ranges::count(is_wanted, true) == 0) return;
  model.is_nonnegative = is_for_all && options.domain.empty() &&
                         std::none_of(model.variables.begin(), model.variables.end(), is_bounded);
  if (!model.is_map) is_wanted = nonnegative_among(model, is_wanted);
  for (std::size_t i = 0; i < is_wanted.size() && model.is_map; ++i)
    is_wanted[i] = is_wanted[i] && model.variables[i].initial.value_or(0) >= 0;
  for (const auto& side : options.domain) {
    if (const auto i = find_variable(model, side.first)) is_wanted[*i] = false;
  }
  for (std::size_t i = 0; i < is_wanted.size(); ++i) {
    double& low = model.variables[i].domain.low;
    if (is_wanted[i]) low = std::max(low, 0.0);
  }
}

}  // namespace

void require_equations(const Definition& model) {
  if (std::ranges::all_of(model.variables, &Variable::is_algebraic))
    model.refuse("the model has no differential equation to analyse");
}

void adapt(Definition& model, const Options& options) {
  std::map<std::string, double> values;
  std::map<std::string, double> sizes;
  for (const auto& entry : options.values)
    (model.sizes.contains(entry.first) ? sizes : values).insert(entry);
  if (!sizes.empty()) model = model.resized(sizes);
  if (model.space) {
    put_on_grid(model, options);
  } else {
    add_observables(model, options.observables);
    add_measures(model, options.measures);
  }
  set_values(model, for_each_element(model, values));
  if (options.ignore_events) {
    model.events.clear();
    forget_unused_time(model);
  }
  if (!model.space) set_sides(model, options.domain);
  freeze_at_start(model, options.frozen);
}

void settle(Definition& model, const Options& options) {
  expand_formulas(model);
  bound_at_zero(model, options);
}

void require_analysable(Definition& model, std::vector<std::string>& warnings) {
  if (const auto obstacle = obstacle_to_analysis(model)) throw InputError(*obstacle);
  drop_timed_observables(model, warnings);
}

}  // namespace furca::model
