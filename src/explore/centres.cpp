#include "explore/centres.hpp"

#include <algorithm>

#include "model/origin.hpp"

namespace furca::explore {
namespace {

/// Converts the numbers of a diagram in place.
class Shifter {
 public:
  explicit Shifter(std::span<const double> centres) : centres_(centres) {}

  void operator()(Values& values) const {
    for (std::size_t j = 0; j < centres_.size() && !values.empty(); ++j) values[j] += centres_[j];
  }
  void operator()(Solution& solution) const {
    for (Values* values : {&solution.values, &solution.min, &solution.max}) (*this)(*values);
    std::ranges::for_each(solution.outline.values, *this);
  }
  void operator()(SpecialPoint& point) const {
    (*this)(point.solution);
    std::ranges::for_each(point.orbit.values, *this);
    for (Saddle& saddle : point.saddles) (*this)(saddle.state);
  }

 private:
  std::span<const double> centres_;
};

}  // namespace

void move_to_centres(std::span<const double> centres, model::Definition& definition) {
  expr::Graph& graph = definition.graph;
  std::vector<model::Placement> placements;
  for (const double centre : centres) placements.push_back({centre});
  std::vector<expr::NodeId*> places;
  // `place` multiplies these out, so that no digit is lost in x + 300 - 300.
  const auto add_value_of = [&](std::size_t j, expr::NodeId& value) {
    if (value == expr::no_node) return;
    value = graph.add(value, graph.constant(-centres[j]));
    places.push_back(&value);
  };
  for (std::size_t j = 0; j < centres.size(); ++j) {
    model::Variable& variable = definition.variables[j];
    places.push_back(&variable.rate);
    add_value_of(j, variable.initial_formula);
    for (model::Jump& jump : definition.jumps) add_value_of(j, jump.images[j]);
    if (variable.initial) *variable.initial -= centres[j];
    variable.domain = {variable.domain.low - centres[j], variable.domain.high - centres[j]};
  }
  for (model::Observable& observable : definition.observables) places.push_back(&observable.value);
  for (expr::NodeId& probe : definition.probes) places.push_back(&probe);
  for (model::Jump& jump : definition.jumps) {
    if (jump.threshold != expr::no_node) places.push_back(&jump.threshold);
  }
  std::vector<expr::NodeId> roots;
  roots.reserve(places.size());
  for (const expr::NodeId* place : places) roots.push_back(*place);
  roots = model::place(graph, roots, placements);
  for (std::size_t k = 0; k < places.size(); ++k) *places[k] = roots[k];
}

void remove_centres(std::span<const double> centres, Diagram& diagram) {
  if (centres.empty()) return;
  const Shifter shift(centres);
  for (Branch& branch : diagram.branches) std::ranges::for_each(branch.solutions, shift);
  for (Region& region : diagram.regions) std::ranges::for_each(region.solutions, shift);
  std::ranges::for_each(diagram.points, shift);
  for (IrregularAttractor& found : diagram.irregular) {
    shift(found.min);
    shift(found.max);
    shift(found.values);
  }
  for (Iterates& iterates : diagram.iterates) std::ranges::for_each(iterates.values, shift);
  for (std::size_t j = 0; j < centres.size() && diagram.search; ++j) {
    Range& side = diagram.search->box[j];
    side = {side.low + centres[j], side.high + centres[j]};
  }
}

}  // namespace furca::explore
