#include "model/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "expr/derivative.hpp"
#include "expr/program.hpp"
#include "expr/rewrite.hpp"
#include "expr/tape.hpp"
#include "furca/errors.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/clock.hpp"
#include "model/grid_totals.hpp"
#include "model/shift.hpp"
#include "model/space.hpp"
#include "model/stoichiometry.hpp"
#include "model/switching.hpp"
#include "model/symbols.hpp"
#include "model/totals.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

/// For each variable: whether events change it, and nothing else does.
std::vector<bool> held_between_events(const Definition& definition) {
  std::vector<bool> is_held(definition.variables.size());
  for (const std::size_t i : event_targets(definition)) {
    if (i < is_held.size())
      is_held[i] = definition.graph.is_constant(definition.variables[i].rate, 0);
  }
  return is_held;
}

void substitute_in(std::vector<Jump>& jumps, const expr::Graph& source, expr::Graph& target,
                   std::span<const NodeId> symbols) {
  for (Jump& jump : jumps) {
    jump.images = expr::substitute(source, jump.images, target, symbols);
    for (NodeId* root : {&jump.threshold, &jump.condition, &jump.priority}) {
      if (*root != expr::no_node) *root = expr::substitute(source, {root, 1}, target, symbols)[0];
    }
  }
}

/// Whether an event may write over a part of a total that another one has just set. Then both
/// together need not keep the total, though each does.
bool is_set_twice(const expr::Graph& graph, const std::vector<Jump>& jumps, const Vector& weights) {
  std::set<NodeId> thresholds;
  for (const Jump& jump : jumps) {
    bool sets_part = false;
    for (Index i = 0; i < weights.size(); ++i) {
      const expr::Node image = graph[jump.images[i]];
      const bool is_kept = image.op == expr::Op::symbol && image.value == static_cast<double>(i);
      sets_part = sets_part || (weights[i] != 0 && !is_kept);
    }
    if (sets_part && !thresholds.insert(jump.threshold).second && !jump.manner.has_late_values)
      return true;
  }
  return false;
}

/// Of variable `i`, which its symbol is unless it has a carrier.
NodeId shown_value(expr::Graph& graph, const Definition& definition, Index i) {
  const auto& carrier = definition.variables[i].carrier;
  if (!carrier) return graph.symbol(i);
  return graph.add(graph.symbol(i),
                   graph.multiply(graph.constant(carrier->factor),
                                  graph.symbol(static_cast<Index>(carrier->angle))));
}

}  // namespace

System::System(const Definition& definition, std::span<const Index> varied, Reduction reduction)
    : parameter_count_(std::ssize(varied)),
      reduction_(std::move(reduction)),
      jumps_(definition.jumps),
      is_map_(definition.is_map),
      has_phase_(definition.has_phase),
      measures_(definition.measures),
      history_(definition.history) {
  if (definition.use_of_time) throw InputError(complaint_about_time(definition));
  const Index count = std::ssize(definition.variables);
  std::vector<NodeId> symbols(count, expr::no_node);
  for (const Parameter& parameter : definition.parameters)
    symbols.push_back(graph_.constant(parameter.value));
  for (Index k = 0; k < parameter_count_; ++k)
    symbols[count + varied[k]] = graph_.symbol(count + k);

  std::vector<NodeId> roots;
  for (const Variable& variable : definition.variables) {
    roots.push_back(variable.rate);
    periods_.push_back(variable.period);
    are_carried_.push_back(variable.carrier.has_value());
    initials_.push_back(variable.initial_formula == expr::no_node
                            ? graph_.constant(variable.initial.value_or(not_a_number))
                            : expr::substitute(definition.graph, {&variable.initial_formula, 1},
                                               graph_, symbols)[0]);
  }
  for (const Observable& observable : definition.observables) roots.push_back(observable.value);
  // Until the system is reduced, the probes are its last quantities.
  roots.insert(roots.end(), definition.probes.begin(), definition.probes.end());
  quantities_ = expr::substitute(definition.graph, roots, graph_, symbols);
  rates_.assign(quantities_.begin(), quantities_.begin() + count);
  for (Index i = 0; i < count; ++i) quantities_[i] = shown_value(graph_, definition, i);
  substitute_in(jumps_, definition.graph, graph_, symbols);
  const bool is_delayed = has_delays(graph_, rates_) || has_delays(graph_, quantities_);
  if (is_delayed) rates_ = lowered(graph_, rates_, count);
  natural_rates_ = rates_;
  Surfaces surfaces =
      separate_pieces(graph_, rates_, count + parameter_count_, held_between_events(definition));
  surfaces_ = std::move(surfaces.values);
  have_borders_ = std::move(surfaces.have_borders);
  find_output_variables();

  std::vector<Conservation> conservations;
  if (reduction_.removes_totals)
    conservations =
        definition.space ? totals_of_grid(definition) : totals_of(definition, is_delayed);
  if (std::ssize(conservations) == count)
    throw InputError(fmt::format("{}: every equation is 0, so nothing moves", definition.source));
  placements_.resize(count);
  if (reduction_.sets_aside && conservations.empty() && std::ranges::max(periods_) == 0) {
    if (is_delayed) {
      place_invariant_lines();
    } else if (is_planar()) {
      place_singular_axes();
    }
  }
  reduce(definition, conservations);
  if (definition.space) loosen_faces_of_profiles();
  probes_ = {graph_, symbol_count(), std::span(quantities_).last(definition.probes.size())};
  quantities_.resize(quantities_.size() - definition.probes.size());
  relaxation_ = definition.relaxation;

  is_delayed ? unfold_delays(definition) : sort_axes();
  find_signed_subspaces();
  std::vector<NodeId> denominators;
  for (const NodeId id : graph_.reachable(natural_rates_)) {
    if (graph_[id].op == expr::Op::divide) denominators.push_back(graph_[id].operands[1]);
  }
  denominators_ = {graph_, symbol_count(), denominators};
}

std::vector<Conservation> System::totals_of(const Definition& definition, bool is_delayed) {
  // An output variable costs the others no digits, and has a value only if a total gives it one.
  const Vector preference = Vector::NullaryExpr(std::ssize(definition.variables), [&](Index i) {
    const double initial = std::abs(definition.variables[i].initial.value_or(0));
    return reduction_.sets_aside && output_variables_[i] ? infinity
           : reduction_.sizes.empty()                    ? initial
                                                         : reduction_.sizes[i];
  });
  std::vector<Conservation> conservations;
  if (!is_delayed) {
    conservations = conservations_of(
        definition, {graph_, rates_, parameter_count_, surface_count()}, preference);
  }
  if (auto plain = stoichiometric_conservations(graph_, rates_, preference);
      plain.size() > conservations.size())
    conservations = std::move(plain);
  keep_lasting(conservations);
  for (const Conservation& total : conservations) shifted_copies_ *= places_of(total);
  return conservations;
}

void System::unfold_delays(const Definition& definition) {
  const Index n = dimension();
  const auto lists_of = [](System& system) {
    return std::array{&system.rates_, &system.natural_rates_, &system.surfaces_,
                      &system.quantities_};
  };
  std::vector<NodeId> all;
  for (auto* roots : lists_of(*this)) {
    *roots = lowered(graph_, *roots, n);
    all.insert(all.end(), roots->begin(), roots->end());
  }
  std::vector<Lag> lags = lags_in(graph_, all);
  if (lags.empty()) return sort_axes();

  auto unfolded = std::make_shared<System>(*this);
  for (auto* roots : lists_of(*unfolded))
    *roots = with_lags(unfolded->graph_, *roots, lags, n, std::ssize(lags));
  for (const Lag& lag : lags) {
    unfolded->rates_.push_back(unfolded->graph_.constant(0));
    unfolded->natural_rates_.push_back(unfolded->graph_.constant(0));
    unfolded->variables_.push_back(variables_[lag.component]);
  }
  unfolded->sort_axes();

  delayed_rates_ = natural_rates_;
  const Vector preference = Vector::Ones(n);
  const std::size_t totals = stoichiometric_conservations(graph_, rates_, preference).size();
  for (auto* roots : lists_of(*this)) *roots = without_delays(graph_, *roots);
  if (reduction_.removes_totals &&
      stoichiometric_conservations(graph_, rates_, preference).size() > totals) {
    definition.refuse(
        "the model conserves a total that holds an integral over its past, so its "
        "equilibria are not isolated and it can only be simulated; give it a small turnover, "
        "such as births and deaths, to have a diagram");
  }
  sort_axes();
  // A zero lasts only if it does so whatever the past was.
  invariant_axes_.assign(unfolded->invariant_axes_.begin(), unfolded->invariant_axes_.begin() + n);
  const auto has_parameter = [&](NodeId rate) {
    return std::ranges::count(expr::symbols_in(unfolded->graph_, rate), unfolded->dimension()) > 0;
  };
  const auto is_plain = [&](const Lag& lag) {
    return graph_.constant_value(lag.delay) ||
           graph_.is_constant(expr::derivative(graph_, lag.delay, n), 1);
  };
  varies_only_a_delay_ = parameter_count_ == 1 &&
                         std::ranges::none_of(unfolded->natural_rates_, has_parameter) &&
                         std::ranges::all_of(lags, is_plain);
  lags_ = std::move(lags);
  unfolded_ = std::move(unfolded);
}

int System::places_of(const Conservation& total) const {
  Pseudorandom random;
  std::vector<double> before(static_cast<std::size_t>(symbol_count()));
  for (double& symbol : before) symbol = random.between(0.5, 1);
  std::vector<double> after = before;
  double places = 0;
  for (Index i = 0; i < dimension(); ++i) {
    if (total.weights[i] == 0 || periods_[i] == 0) continue;
    after[i] += periods_[i] * before[0];
    places += total.weights[i] * periods_[i] / periods_[total.dependent];
  }
  const auto is_kept = [&](NodeId rate) {
    expr::Tape tape(graph_, rate);
    const double change = tape.evaluate(before) - tape.evaluate(after);
    return std::abs(change) <= tape.rounding_error() / std::sqrt(epsilon);
  };
  const bool repeats = std::abs(places) > 1 && std::ranges::all_of(natural_rates_, is_kept);
  return repeats ? static_cast<int>(std::lround(std::abs(places))) : 1;
}

void System::keep_lasting(std::vector<Conservation>& conservations) const {
  // As a share of its terms.
  constexpr double total_rounding = 1e-10;
  Pseudorandom random;
  std::vector<double> symbols(static_cast<std::size_t>(symbol_count()));
  for (double& symbol : symbols) symbol = random.between(0.5, 1);
  std::erase_if(conservations, [&](const Conservation& total) {
    const auto changes_it = [&](const Jump& jump) {
      double change = 0;
      double size = 0;
      for (Index i = 0; i < dimension(); ++i) {
        if (total.weights[i] == 0) continue;
        change += total.weights[i] * (expr::evaluate(graph_, jump.images[i], symbols) - symbols[i]);
        size += std::abs(total.weights[i]);
      }
      return !(std::abs(change) <= total_rounding * size);
    };
    const double own = periods_[total.dependent];
    for (Index i = 0; i < dimension(); ++i) {
      const double turn = total.weights[i] * periods_[i];
      if (turn != 0 && !(own > 0 && is_multiple(turn, own))) return true;
    }
    return has_events() &&
           (std::ranges::any_of(jumps_, changes_it) || is_set_twice(graph_, jumps_, total.weights));
  });
}

void System::find_output_variables() {
  const Index count = dimension();
  std::vector<std::vector<Index>> uses;
  std::vector<Index> users(count);
  for (const NodeId rate : natural_rates_) {
    const auto own = std::ssize(uses);
    uses.push_back(expr::symbols_in(graph_, rate));
    for (const Jump& jump : jumps_) {
      std::ranges::remove_copy(expr::symbols_in(graph_, jump.images[own]),
                               std::back_inserter(uses.back()), own);
    }
    std::erase_if(uses.back(), [count](Index symbol) { return symbol >= count; });
    for (const Index symbol : uses.back()) ++users[symbol];
  }
  for (std::size_t k = 0; k < jumps_.size() && has_events(); ++k) {
    for (const NodeId root : {jumps_[k].threshold, jumps_[k].priority}) {
      for (const Index symbol : expr::symbols_in(graph_, root)) {
        if (symbol < count) ++users[symbol];
      }
    }
  }
  // Without its phase, a forced model would have no period.
  if (has_phase_) ++users.back();
  output_variables_.assign(count, false);
  std::vector<Index> found;
  for (Index i = 0; i < count; ++i) {
    if (users[i] == 0) found.push_back(i);
  }
  for (std::size_t k = 0; k < found.size(); ++k) {
    output_variables_[found[k]] = true;
    for (const Index symbol : uses[found[k]]) {
      if (--users[symbol] == 0) found.push_back(symbol);
    }
  }
  // Setting all aside would leave nothing to speak of.
  if (std::ssize(found) + (has_phase_ ? 1 : 0) == count) output_variables_.assign(count, false);
}

void System::add_component(const Definition& definition, Index j) {
  const Index i = std::ssize(numbers_);
  const auto [origin, sign] = placements_[i] = placements_[j];
  rates_[i] = rates_[j];
  natural_rates_[i] = natural_rates_[j];
  for (Jump& jump : jumps_) jump.images[i] = jump.images[j];
  numbers_.push_back(j);
  add_faces(definition, j, {{{i, sign}}}, {origin, origin});
  Variable& variable = variables_.emplace_back(definition.variables[j]);
  if (variable.initial) variable.initial = sign * (*variable.initial - origin);
  const auto [low, high] = variable.domain;
  variable.domain =
      sign > 0 ? Range{low - origin, high - origin} : Range{origin - high, origin - low};
}

void System::reduce(const Definition& definition, const std::vector<Conservation>& conservations) {
  const Index count = dimension();
  const Index symbols_before = symbol_count();
  std::vector<bool> is_determined(count);
  for (const Conservation& total : conservations) is_determined[total.dependent] = true;
  const Index free = count - std::ssize(conservations);
  Index free_outputs = 0;
  for (Index j = 0; j < count; ++j)
    free_outputs += output_variables_[j] && !is_determined[j] ? 1 : 0;

  // What each of the model's symbols becomes.
  std::vector<NodeId> symbols(symbols_before, graph_.constant(not_a_number));
  std::vector<Index> components(count, -1);
  for (Index j = 0; j < count; ++j) {
    if (is_determined[j]) continue;
    if (reduction_.sets_aside && output_variables_[j] && free_outputs < free) {
      set_aside_.push_back(j);
      continue;
    }
    components[j] = std::ssize(numbers_);
    symbols[j] = graph_.symbol(components[j]);
    add_component(definition, j);
  }
  if (std::ssize(numbers_) == count) return;

  for (Index k = count; k < symbols_before; ++k)
    symbols[k] = graph_.symbol(k - count + std::ssize(numbers_));
  for (const auto& [dependent, weights] : conservations) {
    const TotalValue total = value_of_total(definition, weights, initials_, graph_);
    totals_.push_back(
        {{weights.begin(), weights.end()}, total.value, !graph_.constant_value(total.formula)});
    NodeId sum = expr::substitute(graph_, {&total.formula, 1}, graph_, symbols)[0];
    Face form;
    bool has_value = true;
    for (Index j = 0; j < count; ++j) {
      if (j == dependent || weights[j] == 0) continue;
      has_value = has_value && components[j] >= 0;
      form.slope.emplace_back(components[j], -weights[j]);
      sum = graph_.add(sum, graph_.multiply(graph_.constant(-weights[j]), symbols[j]));
    }
    if (!has_value) {
      set_aside_.push_back(dependent);
      continue;
    }
    symbols[dependent] = sum;
    add_faces(definition, dependent, form, total.span);
  }
  std::sort(set_aside_.begin(), set_aside_.end());
  rates_.resize(numbers_.size());
  natural_rates_.resize(numbers_.size());
  for (auto* roots : {&rates_, &natural_rates_, &surfaces_, &quantities_})
    *roots = expr::substitute(graph_, *roots, graph_, symbols);
  for (Jump& jump : jumps_) jump.images.resize(numbers_.size());
  substitute_in(jumps_, graph_, graph_, symbols);
  // A comparison that only a variable set aside makes no longer switches anything.
  for (NodeId& surface : surfaces_) {
    if (std::isnan(graph_.constant_value(surface).value_or(0))) surface = graph_.constant(1);
  }
}

void System::add_faces(const Definition& definition, Index number, const Face& form, Range span) {
  if (form.slope.empty()) return;
  // A face cannot move with a total, so it stands where it cuts off the least.
  const auto [low, high] = definition.variables[number].domain;
  if (std::isfinite(low)) faces_.push_back({form.slope, span.high - low});
  if (low < 0 && !reduction_.is_nonnegative.empty() && reduction_.is_nonnegative[number])
    region_.push_back({form.slope, span.high});
  if (!std::isfinite(high)) return;
  faces_.push_back({form.slope, high - span.low});
  for (auto& [component, weight] : faces_.back().slope) weight = -weight;
}

// Where a profile is next to its bound, as in a dead core, the grid's error takes it beyond. So a
// node may pass by that share of the others' distances together, which is none where all leave.
void System::loosen_faces_of_profiles() {
  const auto side_of = [this](const Face& face) {
    const auto [i, weight] = face.slope.front();
    return std::pair{face.slope.size() == 1 ? variables_[i].profile : std::nullopt, weight > 0};
  };
  const std::vector<Face> strict = faces_;
  for (Face& face : faces_) {
    const auto side = side_of(face);
    if (!side.first) continue;
    const Index own = face.slope.front().first;
    for (const Face& other : strict) {
      const auto [i, weight] = other.slope.front();
      if (side_of(other) != side || i == own) continue;
      face.slope.emplace_back(i, drawn_accuracy * weight);
      face.offset += drawn_accuracy * other.offset;
    }
  }
}

Vector System::state_of(const VectorView& values) const {
  return Vector::NullaryExpr(dimension(), [&](Index i) {
    return placements_[i].sign * (values[numbers_[i]] - placements_[i].origin);
  });
}

Vector System::state_showing(const VectorView& quantities) const {
  Vector state = state_of(quantities);
  for (Index i = 0; i < dimension(); ++i) {
    if (const auto& carrier = variables_[i].carrier)
      state[i] -= carrier->factor * quantities[static_cast<Index>(carrier->angle)];
  }
  return state;
}

Vector System::initial_at(double parameter) const {
  std::vector<double> symbols(initials_.size() + 2);
  symbols[initials_.size()] = parameter;
  return state_of(Vector::NullaryExpr(std::ssize(initials_), [&](Index j) {
    const auto constant = graph_.constant_value(initials_[j]);
    return constant ? *constant : expr::evaluate(graph_, initials_[j], symbols);
  }));
}

bool System::has_pole_between(const Vector& a, const Vector& b, double parameter) const {
  expr::Evaluator<double> first(denominators_);
  expr::Evaluator<double> second(denominators_);
  for (const auto& [evaluator, state] : {std::pair{&first, &a}, std::pair{&second, &b}}) {
    Eigen::Map<Vector>(evaluator->input(0), dimension() + 1) << *state, parameter;
    evaluator->run();
  }
  for (Index k = 0; k < denominators_.output_count(); ++k) {
    if (*first.output(k) * *second.output(k) < 0) return true;
  }
  return false;
}

}  // namespace furca::model
