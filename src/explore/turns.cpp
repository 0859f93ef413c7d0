#include "explore/turns.hpp"

#include <algorithm>
#include <cmath>

#include "model/clock.hpp"

namespace furca::explore {
namespace {

/// Converts the numbers of a diagram in place.
class Wrapper {
 public:
  explicit Wrapper(const model::Definition& definition) : definition_(&definition) {}

  void operator()(Values& values) const {
    if (values.empty()) return;
    for (std::size_t j = 0; j < variables().size(); ++j) {
      if (const auto& carrier = variables()[j].carrier)
        values[j] -= carrier->factor * excess(carrier->angle, values[carrier->angle]);
    }
    for (std::size_t j = 0; j < variables().size(); ++j) values[j] -= excess(j, values[j]);
    drop_phase(values);
  }
  void operator()(Orbit& orbit) const { std::ranges::for_each(orbit.values, *this); }
  void operator()(Values& min, Values& max) const {
    if (min.empty()) return;
    for (std::size_t j = 0; j < variables().size(); ++j) {
      const auto& carrier = variables()[j].carrier;
      if (!carrier) continue;
      const auto [angle, factor] = *carrier;
      const double shift = factor * excess(angle, (min[angle] + max[angle]) / 2);
      const double start = factor * variables()[angle].turn_start;
      std::tie(min[j], max[j]) =
          goes_round(angle, min, max)
              ? std::minmax({start, start + factor * variables()[angle].period})
              : std::pair{min[j] - shift, max[j] - shift};
    }
    for (std::size_t j = 0; j < variables().size(); ++j) {
      const model::Variable& variable = variables()[j];
      if (variable.period == 0) continue;
      const double shift = excess(j, (min[j] + max[j]) / 2);
      const bool is_whole = goes_round(j, min, max);
      min[j] = is_whole ? variable.turn_start : min[j] - shift;
      max[j] = is_whole ? variable.turn_start + variable.period : max[j] - shift;
    }
    drop_phase(min);
    drop_phase(max);
  }
  void operator()(Solution& solution) const {
    (*this)(solution.values);
    (*this)(solution.outline);
    (*this)(solution.min, solution.max);
    drop_last(solution.winding, std::ssize(solution.winding));
  }
  void operator()(SpecialPoint& point) const {
    (*this)(point.solution);
    (*this)(point.orbit);
    for (Saddle& saddle : point.saddles) (*this)(saddle.state);
  }

  template <class Item>
  void drop_phase(std::vector<Item>& items) const {
    drop_last(items, std::ssize(variables()));
  }
  /// The phase is the last of the variables, and of the angles.
  template <class Item>
  void drop_last(std::vector<Item>& items, Index count) const {
    if (definition_->has_phase && count > 0) items.erase(items.begin() + count - 1);
  }

 private:
  /// As a share of a turn: an angle that is this close to 0 or to pi is given as that.
  static constexpr double turn_rounding = 1e-6;

  [[nodiscard]] const std::vector<model::Variable>& variables() const {
    return definition_->variables;
  }

  [[nodiscard]] bool goes_round(std::size_t j, const Values& min, const Values& max) const {
    return max[j] - min[j] > (1 - turn_rounding) * variables()[j].period;
  }

  /// The whole turns by which `value` lies outside its own.
  [[nodiscard]] double excess(std::size_t j, double value) const {
    const model::Variable& variable = variables()[j];
    if (variable.period == 0) return 0;
    const double margin = variable.turn_start < 0 ? -turn_rounding : turn_rounding;
    return variable.period * std::floor((value - variable.turn_start) / variable.period + margin);
  }

  const model::Definition* definition_;
};

/// The few points of a map's orbit do not fill a turn, however often they go round.
void span_iterates(const Diagram& diagram, Solution& solution, const Orbit& orbit) {
  if (diagram.dynamics != Dynamics::map || orbit.values.empty()) return;
  solution.min = solution.max = orbit.values.front();
  for (const Values& values : orbit.values) {
    for (std::size_t j = 0; j < values.size(); ++j) {
      solution.min[j] = std::min(solution.min[j], values[j]);
      solution.max[j] = std::max(solution.max[j], values[j]);
    }
  }
}

}  // namespace

void remove_turns(const model::Definition& definition, Diagram& diagram) {
  diagram.dynamics = model::dynamics_of(definition);
  for (const model::Variable& variable : definition.variables) {
    if (variable.period > 0)
      diagram.angles.push_back({variable.name, variable.period, variable.turn_start});
  }
  const Wrapper wrap(definition);
  if (diagram.angles.empty()) return;
  wrap.drop_last(diagram.angles, std::ssize(diagram.angles));
  const auto wrap_row = [&](Solution& solution) {
    wrap(solution);
    span_iterates(diagram, solution, solution.outline);
  };
  for (Branch& branch : diagram.branches) std::ranges::for_each(branch.solutions, wrap_row);
  for (Region& region : diagram.regions) std::ranges::for_each(region.solutions, wrap_row);
  for (SpecialPoint& point : diagram.points) {
    wrap(point);
    span_iterates(diagram, point.solution, point.orbit);
  }
  for (IrregularAttractor& found : diagram.irregular) wrap(found.min, found.max);
  for (Iterates& iterates : diagram.iterates) std::ranges::for_each(iterates.values, wrap);
  wrap.drop_phase(diagram.variables);
  for (ConservedTotal& total : diagram.conserved) wrap.drop_phase(total.weights);
  if (diagram.search) wrap.drop_phase(diagram.search->box);
}

}  // namespace furca::explore
