#pragma once

#include <cstddef>
#include <vector>

#include "figures/profile.hpp"
#include "furca/diagram.hpp"
#include "results/json_writer.hpp"

namespace furca::figures {

/// The arrays of a diagram, for the report: of as many solutions as keep the page small. Each
/// function writes members of an object, which src/web/types.d.ts describes.
class ReportProfiles {
 public:
  explicit ReportProfiles(const Diagram& diagram);

  /// Whether it draws the quantity with this index into Values.
  [[nodiscard]] bool covers(std::size_t quantity) const;

  void write_arrays(results::JsonWriter& json) const;
  /// For the solution in this `row` of its branch.
  void write_row(results::JsonWriter& json, const Solution& solution, std::size_t row) const;
  void write_point(results::JsonWriter& json, const SpecialPoint& point);

 private:
  /// About as many bytes as its profiles take.
  [[nodiscard]] std::size_t cost_of(const Solution& solution) const;
  void write(results::JsonWriter& json, const Solution& solution, const Orbit& orbit) const;

  std::vector<Profile> profiles_;
  std::vector<double> magnitudes_;
  bool is_discrete_;
  std::size_t stride_ = 1;
  bool has_room_for_images_ = true;
  std::size_t spent_on_points_ = 0;
};

}  // namespace furca::figures
