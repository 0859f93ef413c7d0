#pragma once

#include "explore/run.hpp"
#include "model/scatter.hpp"

namespace furca::explore {

/// In larger models the search is cut down.
inline constexpr Index fully_searched_dimension = 12;

/// The box of states that is searched: the domain, and where that is open, the surroundings of
/// `initial`, of a simulation from it and of the equilibria found so far.
class SearchBox {
 public:
  explicit SearchBox(Run& run);

  /// The point with `number` of a sequence that fills the box evenly. Some lie on its faces, and
  /// some are very close to zero where that is a face.
  [[nodiscard]] Vector sample(int number) const;
  /// The same, but only inside.
  [[nodiscard]] Vector inner_sample(int number) const;
  /// How far `state` is outside, as a share of the box's width; negative inside.
  [[nodiscard]] double excess(const Vector& state) const;

  /// A record of a search in this box, with nothing counted yet.
  [[nodiscard]] SearchRecord record(const Run& run) const;

 private:
  /// A number in [0, 1) for each component.
  [[nodiscard]] Vector shares(int number) const;

  Vector low_;
  Vector high_;
  Vector strides_;
};

/// Values of the parameter to search at: evenly spread, next to the model's own and the report
/// values, and between the bifurcations of equilibria that are known.
std::vector<double> search_values(Run& run, int evenly_spread);

/// Looks for equilibria from many starts, and follows those that are new.
void search_equilibria(Run& run, const SearchBox& box, SearchRecord& record);

/// Looks for cycles by simulation, and follows those that are new.
void search_cycles(Run& run, const SearchBox& box, SearchRecord& record);

/// In the plane, looks for values at which a separatrix of one saddle runs into another.
void search_connections(Run& run, SearchRecord& record);

}  // namespace furca::explore
