#include "model/periods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "expr/builtins.hpp"
#include "expr/spelling.hpp"
#include "model/clock.hpp"
#include "model/delays.hpp"
#include "model/joint_shifts.hpp"
#include "model/shift.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

// A period is two half turns, or more where a floor has an argument that is not linear.
constexpr std::array half_turn_counts{2, 4, 6, 8, 12};
// Each variable costs a pass over the whole model.
constexpr std::size_t most_examined_variables = 256;

/// A model's expressions: those that must repeat, and the new values of its variables, which may
/// gain whole turns.
struct Expressions {
  std::vector<NodeId> plain;
  std::vector<NodeId> images;
  std::vector<std::size_t> targets;  ///< the symbol that each image is for
};

Expressions expressions_to_repeat(const Definition& model) {
  Expressions all;
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    (model.is_map ? all.images : all.plain).push_back(model.variables[i].rate);
    if (model.is_map) all.targets.push_back(i);
  }
  for (const Event& event : model.events) {
    all.plain.push_back(event.condition);
    for (const Assignment& assignment : event.assignments) {
      all.images.push_back(assignment.value);
      all.targets.push_back(static_cast<std::size_t>(model.graph[assignment.target].value));
    }
  }
  return all;
}

std::vector<NodeId> all_of(const Expressions& expressions) {
  std::vector<NodeId> roots = expressions.plain;
  roots.insert(roots.end(), expressions.images.begin(), expressions.images.end());
  return roots;
}

bool are_zero(const std::vector<double>& changes) {
  return std::ranges::all_of(changes, [](double change) { return change == 0; });
}

/// The least number of `half` turns after which `plain` repeats.
std::optional<int> half_turns_in_period(const ShiftEvaluator& evaluator,
                                        const std::vector<NodeId>& plain, std::ptrdiff_t symbol,
                                        double half) {
  for (const int count : half_turn_counts) {
    if (!are_zero(evaluator.changes(plain, symbol, count * half))) continue;
    for (int part = 1; part < count; ++part) {
      if (count % part == 0 && evaluator.repeats_after(plain, symbol, part * half, count * half))
        return part;
    }
    return count;
  }
  return std::nullopt;
}

/// `mod(inner, modulus)`.
struct Remainder {
  NodeId inner = expr::no_node;
  double modulus = 0;
};

std::optional<Remainder> as_remainder(Definition& model, const ShiftEvaluator& evaluator,
                                      NodeId root) {
  const expr::Node node = model.graph[root];
  if (node.op != expr::Op::subtract) return std::nullopt;
  const expr::Node whole = model.graph[node.operands[1]];
  std::vector<NodeId> factors{model.graph.constant(1)};
  if (whole.op == expr::Op::multiply) factors = {whole.operands[0], whole.operands[1]};
  for (const NodeId factor : factors) {
    const std::array arguments{node.operands[0], factor};
    const double modulus = evaluator.fixed_value(factor).value_or(0);
    if (modulus > 0 && expr::find_builtin("mod")->build(model.graph, arguments) == root)
      return Remainder{node.operands[0], modulus};
  }
  return std::nullopt;
}

/// The period that variable `i` would have as an angle; 0 if there is none.
double period_to_try(ShiftEvaluator& evaluator, const Expressions& expressions, std::size_t i) {
  const auto symbol = static_cast<std::ptrdiff_t>(i);
  const auto half = evaluator.half_turn(all_of(expressions), symbol);
  if (!half || !evaluator.fixed_value(half->formula)) return 0;
  if (!expressions.images.empty()) {
    const bool has_image =
        std::ranges::any_of(evaluator.changes(expressions.images, symbol, half->value),
                            [](double change) { return std::isnan(change); });
    if (has_image) return 2 * half->value;
  }
  return half_turns_in_period(evaluator, expressions.plain, symbol, half->value).value_or(0) *
         half->value;
}

/// Whether a turn of variable `i` changes the plain expressions not at all, and the new values only
/// by turns of their own. In a map it must change its own, or the turns would not be alike.
bool repeats_in(const Definition& model, const ShiftEvaluator& evaluator,
                const Expressions& expressions, const std::vector<double>& periods, std::size_t i) {
  const auto symbol = static_cast<std::ptrdiff_t>(i);
  const std::vector<double> changes = evaluator.changes(expressions.images, symbol, periods[i]);
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const std::size_t target = expressions.targets[k];
    const double period = target < periods.size() ? periods[target] : 0;
    if (changes[k] != 0 && !(period > 0 && is_multiple(changes[k], period))) return false;
  }
  const auto divides = [&](int turns) {
    return are_zero(evaluator.changes(expressions.plain, symbol, turns * periods[i]));
  };
  const bool goes_round =
      !model.is_map || std::ranges::any_of(changes, [](double change) { return change != 0; });
  return goes_round && std::ranges::any_of(half_turn_counts, divides);
}

/// Radians and degrees are given about 0, and hours or shares of a cycle from 0.
double turn_start_of(const Variable& variable, bool is_remainder) {
  if (std::isfinite(variable.domain.low)) return variable.domain.low;
  const double initial = variable.initial.value_or(0);
  const bool is_geometric =
      is_multiple(variable.period, std::numbers::pi) || is_multiple(variable.period, 180);
  const bool is_centred = initial < 0 || (is_geometric && initial <= variable.period / 2);
  return is_centred && !is_remainder ? -variable.period / 2 : 0;
}

void check_declared(const Definition& model, const ShiftEvaluator& evaluator,
                    const Expressions& expressions, std::size_t i) {
  const Variable& variable = model.variables[i];
  if (evaluator.repeats_after(expressions.plain, static_cast<std::ptrdiff_t>(i), variable.period,
                              variable.period))
    return;
  model.refuse(fmt::format(
      "the equations do not repeat when the angle {} grows by {}; give its exact period, "
      "such as 2*pi",
      expr::quote(variable.name), variable.period));
}

bool has_waves(const expr::Graph& graph) {
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (graph[id].op >= expr::Op::sin && graph[id].op <= expr::Op::tan) return true;
  }
  return false;
}

void find_carriers(Definition& model) {
  for (const Conservation& shift : joint_shifts_of(model)) {
    Definition carried = model;
    carry(carried, shift);
    ShiftEvaluator evaluator(carried);
    if (period_to_try(evaluator, expressions_to_repeat(carried), shift.dependent) > 0)
      model = std::move(carried);
  }
}

/// A whole turn shifts the past too. But a joint shift that goes on in time is felt.
std::vector<std::string> angles_with_delays(Definition& model) {
  Definition steady = model;
  remove_delays(steady);
  std::vector<std::string> bounded = find_angles(steady, /*allows_carriers=*/false);
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    model.variables[i].period = steady.variables[i].period;
    model.variables[i].turn_start = steady.variables[i].turn_start;
    model.variables[i].domain = steady.variables[i].domain;
  }
  return bounded;
}

}  // namespace

std::vector<std::string> find_angles(Definition& model, bool allows_carriers) {
  if (has_delays(model)) return angles_with_delays(model);
  const std::size_t count = model.variables.size();
  const bool is_examined = has_waves(model.graph) && count <= most_examined_variables;
  if (is_examined && allows_carriers) find_carriers(model);
  ShiftEvaluator evaluator(model);
  Expressions expressions = expressions_to_repeat(model);
  std::vector<double> periods(count);
  std::vector<bool> is_remainder(count);
  for (std::size_t i = 0; i < count && model.is_map; ++i) {
    const auto remainder = as_remainder(model, evaluator, expressions.images[i]);
    if (!remainder) continue;
    expressions.images[i] = remainder->inner;
    periods[i] = remainder->modulus;
    is_remainder[i] = true;
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (model.variables[i].period > 0) {
      check_declared(model, evaluator, expressions, i);
      periods[i] = model.variables[i].period;
    } else if (periods[i] == 0 && is_examined) {
      periods[i] = period_to_try(evaluator, expressions, i);
    }
  }
  std::vector<std::string> bounded;
  for (std::size_t i = 0; i < count;) {
    const Variable& variable = model.variables[i];
    const double room = variable.domain.high - variable.domain.low;
    // A remainder's own range bounds nothing.
    const bool is_bounded = std::isfinite(room) && !(is_remainder[i] && room >= periods[i]);
    const bool is_open = periods[i] > 0 && variable.period == 0;
    const bool repeats = is_open && repeats_in(model, evaluator, expressions, periods, i);
    // The domain of an algebraic variable chooses among the solutions.
    if (repeats && is_bounded && !variable.is_algebraic) bounded.push_back(variable.name);
    if (!is_open || (repeats && !is_bounded)) {
      ++i;
    } else {
      // The others may have relied on it.
      periods[std::exchange(i, 0)] = 0;
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (periods[i] == 0) continue;
    Variable& variable = model.variables[i];
    variable.period = periods[i];
    variable.turn_start = turn_start_of(variable, is_remainder[i]);
    variable.domain = Variable{}.domain;
    if (model.is_map) variable.rate = expressions.images[i];
  }
  return bounded;
}

std::optional<NodeId> forcing_period(Definition& model) {
  if (model.is_map) return std::nullopt;
  ShiftEvaluator evaluator(model);
  const std::vector<NodeId> roots = all_of(expressions_to_repeat(model));
  const auto time = std::ssize(model.variables) + std::ssize(model.parameters);
  const auto half = evaluator.half_turn(roots, time);
  const auto count =
      half ? half_turns_in_period(evaluator, roots, time, half->value) : std::nullopt;
  if (!half || !count) return std::nullopt;
  return model.graph.multiply(model.graph.constant(*count), half->formula);
}

bool has_period(Definition& model, NodeId root, NodeId period) {
  const ShiftEvaluator evaluator(model);
  const auto time = std::ssize(model.variables) + std::ssize(model.parameters);
  return half_turns_in_period(evaluator, {root}, time, evaluator.general_value(period)) == 1;
}

void add_phase(Definition& model) {
  if (!model.use_of_time) return;
  const auto period = forcing_period(model);
  if (!period) throw InputError(complaint_about_time(model));
  expr::Graph& graph = model.graph;
  // The period changes sign with a frequency, and the phase then runs backwards.
  const std::size_t time = model.variables.size() + model.parameters.size();
  std::vector<NodeId> symbols(time, expr::no_node);
  symbols.push_back(graph.multiply(*period, graph.symbol(static_cast<std::ptrdiff_t>(time))));
  replace_symbols(model, symbols);
  const std::array phase{Variable{.name = model.time_name,
                                  .rate = graph.divide(graph.constant(1), *period),
                                  .initial = 0,
                                  .period = 1}};
  append_variables(model, phase, std::array{time});
  model.use_of_time.reset();
  model.has_phase = true;
}

}  // namespace furca::model
