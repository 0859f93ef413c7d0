#include "model/algebraic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "expr/comparisons.hpp"
#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "expr/tape.hpp"
#include "linalg/dense.hpp"
#include "linalg/pseudorandom.hpp"
#include "linalg/spectrum.hpp"
#include "model/elimination.hpp"
#include "model/formulas.hpp"
#include "model/parameters.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

constexpr int general_points = 8;
constexpr int newton_steps = 100;
constexpr int range_parts = 64;
// Beyond this, only rounding may have made the equations regular.
constexpr double largest_condition = 1e12;
// The relaxation is so many times the fastest rate, to keep clear of the model's own.
constexpr double relaxation_lead = 4;

/// Whether an expression's value may jump at this node. That of abs, min and max does not.
bool may_jump(expr::Graph& graph, NodeId id) {
  using enum expr::Op;
  const expr::Node node = graph[id];
  const auto [first, a, b] = node.operands;
  if (node.op != select) return node.op == floor || expr::is_comparison(node.op);
  if (!expr::is_comparison(graph[first].op)) return true;
  const NodeId compared = graph[first].operands[0];
  return compared != graph.subtract(a, b) && compared != graph.subtract(b, a) &&
         (compared != a || b != graph.negate(a));
}

/// The nodes of `roots` at which their values may jump.
std::vector<NodeId> jumping_nodes(expr::Graph& graph, std::span<const NodeId> roots) {
  std::vector<NodeId> jumps;
  std::vector<bool> is_met(graph.size());
  for (std::vector waiting(roots.begin(), roots.end()); !waiting.empty();) {
    const NodeId id = waiting.back();
    waiting.pop_back();
    if (id == expr::no_node || is_met[id]) continue;
    is_met[id] = true;
    if (may_jump(graph, id)) jumps.push_back(id);
    const expr::Node node = graph[id];
    // The condition of a corner is no jump.
    waiting.insert(waiting.end(), node.operands.begin() + (node.op == expr::Op::select ? 1 : 0),
                   node.operands.end());
  }
  return jumps;
}

class Constraints {
 public:
  explicit Constraints(Definition& model) : model_(model), graph_(model.graph) {
    for (Index i = 0; i < std::ssize(model.variables); ++i) {
      const Variable& variable = model.variables[i];
      (variable.is_algebraic ? unknowns_ : states_).push_back(i);
      (variable.is_algebraic ? residuals_ : rates_).push_back(variable.rate);
    }
    slopes_ = slopes_of(residuals_, unknowns_);
  }

  void resolve(AlgebraicUse use) {
    const std::vector<double> regular = regular_point();
    const std::vector<NodeId> jumps = jumping_nodes(graph_, residuals_);
    const bool is_unbroken = jumps.empty() && model_.events.empty();
    if (is_linear(jumps) &&
        !(use == AlgebraicUse::diagram && is_unbroken && may_be_singular(regular)))
      return substitute(regular);
    if (!is_unbroken) {
      model_.refuse(
          fmt::format("algebraic equations that are nonlinear, or whose variables have a "
                      "`domain`, cannot be followed across {}",
                      jumps.empty() ? "events" : "a jump; abs, min and max have none"));
    }
    if (!solve_start() && use == AlgebraicUse::trajectory)
      model_.refuse("the algebraic equations have no solution near the guess under `initial`");
    give_rates(regular);
  }

 private:
  std::vector<LinearEquation> slopes_of(std::span<const NodeId> roots,
                                        const std::vector<Index>& symbols) {
    std::vector<LinearEquation> rows;
    for (const NodeId root : roots) {
      LinearEquation& row = rows.emplace_back();
      for (const Index symbol : expr::symbols_in(graph_, root)) {
        const auto place = std::ranges::lower_bound(symbols, symbol);
        if (place == symbols.end() || *place != symbol) continue;
        const NodeId slope = expr::derivative(graph_, root, symbol);
        if (!graph_.is_constant(slope, 0)) row.coefficients[place - symbols.begin()] = slope;
      }
    }
    return rows;
  }

  [[nodiscard]] double value_of(NodeId root, const std::vector<double>& point) const {
    return expr::Tape(graph_, root).evaluate(point);
  }

  [[nodiscard]] Matrix matrix_of(const std::vector<LinearEquation>& rows, Index columns,
                                 const std::vector<double>& point) const {
    Matrix matrix = Matrix::Zero(std::ssize(rows), columns);
    for (Index i = 0; i < matrix.rows(); ++i) {
      for (const auto& [j, slope] : rows[i].coefficients) matrix(i, j) = value_of(slope, point);
    }
    return matrix;
  }

  /// The symbols at the start, or further off for each later `number`.
  [[nodiscard]] std::vector<double> start(int number = 0) const {
    Pseudorandom random(number);
    std::vector<double> point;
    for (const Variable& variable : model_.variables) {
      const auto [low, high] = variable.domain;
      const double given = variable.initial.value_or(0);
      point.push_back(std::clamp(std::isfinite(given) ? given : 0, low, high));
      if (number == 0) continue;
      const double size = point.back() != 0 ? std::abs(point.back()) : 1;
      point.back() = std::clamp(point.back() + number * size * random.next() / 4, low, high);
    }
    const double time = number * random.next();
    std::ranges::copy(number == 0 ? own_parameters(model_) : general_parameters(model_, random),
                      std::back_inserter(point));
    point.push_back(time);
    return point;
  }

  /// One at which the equations determine their variables.
  [[nodiscard]] std::vector<double> regular_point() const {
    for (Index j = 0; j < std::ssize(unknowns_); ++j) {
      if (std::ranges::any_of(slopes_,
                              [=](const auto& row) { return row.coefficients.contains(j); }))
        continue;
      model_.refuse(
          fmt::format("no algebraic equation depends on {}, so the index is higher than 1; "
                      "differentiate the equation by time until it does",
                      expr::quote(model_.variables[unknowns_[j]].name)));
    }
    bool has_value = false;
    for (int number = 1; number <= general_points; ++number) {
      std::vector<double> point = start(number);
      const Matrix slopes = matrix_of(slopes_, std::ssize(unknowns_), point);
      has_value = has_value || slopes.allFinite();
      // This condition number has no units, of the equations or of the variables.
      const double condition =
          slopes.cwiseProduct(linalg::inverse_of(slopes).transpose()).cwiseAbs().sum();
      if (condition < largest_condition) return point;
    }
    require_values(model_);
    model_.refuse(has_value
                      ? "the algebraic equations do not determine their variables, so the index is "
                        "higher than 1; differentiate those that hold only other variables by time"
                      : "the algebraic equations have no value near `initial`");
  }

  [[nodiscard]] bool is_linear(std::vector<NodeId> parts) const {
    for (const LinearEquation& row : slopes_) {
      for (const auto& entry : row.coefficients) parts.push_back(entry.second);
    }
    const auto is_unknown = [this](Index symbol) {
      return std::ranges::binary_search(unknowns_, symbol);
    };
    // An observable has no domain.
    const auto is_bounded = [this](Index i) {
      const auto [low, high] = model_.variables[i].domain;
      return std::isfinite(low) || std::isfinite(high);
    };
    return std::ranges::none_of(unknowns_, is_bounded) &&
           std::ranges::none_of(parts, [&](NodeId part) {
             return std::ranges::any_of(expr::symbols_in(graph_, part), is_unknown);
           });
  }

  /// Of linear equations: whether a pivot depends on the state, or changes its sign in a range.
  bool may_be_singular(const std::vector<double>& regular) {
    const Index count = std::ssize(model_.variables);
    Definition expanded = model_;
    expanded.probes = solve(residuals_, regular).pivots;
    expanded.graph = graph_;
    expand_formulas(expanded);
    return std::ranges::any_of(expanded.probes, [&](NodeId pivot) {
      const std::vector<Index> symbols = expr::symbols_in(expanded.graph, pivot);
      if (!symbols.empty() && symbols[0] < count) return true;
      expr::Tape tape(expanded.graph, pivot);
      for (const auto* varied : {&model_.continuation, &model_.second}) {
        if (!*varied) continue;
        std::vector<double> point = regular;
        for (int k = 0; k <= range_parts; ++k) {
          point[count + (*varied)->parameter] =
              std::lerp((*varied)->range.low, (*varied)->range.high, 1.0 * k / range_parts);
          if (tape.evaluate(point) * tape.evaluate(regular) < 0) return true;
        }
      }
      return false;
    });
  }

  Elimination solve(std::span<const NodeId> lefts, const std::vector<double>& regular) {
    std::vector<LinearEquation> equations = slopes_;
    for (std::size_t k = 0; k < lefts.size(); ++k) equations[k].right = graph_.negate(lefts[k]);
    return eliminate(graph_, std::move(equations), regular);
  }

  /// Makes each of the variables an observable.
  void substitute(const std::vector<double>& regular) {
    for (const std::size_t target : event_targets(model_)) {
      if (target < model_.variables.size() && model_.variables[target].is_algebraic) {
        model_.refuse(fmt::format("an event cannot set {}, since its algebraic equation does",
                                  expr::quote(model_.variables[target].name)));
      }
    }
    const Index count = std::ssize(model_.variables);
    std::vector symbols(regular.size(), graph_.constant(0));
    for (Index k = 0; k < std::ssize(states_); ++k) symbols[states_[k]] = graph_.symbol(k);
    for (Index k = count; k < std::ssize(symbols); ++k)
      symbols[k] = graph_.symbol(k - std::ssize(unknowns_));
    const std::vector<NodeId> formulas =
        expr::substitute(graph_, solve(residuals_, regular).unknowns, graph_, symbols);
    std::vector<Observable> observables;
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      // With the variables at 0, the step of Newton's method is the solution.
      symbols[unknowns_[k]] = formulas[k];
      const Variable& variable = model_.variables[unknowns_[k]];
      observables.push_back({variable.name, variable.text, formulas[k], /*is_algebraic=*/true});
    }
    std::erase_if(model_.variables, [](const Variable& one) { return one.is_algebraic; });
    replace_symbols(model_, symbols);
    model_.observables.insert(model_.observables.begin(), observables.begin(), observables.end());
    if (evaluate_formulas(model_))
      model_.refuse("an initial value depends on itself through an algebraic equation");
  }

  /// Newton's method, with each step shortened until the next one is shorter.
  bool converge(std::vector<double>& point) const {
    linalg::DenseSolver solver;
    const auto step_from = [&](const std::vector<double>& from) {
      Vector step = Vector::NullaryExpr(std::ssize(unknowns_),
                                        [&](Index k) { return -value_of(residuals_[k], from); });
      solver.solve(step);
      return step;
    };
    const auto is_solved = [&](NodeId residual) {
      expr::Tape tape(graph_, residual);
      const double value = tape.evaluate(point);
      return std::abs(value) <= tape.rounding_error();
    };
    for (int count = 0; count < newton_steps; ++count) {
      if (std::ranges::all_of(residuals_, is_solved)) return true;
      if (!solver.factor(matrix_of(slopes_, std::ssize(unknowns_), point))) return false;
      const Vector step = step_from(point);
      std::vector<double> next = point;
      for (double share = 1;; share /= 2) {
        if (share < epsilon) return false;
        for (Index k = 0; k < step.size(); ++k)
          next[unknowns_[k]] = point[unknowns_[k]] + share * step[k];
        if (next == point) return share == 1;
        if (step_from(next).norm() < step.norm()) break;
      }
      point = std::move(next);
    }
    return false;
  }

  [[nodiscard]] std::optional<std::vector<double>> solution_at_start() const {
    for (int number = 0; number <= general_points; ++number) {
      std::vector<double> point = start();
      const std::vector<double> guess = start(number);
      for (const Index i : unknowns_) point[i] = guess[i];
      const auto is_inside = [&](Index i) {
        return point[i] >= model_.variables[i].domain.low &&
               point[i] <= model_.variables[i].domain.high;
      };
      if (converge(point) && std::ranges::all_of(unknowns_, is_inside)) return point;
    }
    return std::nullopt;
  }

  /// Formulas for other initial values may use these, so it goes on until none changes.
  bool solve_start() {
    for (int count = 0; count < newton_steps; ++count) {
      const std::vector<double> before = start();
      const auto point = solution_at_start();
      if (!point) return false;
      for (const Index i : unknowns_) {
        model_.variables[i].initial = (*point)[i];
        model_.variables[i].initial_formula = expr::no_node;
      }
      evaluate_formulas(model_);
      if (start() == before) return true;
    }
    return false;
  }

  /// The largest eigenvalue of f_x - f_z inverse(g_z) g_x, at the start or beside it.
  double fastest_rate(const std::vector<double>& regular) {
    const Index n = std::ssize(states_);
    const Index m = std::ssize(unknowns_);
    const auto own = slopes_of(rates_, states_);
    const auto drive = slopes_of(rates_, unknowns_);
    const auto load = slopes_of(residuals_, states_);
    double fastest = 0;
    for (const std::vector<double>& point : {start(), regular}) {
      const Matrix response =
          linalg::inverse_of(matrix_of(slopes_, m, point)).lazyProduct(matrix_of(load, n, point));
      const Matrix reduced =
          matrix_of(own, n, point) - matrix_of(drive, m, point).lazyProduct(response);
      if (n == 0 || !reduced.allFinite()) continue;
      linalg::Spectrum spectrum;
      linalg::compute_eigenvalues(reduced, spectrum);
      for (const Complex value : spectrum.exponents) fastest = std::max(fastest, std::abs(value));
    }
    return fastest > 0 ? fastest : 1;
  }

  void give_rates(const std::vector<double>& regular) {
    const double relaxation = relaxation_lead * fastest_rate(regular);
    std::vector direction(regular.size(), expr::no_node);
    for (std::size_t k = 0; k < states_.size(); ++k) direction[states_[k]] = rates_[k];
    direction.back() = graph_.constant(1);
    std::vector<NodeId> drifts = expr::directional_derivative(graph_, residuals_, direction);
    for (std::size_t k = 0; k < drifts.size(); ++k) {
      drifts[k] =
          graph_.add(drifts[k], graph_.multiply(graph_.constant(relaxation), residuals_[k]));
    }
    const auto [rates, pivots] = solve(drifts, regular);
    NodeId determinant = graph_.constant(1);
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      model_.variables[unknowns_[k]].rate = rates[k];
      // Each is taken at about 1, so that the product of many has a value.
      const NodeId usual = graph_.constant(value_of(pivots[k], regular));
      determinant = graph_.multiply(determinant, graph_.divide(pivots[k], usual));
    }
    model_.relaxation = {relaxation, model_.probes.size()};
    model_.probes.push_back(determinant);
  }

  Definition& model_;
  expr::Graph& graph_;
  std::vector<Index> states_;  // these two are symbols
  std::vector<Index> unknowns_;
  std::vector<NodeId> rates_;
  std::vector<NodeId> residuals_;
  std::vector<LinearEquation> slopes_;  // of the residuals, by the unknowns
};

}  // namespace

bool has_algebraic_equations(const Definition& model) {
  return std::ranges::any_of(model.variables, &Variable::is_algebraic);
}

void resolve_algebraic(Definition& model, AlgebraicUse use) {
  if (has_algebraic_equations(model) && !model.relaxation) Constraints(model).resolve(use);
}

}  // namespace furca::model
