#include "cli/stored_orbits.hpp"

#include <algorithm>
#include <cmath>
#include <system_error>
#include <utility>

#include "expr/spelling.hpp"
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
  const auto folder = result.filename() == results::index_file ? result.parent_path() : result;
  std::vector<SpecialPoint> points;
  for (const std::string& label : labels) {
    const auto found = std::ranges::find(diagram.points, label, &SpecialPoint::label);
    if (found == diagram.points.end()) {
      throw InputError("--at: " + result.string() + " has no point " + expr::quote(label) +
                       "; its points.csv lists the labels");
    }
    points.push_back(*found);
    // A label must not lead out of the folder.
    const auto file = folder / std::filesystem::path(results::orbit_file(*found)).filename();
    std::error_code ignored;
    if (!found->solution.min.empty() && std::filesystem::exists(file, ignored))
      points.back().orbit = orbit_in(file, diagram);
  }
  return points;
}

}  // namespace furca::cli
