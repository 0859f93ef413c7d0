#pragma once

#include "store/arrangement.hpp"
#include "store/borders.hpp"

namespace furca::store {

/// The plane, divided by the curves at which an attractor can change. Each cell takes what attracts
/// at the nearest place on a transect that can be reached without crossing one.
class Partition {
 public:
  /// `scaled` has both parameters. It and `transects` must outlive this.
  Partition(const model::ScaledSystem& scaled, const SolutionStore& store,
            const std::vector<Transect>& transects);

  /// Values of the second parameter for further transects: through the largest parts that none
  /// crosses.
  [[nodiscard]] std::vector<double> gaps(int most) const;
  /// The other parts, the largest first.
  [[nodiscard]] std::vector<Region> regions() const;

 private:
  /// A regime of a transect.
  struct Source {
    const Transect* transect;
    std::vector<Attractor> attractors;
    Range shares;  ///< of its range
    int tag = 0;   ///< of its transect
    bool is_in_doubt = false;
    bool is_window = false;  ///< within irregular motion
  };

  /// Among the `sources` of one transect.
  static void mark_windows(std::span<Source> sources);
  /// Gives the cells beside each transect their sources.
  void lay(const std::vector<Transect>& transects);
  /// Gives the others theirs.
  void spread();
  /// For each cell, the one of `origins` that it can reach without crossing a curve, and for which
  /// its `cost` is least; blank if there is none.
  template <class Cost>
  std::vector<int> nearest_of(const std::vector<int>& origins, const Cost& cost) const;
  /// The cells that can be reached from `first` across the sides that `is_open` allows. They get
  /// this `number`.
  template <class Test>
  std::vector<int> flood(int first, int number, std::vector<int>& numbers,
                         const Test& is_open) const;
  [[nodiscard]] bool is_barrier(int side) const;
  [[nodiscard]] bool are_alike(int side) const;
  /// Whether `side` is of a curve that must change what attracts, but has one source on both sides.
  [[nodiscard]] bool leaks(int side) const;
  [[nodiscard]] PlanePoint value_at(PlanePoint shares) const;
  [[nodiscard]] Region region_of(const std::vector<int>& cells,
                                 const std::vector<int>& numbers) const;

  const model::ScaledSystem* scaled_;
  Arrangement plane_;
  std::vector<Source> sources_;
  std::vector<std::vector<int>> parts_;  // the cells between the same curves
  std::vector<int> own_;                 // for each cell, the source that it lies on
  std::vector<int> nearest_;             // and the one that it takes after
  std::vector<bool> is_mixed_;           // whether its part has sources that differ
};

}  // namespace furca::store
