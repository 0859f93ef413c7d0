#include "store/outlines.hpp"

#include <algorithm>
#include <set>

#include "store/borders.hpp"

namespace furca::store {
namespace {

// Corners that the grid has cut into a straight line lie within this of it.
constexpr double straight = 1e-9;

/// Marks the corners between `first` and `last` that it takes to stay within `tolerance` of them
/// all: the method of Ramer, Douglas and Peucker.
void straighten(const std::vector<PlanePoint>& run, std::size_t first, std::size_t last,
                double tolerance, std::vector<bool>& is_kept) {
  std::size_t worst = first;
  double farthest = tolerance;
  for (std::size_t k = first + 1; k < last; ++k) {
    const double distance =
        distance_between(nearest_between(run[first], run[last], run[k]), run[k]);
    if (distance > farthest) std::tie(farthest, worst) = std::pair{distance, k};
  }
  if (worst == first) return;
  is_kept[worst] = true;
  straighten(run, first, worst, tolerance, is_kept);
  straighten(run, worst, last, tolerance, is_kept);
}

/// Adds all of `run` that matters, but its last corner.
void add_run(std::vector<PlanePoint> run, double tolerance, std::vector<PlanePoint>& line) {
  const bool is_backward =
      std::pair{run.back().first, run.back().second} < std::pair{run[0].first, run[0].second};
  if (is_backward) std::ranges::reverse(run);
  std::vector<bool> is_kept(run.size());
  is_kept.front() = is_kept.back() = true;
  straighten(run, 0, run.size() - 1, tolerance, is_kept);
  for (std::size_t k = 0; k + 1 < run.size(); ++k) {
    const std::size_t place = is_backward ? run.size() - 1 - k : k;
    if (is_kept[place]) line.push_back(run[place]);
  }
}

double twice_area(const std::vector<PlanePoint>& line) {
  double sum = 0;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const PlanePoint next = line[(k + 1) % line.size()];
    sum += line[k].first * next.second - next.first * line[k].second;
  }
  return sum;
}

}  // namespace

std::vector<std::vector<PlanePoint>> outlines_of(const Arrangement& plane,
                                                 const std::vector<int>& cells,
                                                 const std::vector<int>& numbers, int exact_tag) {
  const auto is_inside = [&](int cell) {
    return cell != Arrangement::outside && numbers[cell] == numbers[cells[0]];
  };
  std::set<int> rim;
  for (const int cell : cells) {
    for (const int side : plane.cells()[cell].sides) {
      if (!is_inside(plane.beyond(side))) rim.insert(side);
    }
  }
  // Sides of one kind are straightened together: nothing if they are exact, or else their
  // neighbour.
  const auto kind_of = [&](int side) {
    const int cell = plane.beyond(side);
    return cell == Arrangement::outside || plane.sides()[side].tag >= exact_tag
               ? std::nullopt
               : std::optional(numbers[cell]);
  };
  std::vector<std::vector<PlanePoint>> lines;
  while (!rim.empty()) {
    std::vector<int> ring;
    for (int side = *rim.begin(); rim.erase(side) > 0;) {
      ring.push_back(side);
      side = plane.sides()[side].next;
      while (is_inside(plane.beyond(side))) side = plane.sides()[Arrangement::twin(side)].next;
    }
    const auto differs = [&](int a, int b) { return kind_of(a) != kind_of(b); };
    if (const auto change = std::ranges::adjacent_find(ring, differs); change != ring.end())
      std::rotate(ring.begin(), change + 1, ring.end());
    std::vector<PlanePoint> line;
    std::vector<PlanePoint> run;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      run.push_back(plane.start(ring[k]));
      if (k + 1 < ring.size() && !differs(ring[k], ring[k + 1])) continue;
      run.push_back(plane.end(ring[k]));
      add_run(std::exchange(run, {}), kind_of(ring[k]) ? 1.0 / Arrangement::grid_side : straight,
              line);
    }
    if (line.size() > 2) lines.push_back(std::move(line));
  }
  std::ranges::stable_sort(lines, std::greater{}, twice_area);
  return lines;
}

}  // namespace furca::store
