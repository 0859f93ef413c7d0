#include "model/discretise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"
#include "expr/spelling.hpp"
#include "expr/tape.hpp"
#include "model/formulas.hpp"
#include "model/gauss_grid.hpp"
#include "model/matching.hpp"

namespace furca::model {
namespace {

using expr::NodeId;
using Part = LocalModel::Part;

class Discretiser {
 public:
  Discretiser(LocalModel local, const Space& space, int degree)
      : local_(std::move(local)),
        space_(space),
        degree_(degree),
        grid_(degree),
        old_(local_.definition),
        model_(old_),
        coordinate_(std::ssize(old_.variables) + static_cast<Index>(local_.own_parameters)) {
    model_.graph = {};
    model_.variables.clear();
    model_.observables.clear();
    model_.parameters.resize(local_.own_parameters);
    model_.vocabulary.reset();
  }

  Definition run() && {
    number_symbols();
    add_derivatives();
    for (std::size_t k = 0; k < local_.wholes.size(); ++k)
      everywhere_[first_whole() + k] = whole_of(local_.wholes[k]);
    for (std::size_t i = 0; i < old_.variables.size(); ++i) add_variable(i);
    for (const std::size_t side : {0, 1}) add_conditions(side);
    add_observables();
    add_wave_terms();
    for (Parameter& parameter : model_.parameters) {
      if (parameter.formula == expr::no_node) continue;
      parameter.formula = number_of(in_model(parameter.formula, "the parameter " + parameter.name));
    }
    for (NodeId& probe : model_.probes) probe = number_of(in_model(probe, "a measure"));
    if (evaluate_formulas(model_)) model_.refuse("an initial value depends on itself");
    require_inside();
    return std::move(model_);
  }

 private:
  /// Each profile's value, slope and curvature, at one place.
  using Jets = std::vector<std::array<NodeId, LocalModel::derivatives>>;

  [[nodiscard]] Index derivative_symbol(std::size_t profile, std::size_t order) const {
    if (order == 0) return static_cast<Index>(local_.profiles[profile]);
    return coordinate_ + 1 + static_cast<Index>(LocalModel::derivatives * profile + order);
  }
  [[nodiscard]] Index first_whole() const { return derivative_symbol(local_.profiles.size(), 1); }

  [[nodiscard]] Part in_model(NodeId node, std::string subject) const {
    return {node, [this, subject = std::move(subject)](std::string_view cause) {
              old_.refuse(fmt::format("in {}: {}", subject, cause));
            }};
  }

  /// With the coordinate at the place itself.
  NodeId at_own_place(NodeId node) {
    std::vector symbols(coordinate_ + 1, expr::no_node);
    symbols.push_back(old_.graph.symbol(coordinate_));
    return expr::substitute(old_.graph, {&node, 1}, old_.graph, symbols)[0];
  }

  [[nodiscard]] std::vector<Index> symbols_of(NodeId node) {
    return expr::symbols_in(old_.graph, at_own_place(node));
  }

  [[nodiscard]] bool uses(const Part& part, Index symbol) {
    return std::ranges::binary_search(symbols_of(part.node), symbol);
  }

  void number_symbols() {
    Index count = 0;
    for (std::size_t i = 0; i < old_.variables.size(); ++i) {
      first_nodes_.push_back(count);
      everywhere_.push_back(model_.graph.symbol(count));
      count += std::ranges::count(local_.profiles, i) > 0 ? degree_ + 1 : 1;
    }
    for (std::size_t k = 0; k < local_.own_parameters; ++k)
      everywhere_.push_back(model_.graph.symbol(count++));
    everywhere_.resize(old_.variables.size() + old_.parameters.size(), model_.graph.constant(0));
    everywhere_.push_back(model_.graph.symbol(count));
    for (const Part& end : local_.ends) {
      const auto moves = [&](Index symbol) {
        return symbol < std::ssize(old_.variables) || symbol >= coordinate_;
      };
      if (std::ranges::any_of(symbols_of(end.node), moves))
        end.refuse("an end may depend on parameters alone");
    }
    left_ = number_of(local_.ends[0]);
    length_ = model_.graph.subtract(number_of(local_.ends[1]), left_);
  }

  void add_derivatives() {
    expr::Graph& graph = model_.graph;
    const Matrix first = grid_.differentiation();
    const std::array<Matrix, 2> matrices{first, first.lazyProduct(first)};
    const std::array lengths{length_, graph.multiply(length_, length_)};
    jets_.assign(degree_ + 1, Jets(local_.profiles.size()));
    for (std::size_t profile = 0; profile < local_.profiles.size(); ++profile) {
      const Index start = first_nodes_[local_.profiles[profile]];
      for (Index i = 0; i <= degree_; ++i) {
        const NodeId own = jets_[i][profile][0] = graph.symbol(start + i);
        for (const std::size_t k : {0, 1}) {
          // As differences, so that those of a uniform profile are exactly 0.
          NodeId sum = graph.constant(0);
          for (Index j = 0; j <= degree_; ++j) {
            sum = graph.add(sum, graph.multiply(graph.constant(matrices.at(k)(i, j)),
                                                graph.subtract(graph.symbol(start + j), own)));
          }
          jets_[i][profile].at(k + 1) = graph.divide(sum, lengths.at(k));
        }
      }
    }
  }

  /// Of a formula that must be the same everywhere.
  NodeId number_of(const Part& part) {
    for (const Index symbol : symbols_of(part.node)) {
      const bool is_profile = std::ranges::count(local_.profiles, symbol) > 0;
      if (!is_profile && (symbol < coordinate_ || symbol >= first_whole())) continue;
      part.refuse(
          fmt::format("one number is needed here, but this changes with {}; write "
                      "at(..., place) or integral(...)",
                      expr::quote(space_.coordinate)));
    }
    return expr::substitute(old_.graph, {&part.node, 1}, model_.graph, everywhere_)[0];
  }

  NodeId value_at(NodeId node, NodeId place, const Jets& jets) {
    std::vector<NodeId> symbols = everywhere_;
    symbols[coordinate_] = symbols[coordinate_ + 1] = place;
    for (std::size_t profile = 0; profile < jets.size(); ++profile) {
      for (std::size_t order = 0; order < LocalModel::derivatives; ++order)
        symbols[derivative_symbol(profile, order)] = jets[profile].at(order);
    }
    return expr::substitute(old_.graph, {&node, 1}, model_.graph, symbols)[0];
  }

  NodeId value_at_node(NodeId node, Index number) {
    expr::Graph& graph = model_.graph;
    const NodeId way = graph.multiply(graph.constant(grid_.nodes()[number]), length_);
    return value_at(node, graph.add(left_, way), jets_[number]);
  }

  NodeId interpolated(std::size_t profile, std::size_t order, std::span<const NodeId> weights) {
    NodeId sum = model_.graph.constant(0);
    for (Index j = 0; j <= degree_; ++j)
      sum = model_.graph.add(sum, model_.graph.multiply(weights[j], jets_[j][profile].at(order)));
    return sum;
  }

  void require_low_order(const Part& part) {
    for (std::size_t profile = 0; profile < local_.profiles.size(); ++profile) {
      if (uses(part, derivative_symbol(profile, LocalModel::derivatives)))
        part.refuse("derivatives in space above the second are not supported");
    }
  }

  NodeId whole_of(const LocalModel::Whole& whole) {
    expr::Graph& graph = model_.graph;
    require_low_order(whole.inner);
    if (!whole.place) {
      const Vector weights = grid_.integration_weights();
      NodeId sum = graph.constant(0);
      for (Index j = 1; j < degree_; ++j) {
        sum = graph.add(
            sum, graph.multiply(graph.constant(weights[j]), value_at_node(whole.inner.node, j)));
      }
      return graph.multiply(length_, sum);
    }
    const NodeId place = number_of(*whole.place);
    const NodeId way = graph.subtract(place, left_);
    const NodeId share = way == length_ ? graph.constant(1) : graph.divide(way, length_);
    shares_.push_back({share, whole.place->refuse});
    const std::vector<NodeId> weights = grid_.interpolation_weights(graph, share);
    Jets jets(local_.profiles.size());
    for (std::size_t profile = 0; profile < jets.size(); ++profile) {
      for (std::size_t order = 0; order < LocalModel::derivatives; ++order)
        jets[profile].at(order) = interpolated(profile, order, weights);
    }
    return value_at(whole.inner.node, place, jets);
  }

  void add_variable(std::size_t i) {
    const Variable& own = old_.variables[i];
    const Part& rate = local_.rates[i];
    const std::string& name = space_.variables[i].name;
    require_low_order(rate);
    if (std::ranges::count(local_.profiles, i) == 0) {
      Variable& lumped = model_.variables.emplace_back(own);
      lumped.rate = number_of(rate);
      if (own.initial_formula != expr::no_node)
        lumped.initial_formula = number_of(in_model(own.initial_formula, "the start of " + name));
      return;
    }
    for (int node = 0; node <= degree_; ++node) {
      Variable& variable = model_.variables.emplace_back(own);
      variable.name = name_at_node(name, node);
      variable.profile = i;
      variable.place = grid_.nodes()[node];
      variable.rate = value_at_node(rate.node, node);
      if (own.initial_formula != expr::no_node)
        variable.initial_formula = value_at_node(own.initial_formula, node);
      // The grid's equations cannot show that it keeps its sign, as the model's may.
      if (own.is_nonnegative || old_.is_nonnegative)
        variable.domain.low = std::max(own.domain.low, 0.0);
      variable.is_nonnegative = false;
    }
  }

  /// The highest derivative of a profile that the rates of profiles have.
  std::size_t order_of(std::size_t profile) {
    for (const std::size_t order : {2, 1}) {
      const auto has_it = [&](std::size_t i) {
        return uses(local_.rates[i], derivative_symbol(profile, order));
      };
      if (std::ranges::any_of(local_.profiles, has_it)) return order;
    }
    return 0;
  }

  void add_conditions(std::size_t side) {
    const std::vector<Part>& conditions = local_.conditions.at(side);
    const auto fits = [&](std::size_t k, std::size_t profile) {
      const bool has_it = uses(conditions[k], derivative_symbol(profile, 0)) ||
                          uses(conditions[k], derivative_symbol(profile, 1));
      return has_it && order_of(profile) > 0;
    };
    Matching matching(local_.profiles.size());
    for (std::size_t k = 0; k < conditions.size(); ++k) {
      require_low_order(conditions[k]);
      if (matching.add(k, fits)) continue;
      conditions[k].refuse(
          "this condition is one too many: each profile that moves in space has one at an end");
    }
    const Index node = side == 0 ? 0 : degree_;
    for (std::size_t profile = 0; profile < local_.profiles.size(); ++profile) {
      const Index first = first_nodes_[local_.profiles[profile]];
      Variable& end = model_.variables[first + node];
      const std::optional<std::size_t> owner = matching.equation_of(profile);
      const std::size_t order = order_of(profile);
      if (order == 1 && side == 1 && owner.has_value() == model_.variables[first].is_algebraic) {
        local_.rates[local_.profiles[profile]].refuse(
            "a profile that is carried along, and does not diffuse, needs one boundary condition: "
            "at the end where it flows in");
      }
      if (!owner && order < 2) continue;
      end.rate = owner ? value_at_node(conditions[*owner].node, node) : jets_[node][profile][1];
      end.is_algebraic = true;
      end.domain = Variable{}.domain;
    }
  }

  void add_observables() {
    for (std::size_t profile = 0; profile < local_.profiles.size(); ++profile) {
      for (int part = 0; part <= shown_parts; ++part) {
        const auto weights = grid_.interpolation_weights(
            model_.graph, model_.graph.constant(1.0 * part / shown_parts));
        model_.observables.push_back(
            {name_at_part(space_.profiles[profile], part), "", interpolated(profile, 0, weights)});
      }
    }
    for (std::size_t k = 0; k < local_.observables.size(); ++k) {
      model_.observables.push_back(space_.observables[k]);
      model_.observables.back().value = number_of(local_.observables[k]);
    }
  }

  /// Short waves of a profile that is only carried along leave before they have grown, so it is
  /// given a decay of its own.
  NodeId wave_term(std::size_t row, std::size_t column, std::size_t order) {
    if (order_of(row) == 1 || order_of(column) == 1)
      return old_.graph.constant(row == column && order == 0 ? -1 : 0);
    const NodeId rate = at_own_place(local_.rates[local_.profiles[row]].node);
    return expr::derivative(old_.graph, rate, derivative_symbol(column, order));
  }

  void add_wave_terms() {
    const std::size_t count = local_.profiles.size();
    std::vector<NodeId> terms;
    terms.reserve(2 * count * count);
    for (std::size_t k = 0; k < 2 * count * count; ++k)
      terms.push_back(wave_term(k % count, k / count % count, k < count * count ? 0 : 2));
    const NodeId area = model_.graph.multiply(length_, length_);
    for (int look = 1, number = 0; look <= wave_places; ++look) {
      for (std::size_t k = 0; k < terms.size(); ++k) {
        const NodeId term = value_at_node(terms[k], look * degree_ / (wave_places + 1));
        model_.observables.push_back({name_of_wave_term(number++), "",
                                      k < count * count ? term : model_.graph.divide(term, area)});
      }
    }
  }

  void require_inside() const {
    std::vector<double> symbols;
    symbols.reserve(model_.variables.size() + model_.parameters.size() + 1);
    for (const Variable& variable : model_.variables)
      symbols.push_back(variable.initial.value_or(0));
    for (const Parameter& parameter : model_.parameters) symbols.push_back(parameter.value);
    symbols.push_back(0);
    if (expr::Tape(model_.graph, length_).evaluate(symbols) <= 0)
      local_.ends[1].refuse("the right end must lie beyond the left one");
    for (const auto& [node, refuse] : shares_) {
      if (std::abs(expr::Tape(model_.graph, node).evaluate(symbols) - 0.5) >
          0.5 + accumulated_rounding)
        refuse("this place lies outside the interval");
    }
  }

  LocalModel local_;
  const Space& space_;
  int degree_;
  GaussGrid grid_;
  Definition& old_;
  Definition model_;
  Index coordinate_;                // its symbol in `old_`
  std::vector<Index> first_nodes_;  // for each of the old variables, its first new one
  std::vector<NodeId> everywhere_;  // for each old symbol that is the same at all places
  std::vector<Jets> jets_;          // at each node
  std::vector<Part> shares_;        // of the interval, at which `at` looks
  NodeId left_ = expr::no_node;
  NodeId length_ = expr::no_node;
};

}  // namespace

Definition discretise(LocalModel local, const Space& space, int degree) {
  return Discretiser(std::move(local), space, degree).run();
}

}  // namespace furca::model
