#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "furca/model.hpp"
#include "furca/options.hpp"

namespace furca {

/// The time that a cycle gains from a small kick to each variable, at each phase.
struct PhaseResponse {
  struct Row {
    double phase = 0;
    std::vector<double> values;
    std::vector<double> responses;  ///< NaN for a variable that a conserved total determines
  };

  std::vector<std::string> variables;
  double period = 0;
  std::vector<Row> rows;  ///< from phase 0 to 1, with two at each event
  std::vector<std::string> warnings;
};

/// Of the cycle that the initial values lie on, or else lead to. Of `options`, those count that
/// change the model. Throws InputError if there is no such cycle with a phase of its own.
PhaseResponse compute_phase_response(const Model& model, const Options& options = {});

/// Starts in the middles of a rectangle's cells. All other variables start at their initial values.
struct StartGrid {
  std::array<std::string, 2> variables;  ///< across, then up
  std::array<Range, 2> ranges;
  std::size_t side = 100;  ///< the cells along each axis, from 2 to 2000
};

struct Basin {
  AttractorKind kind = AttractorKind::unknown;
  std::optional<Solution> solution;  ///< of an equilibrium or a cycle
  double share = 0;                  ///< of the starts
  /// From the starts on its border, each of which stands for a cell that it owns in part, and from
  /// those that are undecided.
  double error = 0;
};

/// Which attractor each start of a grid leads to.
struct Basins {
  std::vector<Basin> basins;  ///< the largest first
  std::size_t side = 0;
  /// Row by row from below: an index into `basins`, or nothing outside the domain.
  std::vector<std::optional<std::size_t>> cells;
  std::vector<std::string> warnings;
};

/// Of `options`, `threads` counts too. Throws InputError if the grid does not determine the state.
Basins compute_basins(const Model& model, const StartGrid& grid, const Options& options = {});

}  // namespace furca
