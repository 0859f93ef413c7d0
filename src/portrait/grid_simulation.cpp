#include "portrait/grid_simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "linalg/algebra.hpp"
#include "model/space.hpp"

namespace furca::portrait {
namespace {

constexpr double grid_agreement = 1e-6;
constexpr double default_rows = 500;
constexpr std::size_t most_grid_variables = 200;

struct GridRun {
  Orbit orbit;
  std::optional<EarlyEnd> early_end;
  std::vector<std::string> warnings;
};

GridRun run_on_grid(model::Definition definition, int degree, const Options& options,
                    const Timing& timing) {
  definition.grid_degree = degree;
  definition = ready_to_simulate(std::move(definition), options);
  const std::vector<std::size_t> columns =
      model::shown_columns(*definition.space, value_names(definition));
  GridRun run;
  const auto keep = [&](double time, const Values& values) {
    run.orbit.times.push_back(time);
    Values& row = run.orbit.values.emplace_back();
    for (const std::size_t column : columns) row.push_back(values.at(column));
  };
  run.early_end = simulate(definition, timing, keep, run.warnings);
  return run;
}

/// The largest, as a share of its profile's size. The start need not meet the boundary conditions,
/// and so does not count.
double change_of_profiles(const Orbit& coarse, const Orbit& fine, std::size_t profiles) {
  double worst = 0;
  constexpr std::size_t places = model::shown_parts + 1;
  for (std::size_t first = 0; first < profiles * places; first += places) {
    double size = 0;
    double change = 0;
    for (std::size_t row = 1; row < std::min(coarse.times.size(), fine.times.size()); ++row) {
      for (std::size_t k = first; k < first + places && coarse.times[row] == fine.times[row]; ++k) {
        size = std::max(size, std::abs(fine.values[row][k]));
        change = std::max(change, std::abs(fine.values[row][k] - coarse.values[row][k]));
      }
    }
    worst = std::fmax(worst, change / size);
  }
  return worst;
}

}  // namespace

std::optional<EarlyEnd> simulate_in_space(const model::Definition& definition,
                                          const Options& options, Timing timing,
                                          const RowSink& sink, std::vector<std::string>& warnings) {
  timing.step = timing.step.value_or(std::abs(timing.end) / default_rows);
  const std::size_t profiles = definition.space->profiles.size();
  GridRun run = run_on_grid(definition, model::grid_degrees[0], options, timing);
  double change = infinity;
  for (const int degree : std::span(model::grid_degrees).subspan(1)) {
    if (change < infinity && degree * profiles > most_grid_variables) break;
    const GridRun coarse = std::exchange(run, run_on_grid(definition, degree, options, timing));
    change = coarse.orbit.times.size() == run.orbit.times.size()
                 ? change_of_profiles(coarse.orbit, run.orbit, profiles)
                 : 1;
    // An ill-posed model grows ever faster on finer grids.
    const bool has_burst =
        change_of_profiles(run.orbit, coarse.orbit, profiles) * std::sqrt(grid_agreement) > 1;
    if (change <= grid_agreement || has_burst) break;
  }
  for (std::size_t row = 0; row < run.orbit.times.size(); ++row)
    sink(run.orbit.times[row], run.orbit.values[row]);
  warnings.insert(warnings.end(), run.warnings.begin(), run.warnings.end());
  if (change > grid_agreement) {
    warnings.push_back(fmt::format(
        "the two finest grids differ by {:.1g} of a profile's size, and the error may be as large",
        change));
  }
  return run.early_end;
}

}  // namespace furca::portrait
