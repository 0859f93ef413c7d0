#pragma once

#include <optional>
#include <vector>

#include "analysis/grid_diagram.hpp"
#include "furca/computation.hpp"

namespace furca::analysis {

/// The diagram of a model with space, from those of several grids.
///
/// Equilibria are cheap, so they are followed first, on ever finer grids until their points stand
/// still. The coarsest grid that agrees with the last one gets the whole diagram. What else that
/// has is then sought on the next grid.
class Refinement {
 public:
  /// Throws InputError as Computation does.
  Refinement(model::Definition definition, Options options);

  /// These three are those of Computation.
  bool step();
  [[nodiscard]] Diagram outline() const { return outline_; }
  Diagram finish();

 private:
  enum class Stage { steady, whole, finer, searched_finer, over };

  void begin(Stage stage, std::size_t rung);
  /// Of the run that is over.
  GridDiagram take_result();
  void go_on();
  [[nodiscard]] bool steady_points_stand() const;
  [[nodiscard]] std::size_t rung_of_whole() const;
  /// Whether the grid of `rung` exists, and has no more than so many `variables` at unit effort.
  [[nodiscard]] bool affords(std::size_t rung, double variables) const;
  [[nodiscard]] bool affords_whole(std::size_t rung) const;
  [[nodiscard]] bool has_unconfirmed_point() const;

  model::Definition definition_;
  Options options_;
  Diagram outline_;
  Stage stage_ = Stage::steady;
  std::size_t rung_ = 0;  // an index into model::grid_degrees
  std::optional<Computation> running_;
  std::vector<GridDiagram> steady_;
  std::optional<GridDiagram> whole_;
  std::optional<GridDiagram> finer_;
  std::optional<GridDiagram> before_finer_;
  bool is_all_steady_ =
      false;  // unless there are Hopf points, the whole diagram would have no more
  bool is_stopped_ = false;
};

}  // namespace furca::analysis
