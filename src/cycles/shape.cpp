#include "cycles/shape.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

#include "expr/rewrite.hpp"
#include "model/evaluator.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

constexpr Index batch_packs = 4;    // evaluated at once, to share the interpreter's overhead
constexpr Index sign_samples = 24;  // along a cycle, at which a rate's sign is checked
// Quantities are split into two groups if they are more than the first number, and what the groups
// both compute adds less than this share to their work.
constexpr Index small_group = 32;
constexpr double shared_work = 0.25;
// A component gets a logarithm if its extremes have this ratio: soon beside an invariant axis;
// later where it is only pushed off zero; and last if it is faint as a whole, since it may then be
// about to pass through zero, which a logarithm cannot. One that has all but vanished gets none.
constexpr double ratio_beside_axis = 15;
constexpr double ratio_when_pushed = 200;
constexpr double ratio_when_faint = 3e3;
constexpr double faint_size = 1e-3;
constexpr double vanished_size = 1e-9;
// It keeps the logarithm until it is this far short of those, so that the chart does not flicker.
constexpr double chart_hysteresis = 4;

/// The sample at which `sign` times `values` is largest, and the time of the top of the parabola
/// there.
std::pair<Index, double> peak(const double* values, const std::vector<double>& times, double sign,
                              bool is_closed) {
  assert(times.size() >= 2);
  const Index count = std::ssize(times);
  Index top = 0;
  double highest = -infinity;
  for (Index k = 0; k < count; ++k) {
    if (sign * values[k] <= highest) continue;
    if (std::isnan(values[k])) return {k, times[k]};
    highest = sign * values[top = k];
  }
  const bool is_end = top == 0 || top == count - 1;
  if (is_end && !is_closed) return {top, times[top]};
  const Index before = is_end ? count - 2 : top - 1;
  const Index after = is_end ? 1 : top + 1;
  const double left = times[before + 1] - times[before];
  const double right = times[after] - times[after - 1];
  const double rise = (values[top] - values[before]) / left;
  const double bend = ((values[after] - values[top]) / right - rise) / (left + right);
  const double shift = -(rise + bend * left) / (2 * bend);
  if (!(shift >= -left && shift <= right)) return {top, times[top]};
  return {top, (shift < 0 ? times[before + 1] : times[after - 1]) + shift};
}

/// Whether one component, were it zero anywhere along the cycle, would be driven back to its
/// `side`.
bool is_pushed_off_zero(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                        const VectorView& parameters, Index component, double side) {
  if (systems::facts_of(scaled).has_memory)
    return side > 0 && scaled.system().is_nonnegative(component);
  model::FieldEvaluator evaluator(scaled.fields->plain());
  evaluator.set_parameters(parameters);
  for (Index k = 0; k < cycle.size(); k += 1 + cycle.size() / sign_samples) {
    Vector state = cycle.state(k);
    state[component] = 0;
    evaluator.choose_modes(state);
    evaluator.evaluate(state);
    if (!(evaluator.rate()[component] * side > 0)) return false;
  }
  return true;
}

}  // namespace

model::Chart suitable_chart(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                            const VectorView& parameters) {
  model::Chart chart = cycle.chart();
  for (const Index i : scaled.system().lengths()) {
    const double low = cycle.points().row(i).minCoeff();
    const double high = cycle.points().row(i).maxCoeff();
    const bool was_logarithmic = chart[i].logarithmic;
    if (!was_logarithmic && low * high <= 0) continue;
    const double largest = was_logarithmic ? std::exp(high) : std::max(high, -low);
    if (!was_logarithmic && largest < vanished_size) continue;
    const double ratio = was_logarithmic ? std::exp(high - low) : std::max(high / low, low / high);
    const double side = was_logarithmic ? chart[i].scale : high;
    const double hysteresis = was_logarithmic ? chart_hysteresis : 1;
    const bool is_logarithmic =
        scaled.system().has_invariant_axis(i)
            ? ratio * hysteresis >
                  (largest * hysteresis > faint_size ? ratio_beside_axis : ratio_when_faint)
            : ratio * hysteresis > ratio_when_pushed &&
                  is_pushed_off_zero(scaled, cycle, parameters, i, side);
    chart[i] = {is_logarithmic ? std::copysign(scaled.scales[i], side) : scaled.scales[i],
                is_logarithmic};
  }
  return chart;
}

Quantities::Quantities(const model::Field& field)
    : given_(&field),
      field_(field.unfolded() != nullptr ? field.unfolded() : &field),
      evaluator_(field_->quantities(), batch_packs) {
  form_groups(0, field_->quantities().output_count(),
              field_->graph().reachable(field_->quantity_formulas()).size());
}

Quantities::Group::Group(const expr::Graph& graph, std::span<const expr::NodeId> roots,
                         Index first_quantity)
    : first(first_quantity) {
  expr::Graph own;
  const auto outputs = expr::rewrite(graph, roots, own, [&](const expr::Node& node) {
    if (node.op != expr::Op::symbol) return expr::no_node;
    symbols.push_back(static_cast<Index>(node.value));
    return own.symbol(std::ssize(symbols) - 1);
  });
  program = {own, std::ssize(symbols), outputs};
}

void Quantities::form_groups(Index first, Index count, std::size_t size) {
  const expr::Graph& graph = field_->graph();
  const auto roots = std::span(field_->quantity_formulas()).subspan(first, count);
  if (count > small_group) {
    const Index half = count / 2;
    const std::size_t one = graph.reachable(roots.first(half)).size();
    const std::size_t other = graph.reachable(roots.subspan(half)).size();
    if (static_cast<double>(one + other) < (1 + shared_work) * static_cast<double>(size)) {
      form_groups(first, half, one);
      form_groups(first + half, count - half, other);
      return;
    }
  }
  groups_.emplace_back(graph, roots, first);
}

void Quantities::refine_extremes(const Group& group, const flow::SampledOrbit& sampled,
                                 const VectorView& parameters, const std::vector<double>& times,
                                 Solution& solution) {
  const Index count = 2 * group.program.output_count();
  const Index packs = std::min(batch_packs, (count + lanes - 1) / lanes);
  expr::Evaluator<Pack> evaluator(group.program, packs);
  Vector symbols(sampled.dimension() + parameters.size());
  symbols.tail(parameters.size()) = parameters;
  for (Index first = 0; first < count; first += packs * lanes) {
    const Index batch = std::min(packs * lanes, count - first);
    for (Index k = 0; k < batch; ++k) {
      sampled.interpolate(times[2 * group.first + first + k], symbols.data());
      for (Index i = 0; i < std::ssize(group.symbols); ++i)
        evaluator.input(i)[k / lanes][k % lanes] = symbols[group.symbols[i]];
    }
    evaluator.run();
    for (Index k = 0; k < batch; ++k) {
      const Index q = group.first + (first + k) / 2;
      const double value = evaluator.output(q - group.first)[k / lanes][k % lanes];
      if (k % 2 == 0) solution.min[q] = std::min(solution.min[q], value);
      if (k % 2 == 1) solution.max[q] = std::max(solution.max[q], value);
    }
  }
}

void Quantities::evaluate(const Eigen::Ref<const Matrix>& points) {
  constexpr Index batch = batch_packs * lanes;
  values_.resize(field_->quantities().output_count(), (points.cols() + batch - 1) / batch * batch);
  for (Index first = 0; first < points.cols(); first += batch) {
    for (Index i = 0; i < points.rows(); ++i) {
      auto* const input = reinterpret_cast<double*>(evaluator_.input(i));
      for (Index k = 0; k < batch; ++k)
        input[k] = points(i, std::min(first + k, points.cols() - 1));
    }
    evaluator_.run();
    for (Index q = 0; q < values_.rows(); ++q)
      std::memcpy(&values_(q, first), evaluator_.output(q), batch * sizeof(double));
  }
}

void Quantities::describe(const flow::SampledOrbit& sampled, const VectorView& parameters,
                          Solution& solution, bool is_closed) {
  if (field_ == given_) return describe_unfolded(sampled, parameters, solution);
  std::vector<Index> components;
  for (const model::Lag& lag : given_->system().lags()) components.push_back(lag.component);
  const Vector delays = given_->delays_at(parameters).col(0);
  flow::SampledOrbit whole = sampled.with_lags(components, delays);
  // One that does not close has no past at its start.
  if (!is_closed && delays.maxCoeff() < sampled.duration())
    whole = whole.between(sampled.times().front() + delays.maxCoeff(), sampled.times().back());
  describe_unfolded(whole, parameters, solution);
}

void Quantities::describe_unfolded(const flow::SampledOrbit& sampled, const VectorView& parameters,
                                   Solution& solution) {
  for (Index k = 0; k < parameters.size(); ++k) {
    std::fill_n(evaluator_.input(sampled.dimension() + k), batch_packs, broadcast(parameters[k]));
  }
  evaluate(sampled.points());
  const Index count = values_.rows();
  for (Values* values : {&solution.values, &solution.min, &solution.max}) values->resize(count);
  // An extreme lies between the samples, and is evaluated where a parabola through them puts it.
  std::vector<double> times(2 * count);
  for (Index k = 0; k < 2 * count; ++k) {
    const auto [sample, time] =
        peak(&values_(k / 2, 0), sampled.times(), k % 2 == 0 ? -1 : 1, sampled.is_unbroken());
    (k % 2 == 0 ? solution.min : solution.max)[k / 2] = values_(k / 2, sample);
    times[k] = time;
  }
  for (const Group& group : groups_) refine_extremes(group, sampled, parameters, times, solution);
  for (Index q = 0; q < count; ++q) solution.values[q] = values_(q, 0);
  solution.winding.clear();
  const std::vector<double>& periods = field_->system().periods();
  for (Index j = 0; j < std::ssize(periods); ++j) {
    if (periods[j] == 0) continue;
    const double turns = (values_(j, sampled.size() - 1) - values_(j, 0)) / periods[j];
    solution.winding.push_back(std::isfinite(turns) ? static_cast<int>(std::lround(turns)) : 0);
  }
}

Orbit Quantities::orbit(const flow::SampledOrbit& sampled, Index rows) const {
  const bool is_discrete = systems::facts_of(field_->system()).is_discrete;
  Orbit result;
  const Index last = sampled.size() - 1;
  const Index stride = std::max<Index>(1, last / rows);
  const std::vector<Index>& jumps = sampled.jumps();
  for (Index sample = 0; sample <= last; ++sample) {
    const double time = sampled.times()[sample] - sampled.times().front();
    const bool has_jumped = std::ranges::binary_search(jumps, sample);
    const bool is_due =
        sample % stride == 0 || sample == last || std::ranges::binary_search(jumps, sample + 1);
    // A map holds each state until the next.
    const bool is_kept =
        is_discrete ? has_jumped
                    : has_jumped || (is_due && (sample == 0 || time > result.times.back()));
    if (sample > 0 && !is_kept) continue;
    result.times.push_back(time);
    result.values.emplace_back(values_.col(sample).begin(), values_.col(sample).end());
  }
  return result;
}

}  // namespace furca::cycles
