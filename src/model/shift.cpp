#include "model/shift.hpp"

#include <algorithm>
#include <numbers>
#include <set>

#include "expr/comparisons.hpp"
#include "expr/derivative.hpp"
#include "expr/lookout.hpp"
#include "expr/operations.hpp"
#include "expr/program.hpp"
#include "expr/rewrite.hpp"
#include "linalg/algebra.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/parameters.hpp"

namespace furca::model {
namespace {

// As a share of a shift: what some dozens of operations leave of one that cancels.
constexpr double shift_rounding = 1e-12;
constexpr int most_common_multiples = 1000;
// A pulse may be short, so a period is sampled finely, as far as so many operations allow.
constexpr std::ptrdiff_t most_period_samples = 4096;
constexpr std::ptrdiff_t fewest_period_samples = 16;
constexpr std::ptrdiff_t period_sampling_work = 200'000;
constexpr int most_stretches = 256;
// As a share of how much an expression varies.
constexpr double largest_residue = 1e-9;

/// What a shift does to a node.
struct Shifted {
  double change = 0;
  double constant = not_a_number;  ///< its value, if it depends only on parameters
};

struct Softened {
  expr::NodeId id = expr::no_node;
  bool is_free = false;  ///< whether it depends on a symbol that is neither shifted nor fixed
};

double sum_of_changes(double a, double b) {
  return std::abs(a + b) <= shift_rounding * std::abs(a) ? 0 : a + b;
}

double change_of(expr::Op op, const std::array<Shifted, 3>& operands) {
  using enum expr::Op;
  const auto& [a, b, c] = operands;
  if (a.change == 0 && b.change == 0 && c.change == 0) return 0;
  const double none = not_a_number;
  switch (op) {
    case add: return sum_of_changes(a.change, b.change);
    case subtract: return sum_of_changes(a.change, -b.change);
    case negate: return -a.change;
    case multiply: return a.change == 0 ? a.constant * b.change : a.change * b.constant;
    case divide: return b.change == 0 ? a.change / b.constant : none;
    case sin:
    case cos:
    case tan: return is_multiple(a.change, 2 * std::numbers::pi) ? 0 : none;
    case floor: return is_multiple(a.change, 1) ? std::round(a.change) : none;
    case select: return a.change == 0 && sum_of_changes(b.change, -c.change) == 0 ? b.change : none;
    default: return none;
  }
}

/// Infinite if there is none.
double common_multiple(double a, double b) {
  for (int k = 1; k <= most_common_multiples; ++k) {
    if (is_multiple(k * std::max(a, b), std::min(a, b))) return k * std::max(a, b);
  }
  return infinity;
}

}  // namespace

bool is_multiple(double value, double unit) {
  return std::abs(std::remainder(value, unit)) <= shift_rounding * std::abs(value);
}

ShiftEvaluator::ShiftEvaluator(Definition& model, bool varies) : model_(&model) {
  Pseudorandom random;
  for (const Variable& variable : model.variables) {
    const auto [low, high] = variable.domain;
    const double guess = variable.initial.value_or(0);
    symbols_.push_back(std::isfinite(high - low)
                           ? random.between(low, high)
                           : (guess != 0 ? guess : 1) * random.between(0.5, 1));
  }
  std::ranges::copy(varies ? general_parameters(model, random) : own_parameters(model),
                    std::back_inserter(symbols_));
  symbols_.push_back(random.next());
}

bool ShiftEvaluator::is_parameter(std::ptrdiff_t symbol) const {
  return symbol >= std::ssize(model_->variables) && symbol + 1 < std::ssize(symbols_);
}

double ShiftEvaluator::general_value(expr::NodeId formula) const {
  return expr::evaluate(model_->graph, formula, symbols_);
}

bool ShiftEvaluator::is_fixed(std::ptrdiff_t symbol) const {
  const auto is_it = [&](const std::optional<Variation>& varied) {
    return varied && varied->parameter == symbol - std::ssize(model_->variables);
  };
  return is_parameter(symbol) && !is_it(model_->continuation) && !is_it(model_->second);
}

std::optional<double> ShiftEvaluator::fixed_value(expr::NodeId formula) const {
  for (const std::ptrdiff_t symbol : expr::symbols_in(model_->graph, formula)) {
    if (!is_fixed(symbol)) return std::nullopt;
  }
  return general_value(formula);
}

std::optional<ShiftEvaluator::HalfTurn> ShiftEvaluator::half_turn(
    std::span<const expr::NodeId> roots, std::ptrdiff_t symbol) {
  expr::Graph& graph = model_->graph;
  std::vector<expr::NodeId> arguments;
  for (const expr::NodeId id : graph.reachable(roots)) {
    const expr::Node node = graph[id];
    if (node.op == expr::Op::sin || node.op == expr::Op::cos || node.op == expr::Op::tan)
      arguments.push_back(node.operands[0]);
  }
  if (arguments.empty()) return std::nullopt;
  std::vector<expr::NodeId> direction(static_cast<std::size_t>(symbol), expr::no_node);
  direction.push_back(graph.constant(1));
  const std::vector<expr::NodeId> slopes =
      expr::directional_derivative(graph, arguments, direction);
  std::set<expr::NodeId> seen;
  std::optional<HalfTurn> found;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    const expr::NodeId slope = slopes[k];
    // An argument that repeats by itself, as in mod(mod(t, 24), 10), sets no period.
    if (seen.contains(slope) ||
        (found && changes({&arguments[k], 1}, symbol, 2 * found->value)[0] == 0))
      continue;
    seen.insert(slope);
    const auto used = expr::symbols_in(graph, slope);
    if (!std::ranges::all_of(used, [this](std::ptrdiff_t one) { return is_parameter(one); }))
      continue;
    const double value = expr::evaluate(graph, slope, symbols_);
    if (!std::isnormal(value)) continue;
    const double own = std::numbers::pi / std::abs(value);
    if (!found)
      found = {own, graph.divide(graph.constant(std::copysign(std::numbers::pi, value)), slope)};
    const double factor = std::round(common_multiple(found->value, own) / found->value);
    if (!std::isfinite(factor)) return std::nullopt;
    found = {factor * found->value, graph.multiply(graph.constant(factor), found->formula)};
  }
  return found;
}

std::vector<double> ShiftEvaluator::changes(std::span<const expr::NodeId> roots,
                                            std::ptrdiff_t symbol, double shift) const {
  const auto visit = [&](expr::NodeId, const expr::Node& node,
                         const std::array<Shifted, 3>& operands) -> Shifted {
    if (node.op == expr::Op::symbol) {
      const auto number = static_cast<std::ptrdiff_t>(node.value);
      return {number == symbol ? shift : 0, is_parameter(number) ? symbols_[number] : not_a_number};
    }
    const auto& [a, b, c] = operands;
    const bool is_constant = !std::isnan(a.constant + b.constant + c.constant);
    return {change_of(node.op, operands),
            is_constant ? expr::compute(node.op, a.constant, b.constant, c.constant, node.value)
                        : not_a_number};
  };
  std::vector<double> result;
  for (const Shifted& root : expr::propagate(model_->graph, roots, Shifted{0, 0}, visit))
    result.push_back(root.change);
  return result;
}

std::vector<expr::NodeId> ShiftEvaluator::softened(expr::Graph& graph,
                                                   std::span<const expr::NodeId> roots,
                                                   std::ptrdiff_t symbol) const {
  using expr::Op;
  const auto visit = [&](expr::NodeId id, const expr::Node& node,
                         const std::array<Softened, 3>& operands) -> Softened {
    if (node.op == Op::symbol) {
      const auto number = static_cast<std::ptrdiff_t>(node.value);
      return {id, number != symbol && !is_fixed(number)};
    }
    const auto& [a, b, c] = operands;
    if (!a.is_free && !b.is_free && !c.is_free) return {id, false};
    if (node.op == Op::at_least_zero || node.op == Op::above_zero) {
      const expr::NodeId rise =
          graph.divide(graph.apply(Op::atan, a.id), graph.constant(std::numbers::pi));
      return {graph.add(graph.constant(0.5), rise), true};
    }
    if (node.op == Op::select && a.is_free)
      return {graph.add(c.id, graph.multiply(a.id, graph.subtract(b.id, c.id))), true};
    return {graph.make(node.op, {a.id, b.id, c.id}, node.value), true};
  };
  std::vector<expr::NodeId> result;
  for (const Softened& root : expr::propagate(graph, roots, Softened{}, visit))
    result.push_back(root.id);
  return result;
}

bool ShiftEvaluator::repeats_after(std::span<const expr::NodeId> roots, std::ptrdiff_t symbol,
                                   double shift, double period) const {
  const auto inputs = std::ssize(symbols_);
  const expr::Program program(model_->graph, inputs, roots);
  const auto parts = stretches(roots, symbol, period);
  if (!(excess_after(program, symbol, shift, period, parts).array() <= 0).all()) return false;
  // In small units, the terms of such a state drown the one that does not repeat.
  ShiftEvaluator smaller = *this;
  for (int round = 0; round < 2; ++round) {
    for (std::ptrdiff_t i = 0; i < std::ssize(model_->variables); ++i)
      smaller.symbols_[i] *= i == symbol ? 1 : std::sqrt(epsilon);
    if ((smaller.excess_after(program, symbol, shift, period, parts).array() > 0).any())
      return false;
  }
  // The other symbols have one value each, at which a comparison may hide what does not repeat.
  expr::Graph graph = model_->graph;
  const std::vector<expr::NodeId> smooth = softened(graph, roots, symbol);
  // A piece that has no value there shows nothing.
  return std::ranges::equal(smooth, roots) ||
         !(excess_after({graph, inputs, smooth}, symbol, shift, period, {}).array() > 0).any();
}

std::vector<double> ShiftEvaluator::stretches(std::span<const expr::NodeId> roots,
                                              std::ptrdiff_t symbol, double period) const {
  std::vector<expr::NodeId> compared = expr::jumps_in(model_->graph, roots);
  for (expr::NodeId& id : compared) id = model_->graph[id].operands[0];
  expr::Lookout lookout(model_->graph, compared);
  std::vector<double> moved = symbols_;
  const auto path = [&](double place) {
    moved[symbol] = symbols_[symbol] + place;
    return moved.data();
  };
  std::vector<double> middles;
  double start = 0;
  for (int count = 0; count < most_stretches && !lookout.is_empty(); ++count) {
    const auto end = lookout.next_change(start, period, path, most_stretches);
    if (!end) break;
    // Rounding decides on which side of a jump a shifted sample lies if it is closer.
    if (*end - start > shift_rounding * (period + std::abs(symbols_[symbol])))
      middles.push_back(std::midpoint(start, *end));
    start = *end;
  }
  return middles;
}

Vector ShiftEvaluator::excess_after(const expr::Program& program, std::ptrdiff_t symbol,
                                    double shift, double period, std::vector<double> places) const {
  expr::Evaluator<double> evaluator(program);
  const auto values_at = [&](double place) {
    std::ranges::copy(symbols_, evaluator.input(0));
    *evaluator.input(symbol) += place;
    evaluator.run();
    return Vector(
        Vector::NullaryExpr(program.output_count(), [&](Index k) { return *evaluator.output(k); }));
  };
  const std::ptrdiff_t samples = std::clamp(period_sampling_work / (program.size() + 1),
                                            fewest_period_samples, most_period_samples);
  const Vector first = values_at(0);
  Vector variation = Vector::Zero(first.size());
  Vector residue = variation;
  for (std::ptrdiff_t k = 0; k < samples; ++k)
    places.push_back(period * static_cast<double>(k) / static_cast<double>(samples));
  for (const double place : places) {
    const Vector here = values_at(place);
    variation = variation.cwiseMax((here - first).cwiseAbs());
    residue = residue.cwiseMax((values_at(place + shift) - here).cwiseAbs());
  }
  return residue - (largest_residue * variation + accumulated_rounding * first.cwiseAbs());
}

}  // namespace furca::model
