#include "cli/stored_orbits.hpp"

#include <cmath>
#include <system_error>
#include <utility>

#include "cli/stored_point.hpp"
#include "furca/errors.hpp"
#include "results/csv_header.hpp"
#include "results/file_names.hpp"
#include "results/result_reader.hpp"

namespace furca::cli {
namespace {

/// An orbit's file is a trajectory, along which time takes the place of the parameter.
Orbit orbit_in(const std::filesystem::path& file, const Diagram& diagram) {
  const Diagram columns{.variables = diagram.variables,
                        .observables = diagram.observables,
                        .parameter = results::CsvHeader(diagram).claim("t")};
  Orbit orbit;
  for (Solution& row : results::read_trajectory(file, columns)) {
    if (!std::isfinite(row.parameter) ||
        (!orbit.times.empty() && row.parameter < orbit.times.back()))
      throw InputError(file.string() + ": its times do not ascend; run the model again");
    orbit.times.push_back(row.parameter);
    orbit.values.push_back(std::move(row.values));
  }
  return orbit;
}

}  // namespace

std::vector<SpecialPoint> points_with_orbits(const std::filesystem::path& result,
                                             const Diagram& diagram,
                                             const std::vector<std::string>& labels) {
  const auto folder = results::folder_of(result);
  std::vector<SpecialPoint> points;
  for (const std::string& label : labels) {
    SpecialPoint& point = points.emplace_back(labelled_point("--at", result, diagram, label));
    // A label must not lead out of the folder.
    const auto file = folder / std::filesystem::path(results::orbit_file(point)).filename();
    std::error_code ignored;
    if (!point.solution.min.empty() && std::filesystem::exists(file, ignored))
      point.orbit = orbit_in(file, diagram);
  }
  return points;
}

}  // namespace furca::cli
