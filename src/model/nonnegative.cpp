#include "model/nonnegative.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "expr/bounds.hpp"
#include "expr/rewrite.hpp"
#include "linalg/algebra.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/delays.hpp"
#include "model/events.hpp"
#include "model/invariant_region.hpp"
#include "model/parameters.hpp"

namespace furca::model {
namespace {

using expr::NodeId;
using ParameterValues = std::vector<double>;

// A range often ends at a pole, such as a time constant of 0.
constexpr double range_inset = 1e-9;
constexpr std::array tried_shares{range_inset, 0.5, 1 - range_inset};

/// A variable that starts at 0 gets the geometric mean of the others.
std::vector<double> typical_sizes(const std::vector<double>& start) {
  double logarithms = 0;
  int count = 0;
  for (const double value : start) {
    if (value == 0) continue;
    logarithms += std::log(std::abs(value));
    ++count;
  }
  const double mean = std::exp(logarithms / std::max(count, 1));
  std::vector<double> sizes;
  sizes.reserve(start.size());
  for (const double value : start) sizes.push_back(value == 0 ? mean : std::abs(value));
  return sizes;
}

/// The side of `form` that holds `start`. From its boundary, the side that a remainder would mean:
/// that of the origin, or else of the one term that has its own sign.
expr::Affine side_holding(const expr::Affine& form, const std::vector<double>& start) {
  double sign = form.at(start);
  if (sign == 0) sign = form.offset;
  if (sign == 0) {
    const auto is_added = [](const auto& term) { return term.second > 0; };
    sign = std::count_if(form.weights.begin(), form.weights.end(), is_added) == 1 ? 1 : -1;
  }
  return form.times(sign > 0 ? 1 : -1);
}

/// Whether `start` lies on the plane of `form`, and no trajectory crosses that either way, as on
/// the diagonal of a symmetric model. Both of its sides are then as near to the start.
bool parts_equals(const expr::Graph& graph, const std::vector<NodeId>& rates,
                  const expr::Affine& form, const std::vector<double>& start) {
  if (form.offset != 0 || form.weights.size() < 2 || form.at(start) != 0) return false;
  const auto flows_along = [&](const std::vector<double>& state) {
    double across = 0;
    double size = 0;
    for (const auto& [i, weight] : form.weights) {
      const double term = weight * expr::evaluate(graph, rates[i], state);
      across += term;
      size += std::abs(term);
    }
    return std::abs(across) <= accumulated_rounding * size;
  };
  Pseudorandom random;
  std::vector<double> state = typical_sizes(start);
  for (double& value : state) value *= random.between(0.5, 1);
  // The plane of a conserved total is never left.
  if (flows_along(state)) return false;
  const auto [i, weight] = *form.weights.begin();
  state[i] -= form.at(state) / weight;
  return flows_along(state);
}

/// Whether the form of the rates shows that the flow crosses no asked side of the box that
/// `candidates` bound. That is so for most kinetic laws, and takes no samples.
bool is_plainly_invariant(const expr::Graph& graph, const std::vector<NodeId>& rates,
                          const std::vector<HalfSpace>& candidates) {
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  std::vector<expr::Bounds> box(rates.size(), {-unbounded, unbounded});
  for (const HalfSpace& side : candidates) {
    const auto [i, weight] = *side.form.weights.begin();
    if (weight > 0) box[i].low = std::max(box[i].low, -side.form.offset);
    if (weight < 0) box[i].high = side.form.offset;
  }
  return std::ranges::all_of(candidates, [&](const HalfSpace& side) {
    if (side.role != HalfSpace::Role::asked) return true;
    const auto i = side.form.weights.begin()->first;
    const double high = std::exchange(box[i].high, 0);
    const auto rate = expr::bounds_of(graph, rates[i], box);
    box[i].high = high;
    return rate && rate->low >= 0;
  });
}

/// Which of the `eligible` variables the flow keeps at 0 or above.
std::vector<bool> nonnegative_at(const Definition& model, const ParameterValues& parameters,
                                 const std::vector<bool>& eligible) {
  using enum HalfSpace::Role;
  const std::size_t count = model.variables.size();
  expr::Graph graph;
  // Time is one more coordinate.
  std::vector<NodeId> symbols(count, expr::no_node);
  for (const double value : parameters) symbols.push_back(graph.constant(value));
  symbols.push_back(graph.symbol(std::ssize(model.variables)));
  std::vector<NodeId> roots;
  for (const Variable& variable : model.variables) roots.push_back(variable.rate);
  for (const Variable& variable : model.variables) {
    if (variable.initial_formula != expr::no_node) roots.push_back(variable.initial_formula);
  }
  std::vector<NodeId> rates = expr::substitute(model.graph, roots, graph, symbols);

  std::vector<double> start;
  std::vector<HalfSpace> candidates;
  std::vector<std::pair<std::size_t, std::size_t>> questions;  // a variable, and its candidate
  std::size_t next_formula = count;
  for (std::size_t i = 0; i < count; ++i) {
    const Variable& variable = model.variables[i];
    double initial = variable.initial.value_or(0);
    if (variable.initial_formula != expr::no_node)
      initial = graph.constant_value(rates[next_formula++]).value_or(initial);
    const auto [low, high] = variable.domain;
    start.push_back(std::clamp(std::isfinite(initial) ? initial : 0, low, high));
    if (std::isfinite(low)) candidates.push_back({{-low, {{i, 1.0}}}, given});
    if (std::isfinite(high)) candidates.push_back({{high, {{i, -1.0}}}, given});
    if (!eligible[i] || !(initial >= 0) || high <= 0) continue;
    questions.emplace_back(i, candidates.size());
    candidates.push_back({{0, {{i, 1.0}}}, low >= 0 ? given : asked});
  }
  rates.resize(count);
  rates.push_back(graph.constant(1));
  start.push_back(0);
  candidates.push_back({{0, {{count, 1.0}}}, given});
  std::vector<bool> kept(candidates.size(), true);
  if (!is_plainly_invariant(graph, rates, candidates)) {
    // Those of a grid are its many derivatives, which bound nothing.
    const auto factors =
        model.space ? std::vector<expr::Affine>() : expr::affine_factors(graph, rates);
    for (const expr::Affine& factor : factors) {
      if (!parts_equals(graph, rates, factor, start))
        candidates.push_back({side_holding(factor, start), helping});
    }
    kept = invariant_half_spaces(graph, rates, candidates, start, typical_sizes(start));
  }
  std::vector<bool> result(count);
  for (const auto& [variable, candidate] : questions) result[variable] = kept[candidate];
  return result;
}

/// Takes out of `kept` each variable whose new value in an event does not show by its form that it
/// is not negative. Returns whether there was one.
bool drop_negative_resets(const Definition& model, const ParameterValues& parameters,
                          std::vector<bool>& kept) {
  std::vector<expr::Bounds> box;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const auto [low, high] = model.variables[i].domain;
    box.push_back({kept[i] ? std::max(low, 0.0) : low, high});
  }
  for (const double value : parameters) box.push_back({value, value});
  box.push_back({0, std::numeric_limits<double>::infinity()});  // time
  bool has_dropped = false;
  for (const Event& event : model.events) {
    for (const Assignment& assignment : event.assignments) {
      const auto target = static_cast<std::size_t>(model.graph[assignment.target].value);
      if (target >= kept.size() || !kept[target]) continue;
      const auto value = expr::bounds_of(model.graph, assignment.value, box);
      if (value && value->low >= 0) continue;
      kept[target] = false;
      has_dropped = true;
    }
  }
  return has_dropped;
}

std::vector<bool> nonnegative_without_delays(const Definition& model,
                                             const std::vector<bool>& eligible) {
  std::vector<bool> result = eligible;
  for (const ParameterValues& parameters : parameters_across(model, tried_shares)) {
    if (std::find(result.begin(), result.end(), true) == result.end()) break;
    std::vector<bool> here = nonnegative_at(model, parameters, eligible);
    while (drop_negative_resets(model, parameters, here))
      here = nonnegative_at(model, parameters, here);
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = result[i] && here[i];
  }
  return result;
}

/// On a face the lags range freely over the region, so each guess of that is tried until it holds.
std::vector<bool> nonnegative_with_delays(Definition model, std::vector<bool> kept) {
  const std::size_t count = kept.size();
  const std::vector<Lag> lags = unfold(model);
  for (std::vector<bool> earlier; kept != earlier;) {
    earlier = kept;
    for (std::size_t k = 0; k < lags.size(); ++k) {
      const double low = model.variables[lags[k].component].domain.low;
      model.variables[count + k].domain.low = kept[lags[k].component] ? std::max(low, 0.0) : low;
    }
    kept.resize(count + lags.size());
    kept = nonnegative_without_delays(model, kept);
    kept.resize(count);
  }
  return kept;
}

/// Events may set only variables.
std::vector<bool> nonnegative_in_state(const Definition& model, const std::vector<bool>& eligible) {
  return has_delays(model) ? nonnegative_with_delays(model, eligible)
                           : nonnegative_without_delays(model, eligible);
}

}  // namespace

std::vector<bool> nonnegative_variables(const Definition& model, NegativeBounds bounds) {
  std::vector<bool> eligible;
  for (const Variable& variable : model.variables) {
    const double low = variable.domain.low;
    eligible.push_back(bounds == NegativeBounds::ignored || low >= 0 || std::isinf(low));
  }
  return nonnegative_among(model, eligible);
}

std::vector<bool> nonnegative_among(const Definition& model, const std::vector<bool>& eligible) {
  if (model.events.empty()) return nonnegative_in_state(model, eligible);
  // A parameter that an event sets does not keep its value.
  Definition whole = model;
  make_targets_variables(whole);
  std::vector<bool> result = eligible;
  result.resize(whole.variables.size(), true);
  result = nonnegative_in_state(whole, result);
  result.resize(eligible.size());
  return result;
}

}  // namespace furca::model
