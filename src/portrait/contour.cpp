#include "portrait/contour.hpp"

#include <cmath>
#include <map>
#include <optional>
#include <utility>

namespace furca::portrait {
namespace {

using GridPosition = std::array<double, 2>;

/// Marching squares. An edge is named by twice its first node, plus 1 if it runs upwards.
class Grid {
 public:
  Grid(const std::function<double(double, double)>& function, const std::array<Range, 2>& rectangle,
       int cells)
      : function_(function), rectangle_(rectangle), side_(cells + 1) {
    for (int node = 0; node < side_ * side_; ++node) values_.push_back(value_at(position_of(node)));
    for (int row = 0; row < cells; ++row) {
      for (int column = 0; column < cells; ++column) link_cell(row * side_ + column);
    }
  }

  std::vector<Contour> contours() && {
    std::vector<Contour> found;
    // Open lines first, each from one of its ends; what is left then is closed.
    for (const std::size_t links : {1U, 2U}) {
      for (const auto& [edge, crossing] : crossings_) {
        if (crossing.neighbours.size() == links) found.push_back(walk_from(edge));
      }
    }
    return found;
  }

 private:
  struct Crossing {
    GridPosition position{};
    std::vector<int> neighbours;
  };

  [[nodiscard]] GridPosition position_of(int node) const {
    const auto along = [&](Range range, int step) {
      return std::lerp(range.low, range.high, step / (side_ - 1.0));
    };
    return {along(rectangle_[0], node % side_), along(rectangle_[1], node / side_)};
  }
  [[nodiscard]] double value_at(GridPosition at) const { return function_(at[0], at[1]); }
  [[nodiscard]] double value_of(int node) const { return values_[static_cast<std::size_t>(node)]; }

  [[nodiscard]] std::optional<GridPosition> zero_on(int edge) const {
    const int first = edge / 2;
    const int second = first + (edge % 2 == 1 ? side_ : 1);
    const bool rises = value_of(first) < 0;
    if (std::isnan(value_of(first) - value_of(second)) || rises == (value_of(second) < 0))
      return {};
    GridPosition low = position_of(first);
    GridPosition high = position_of(second);
    for (int halving = 0; halving < 46; ++halving) {
      const GridPosition middle{(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
      ((value_at(middle) < 0) == rises ? low : high) = middle;
    }
    const double gap = std::abs(value_at(high) - value_at(low));
    if (gap < 1e-3 * std::abs(value_of(first) - value_of(second))) return low;
    return std::nullopt;
  }

  void link_cell(int corner) {
    std::vector<int> edges;
    for (const int edge :
         {2 * corner, 2 * (corner + 1) + 1, 2 * (corner + side_), 2 * corner + 1}) {
      if (!crossings_.contains(edge)) {
        const auto zero = zero_on(edge);
        if (!zero) continue;
        crossings_[edge].position = *zero;
      }
      edges.push_back(edge);
    }
    // Four crossings are two lines that meet, as an invariant axis and another nullcline do.
    if (edges.size() == 4) std::swap(edges[1], edges[2]);
    for (std::size_t i = 1; i < edges.size(); i += 2) {
      crossings_[edges[i - 1]].neighbours.push_back(edges[i]);
      crossings_[edges[i]].neighbours.push_back(edges[i - 1]);
    }
  }

  /// Uses up the links that it follows.
  Contour walk_from(int edge) {
    Contour contour{crossings_[edge].position};
    while (!crossings_[edge].neighbours.empty()) {
      const int next = crossings_[edge].neighbours.back();
      std::erase(crossings_[edge].neighbours, next);
      std::erase(crossings_[next].neighbours, edge);
      edge = next;
      contour.push_back(crossings_[edge].position);
    }
    return contour;
  }

  const std::function<double(double, double)>& function_;
  std::array<Range, 2> rectangle_;
  int side_;
  std::vector<double> values_;
  std::map<int, Crossing> crossings_;
};

}  // namespace

std::vector<Contour> zero_contours(const std::function<double(double, double)>& function,
                                   const std::array<Range, 2>& rectangle, int cells) {
  return Grid(function, rectangle, cells).contours();
}

}  // namespace furca::portrait
