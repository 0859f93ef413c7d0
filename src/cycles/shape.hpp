#pragma once

#include <optional>
#include <span>
#include <vector>

#include "flow/sampled_orbit.hpp"
#include "furca/diagram.hpp"
#include "model/scaled_system.hpp"

namespace furca::cycles {

/// The chart that suits a cycle: logarithmic in each component that comes close to a zero
/// that it cannot cross. It stays the cycle's own unless there is a clear reason to change.
model::Chart suitable_chart(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                            const VectorView& parameters);

/// Computes all variables and observables along orbits.
class Quantities {
 public:
  explicit Quantities(const model::Field& field);

  /// Sets the values, `min` and `max` of `solution` from `sampled`, which is in the field's chart.
  void describe(const flow::SampledOrbit& sampled, const VectorView& parameters, Solution& solution,
                bool is_closed = true);
  /// Of the last trace to be described, with about `rows` of its samples.
  [[nodiscard]] Orbit orbit(const flow::SampledOrbit& sampled, Index rows) const;

  [[nodiscard]] const model::Field& field() const { return *given_; }

 private:
  /// Neighbouring quantities with a program of their own, so that the extremes of each cost no
  /// evaluation of all others.
  struct Group {
    Group(const expr::Graph& graph, std::span<const expr::NodeId> roots, Index first_quantity);

    Index first;
    std::vector<Index> symbols;  ///< the field's symbol for each input
    expr::Program program;
  };

  /// Of an orbit in the chart of `field_`.
  void describe_unfolded(const flow::SampledOrbit& sampled, const VectorView& parameters,
                         Solution& solution);
  void form_groups(Index first, Index count, std::size_t size);
  void evaluate(const Eigen::Ref<const Matrix>& points);
  /// Evaluates the quantities of `group` where `times` has their extremes.
  static void refine_extremes(const Group& group, const flow::SampledOrbit& sampled,
                              const VectorView& parameters, const std::vector<double>& times,
                              Solution& solution);

  const model::Field* given_;
  const model::Field* field_;  // that, or its unfolded one
  expr::Evaluator<Pack> evaluator_;
  std::vector<Group> groups_;
  RowMajorMatrix values_;  // a row for each quantity
};

}  // namespace furca::cycles
