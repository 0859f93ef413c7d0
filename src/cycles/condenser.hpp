#pragma once

#include <optional>
#include <vector>

#include "cycles/tableau.hpp"
#include "expr/program.hpp"
#include "linalg/block_lu.hpp"
#include "linalg/pack_lu.hpp"
#include "linalg/pack_solver.hpp"
#include "model/field.hpp"

namespace furca::cycles {

/// Linearises the collocation equations of as many intervals as a Pack has lanes, and eliminates
/// their stage values: AUTO's condensation of parameters.
///
/// What it computes has a column for each component of the change at the interval's start, one for
/// each parameter, one for the logarithm of the duration, and a last one for the residual.
class Condenser {
 public:
  /// Changes of the parameters are measured in `parameter_sizes`. Without those, there are only the
  /// columns of the start.
  Condenser(const model::Field& field, const Tableau& tableau, Vector parameter_sizes = {});

  [[nodiscard]] Index columns() const {
    return dimension_ + (has_loads() ? parameter_sizes_.size() + 2 : 0);
  }
  /// Stage j of component k is row `k * stages + j`.
  [[nodiscard]] Index rows() const { return dimension_ * tableau_->stages; }

  void set_parameters(const double* parameters);
  /// The inputs: a pack for each component at the start, and one for each row.
  Pack* starts() { return starts_.data(); }
  Pack* stages() { return evaluator_.input(0); }

  /// For intervals that take `durations`, writes how the stage values respond, rows() by columns().
  void condense(Pack durations, Pack* responses);

  /// In place of that, only factorises the equations, and writes the last columns of their right
  /// side, without those of the start. Returns null if that needs an exchange of rows.
  const linalg::BlockLu* factor(Pack durations, Pack* loads);

  /// Of the last intervals: how the end responds, dimension by columns(). The last column is where
  /// the end would lie after the stages' correction.
  [[nodiscard]] const Pack* end_responses() const { return end_responses_.data(); }
  /// The integral of the divergence, and of its modulus, for a duration of 1.
  [[nodiscard]] std::pair<Pack, Pack> divergence() const;
  /// Estimates, at the worst stage, of the largest modulus of an eigenvalue of the Jacobian, and of
  /// the largest among those that grow or turn faster than they decay. The second is 0 if it surely
  /// is below `slow`.
  [[nodiscard]] std::pair<Pack, Pack> rates(Pack slow);

 private:
  [[nodiscard]] bool has_loads() const { return parameter_sizes_.size() > 0; }
  /// `starts` is how many columns there are for the start: n, or none.
  template <class Dimension, class Stages>
  void write_sides(Dimension n, Stages m, Dimension starts, Pack durations, Pack* sides);
  template <class Dimension, class Stages>
  void assemble_in_full(Dimension n, Stages m, Pack durations);
  /// As a band, for when rows must be exchanged.
  linalg::PackSystem assemble(Pack durations, Pack* sides);
  /// With a block for each entry of the Jacobian, so that the cost follows its sparsity.
  const linalg::BlockLu* factor_blocks(Pack durations);
  template <class Dimension, class Stages>
  void condense(Dimension n, Stages m, Pack durations, Pack* responses);
  /// Not positive unless all modes at a stage surely grow more slowly than `rate`.
  Pack growth_margin(Index stage, Pack rate);
  [[nodiscard]] const Pack* entry(Index number) const {
    return evaluator_.output(first_entry_ + number);
  }

  const model::Field* field_;
  const Tableau* tableau_;
  Index dimension_;
  Index first_entry_;
  Index band_;
  Vector parameter_sizes_;
  expr::Evaluator<Pack> evaluator_;
  std::vector<Pack> starts_;

  std::vector<Pack> matrix_;
  std::optional<linalg::BlockLu> blocks_;
  std::vector<Pack> end_responses_;
  std::optional<linalg::PackLu> comparison_;
  std::vector<Pack> moduli_;
  std::vector<const Pack*> comparison_entries_;
};

}  // namespace furca::cycles
