#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "expr/lookout.hpp"
#include "expr/program.hpp"
#include "linalg/pattern.hpp"
#include "model/chart.hpp"
#include "model/jump_field.hpp"
#include "model/system.hpp"

namespace furca::model {

/// A System's vector field in the coordinates of a Chart, compiled. Every program has the
/// system's symbols as inputs, with coordinates in place of the state. It may be shared by threads.
class Field {
 public:
  Field(const System& system, Chart chart);

  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] const Chart& chart() const { return chart_; }
  [[nodiscard]] Index dimension() const { return system_->dimension(); }
  [[nodiscard]] Index parameter_count() const { return system_->parameter_count(); }

  /// The entries of the Jacobian that can differ from zero, row by row.
  [[nodiscard]] const std::vector<linalg::Entry>& pattern() const { return sparsity_.entries; }
  [[nodiscard]] const linalg::Pattern& sparsity() const { return sparsity_; }
  /// For each entry, the place of the one across the diagonal, or -1.
  [[nodiscard]] const std::vector<Index>& mirror_images() const { return mirror_images_; }
  /// The largest distance of an entry from the diagonal.
  [[nodiscard]] Index bandwidth() const { return bandwidth_; }

  /// The rates as formulas, for further derivatives.
  [[nodiscard]] const expr::Graph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<expr::NodeId>& formulas() const { return formulas_; }
  [[nodiscard]] const std::vector<expr::NodeId>& quantity_formulas() const {
    return quantity_formulas_;
  }

  [[nodiscard]] const expr::Program& rates() const { return rates_; }
  /// The rates, their derivatives by each parameter in turn, then the entries of the pattern.
  [[nodiscard]] const expr::Program& linearisation() const { return linearisation_; }
  /// The value of each switching surface, then its rate along the flow.
  [[nodiscard]] const expr::Program& surfaces() const { return surfaces_; }
  /// For each surface, its derivatives by the coordinates and then by the parameters.
  [[nodiscard]] const expr::Program& surface_gradients() const { return surface_gradients_; }
  [[nodiscard]] const expr::Program& quantities() const { return quantities_; }

  /// That of the unfolded system, in which each lag has the axis of its variable; or null.
  [[nodiscard]] const Field* unfolded() const { return unfolded_.get(); }
  /// A row for each lag: its delay, then the derivative of that by each parameter.
  [[nodiscard]] Matrix delays_at(const VectorView& parameters) const;
  /// Watches the surfaces that are not affine in the state, which the steps of an integrator need
  /// not resolve. Each user takes a copy.
  [[nodiscard]] const expr::Lookout& surface_lookout() const { return surface_lookout_; }
  /// The same for the comparisons at which the field jumps, without modes. It is empty if all of
  /// them are affine.
  [[nodiscard]] const expr::Lookout& pulse_lookout() const { return pulse_lookout_; }

 private:
  void compile_delays(expr::Graph& graph);
  void compile_linearisation(expr::Graph& graph, const std::vector<expr::NodeId>& rates);
  void compile_surfaces(expr::Graph& graph, const std::vector<expr::NodeId>& surfaces,
                        const std::vector<expr::NodeId>& rates);
  /// `states` are the components of the state, as formulas of the coordinates.
  void post_lookouts(expr::Graph& graph, const std::vector<expr::NodeId>& states);

  const System* system_;
  Chart chart_;
  expr::Graph graph_;
  std::vector<expr::NodeId> formulas_;
  std::vector<expr::NodeId> quantity_formulas_;
  linalg::Pattern sparsity_;
  std::vector<Index> mirror_images_;
  Index bandwidth_ = 0;
  expr::Program rates_;
  expr::Program linearisation_;
  expr::Program surfaces_;
  expr::Program surface_gradients_;
  expr::Program quantities_;
  expr::Lookout surface_lookout_;
  expr::Lookout pulse_lookout_;
  expr::Program delays_;
  std::shared_ptr<const Field> unfolded_;
};

/// A System's field in any chart, each compiled once. It may be shared by threads.
class Fields {
 public:
  explicit Fields(const System& system) : system_(&system), jumps_(system) {}

  [[nodiscard]] const System& system() const { return *system_; }
  /// The reference holds as long as this object lives.
  [[nodiscard]] const Field& in(const Chart& chart) const;
  /// The field in the model's own variables.
  [[nodiscard]] const Field& plain() const { return in(Chart(system_->dimension())); }

  [[nodiscard]] const JumpField& jumps() const { return jumps_; }

 private:
  const System* system_;
  JumpField jumps_;
  mutable std::mutex mutex_;
  mutable std::list<Field> compiled_;
};

}  // namespace furca::model
