#include "store/arrangement.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

namespace furca::store {
namespace {

// Products of two differences are exact in a double, so equal ratios of them are equal numbers.
constexpr std::int64_t lattice = std::int64_t{Arrangement::grid_side} << 18;

struct Spot {
  std::int64_t x = 0;
  std::int64_t y = 0;

  Spot operator-(Spot other) const { return {x - other.x, y - other.y}; }
  bool operator==(const Spot&) const = default;
};

std::int64_t cross(Spot a, Spot b) {
  return a.x * b.y - a.y * b.x;
}

double ratio(std::int64_t a, std::int64_t b) {
  return static_cast<double>(a) / static_cast<double>(b);
}

Spot spot_at(PlanePoint place) {
  const auto round = [](double share) {
    return std::llround(std::clamp(share, 0.0, 1.0) * lattice);
  };
  return {round(place.first), round(place.second)};
}

/// Lines, with the places at which others meet them.
class Network {
 public:
  struct Line {
    Spot from;
    Spot way;
    int tag = 0;
    std::vector<std::pair<double, int>> stops;  // shares of the way, and their corners
  };

  void add(Spot from, Spot to, int tag) {
    if (from == to) return;
    lines_.push_back({from, to - from, tag});
    for (const double share : {0.0, 1.0})
      lines_.back().stops.emplace_back(share, new_corner(lines_.back(), share));
  }

  /// Finds all meetings, and sorts them along each line.
  void join() {
    constexpr int side = Arrangement::grid_side;
    const auto box_of = [](std::int64_t a) {
      return std::min<std::int64_t>(a * side / lattice, side - 1);
    };
    std::vector<std::vector<Line*>> boxes(std::size_t{side} * side);
    for (Line& line : lines_) {
      const auto [left, right] =
          std::minmax({box_of(line.from.x), box_of(line.from.x + line.way.x)});
      const auto [bottom, top] =
          std::minmax({box_of(line.from.y), box_of(line.from.y + line.way.y)});
      for (std::int64_t row = bottom; row <= top; ++row) {
        for (std::int64_t column = left; column <= right; ++column) {
          std::vector<Line*>& box = boxes[static_cast<std::size_t>(row * side + column)];
          for (Line* other : box) meet(line, *other);
          box.push_back(&line);
        }
      }
    }
    for (Line& line : lines_) {
      std::ranges::sort(line.stops);
      for (std::size_t k = 1; k < line.stops.size(); ++k) {
        if (line.stops[k].first == line.stops[k - 1].first)
          parents_[root(line.stops[k].second)] = root(line.stops[k - 1].second);
      }
    }
  }

  /// The one that stands for all corners at its place.
  int root(int corner) {
    while (parents_[corner] != corner) corner = parents_[corner] = parents_[parents_[corner]];
    return corner;
  }

  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  [[nodiscard]] const std::vector<PlanePoint>& corners() const { return corners_; }

 private:
  int new_corner(const Line& line, double share) {
    corners_.push_back({ratio(line.from.x, lattice) + share * ratio(line.way.x, lattice),
                        ratio(line.from.y, lattice) + share * ratio(line.way.y, lattice)});
    return parents_.emplace_back(static_cast<int>(parents_.size()));
  }

  void meet(Line& a, Line& b) {
    const auto is_on = [](double share) { return share >= 0 && share <= 1; };
    const Spot offset = b.from - a.from;
    if (const std::int64_t turn = cross(a.way, b.way); turn != 0) {
      const double on_a = ratio(cross(offset, b.way), turn);
      const double on_b = ratio(cross(offset, a.way), turn);
      if (!is_on(on_a) || !is_on(on_b)) return;
      const int corner = new_corner(a, on_a);
      a.stops.emplace_back(on_a, corner);
      b.stops.emplace_back(on_b, corner);
    } else if (cross(offset, a.way) == 0) {
      for (const auto& [host, guest] : {std::pair{&a, &b}, std::pair{&b, &a}}) {
        const auto along = [way = host->way](Spot spot) { return spot.x * way.x + spot.y * way.y; };
        for (const int end : {0, 1}) {
          const double share =
              ratio(along(guest->from - host->from) + end * along(guest->way), along(host->way));
          if (is_on(share)) host->stops.emplace_back(share, guest->stops[end].second);
        }
      }
    }
  }

  std::vector<Line> lines_;
  std::vector<PlanePoint> corners_;
  std::vector<int> parents_;
};

/// Anticlockwise from the first axis.
bool comes_first(Spot a, Spot b) {
  const auto is_lower = [](Spot way) { return way.y < 0 || (way.y == 0 && way.x < 0); };
  return is_lower(a) != is_lower(b) ? is_lower(b) : cross(a, b) > 0;
}

}  // namespace

Arrangement::Arrangement(std::span<const Line> lines) {
  Network network;
  for (std::int64_t at = 0; at <= lattice; at += lattice / grid_side) {
    network.add({at, 0}, {at, lattice}, grid_tag);
    network.add({0, at}, {lattice, at}, grid_tag);
  }
  for (const Line& line : lines) network.add(spot_at(line.from), spot_at(line.to), line.tag);
  network.join();
  corners_ = network.corners();

  std::map<std::pair<int, int>, int> edges;
  std::vector<std::vector<std::pair<Spot, int>>> fans(corners_.size());
  for (const Network::Line& line : network.lines()) {
    for (std::size_t k = 1; k < line.stops.size(); ++k) {
      const int from = network.root(line.stops[k - 1].second);
      const int to = network.root(line.stops[k].second);
      if (from == to) continue;
      const auto [edge, is_new] =
          edges.emplace(std::minmax(from, to), static_cast<int>(sides_.size()));
      const int side = edge->second;
      if (is_new) {
        sides_.insert(sides_.end(), {{from}, {to}});
        fans[from].emplace_back(line.way, side);
        fans[to].emplace_back(Spot{} - line.way, twin(side));
      }
      sides_[side].tag = sides_[twin(side)].tag = std::max(sides_[side].tag, line.tag);
    }
  }
  for (auto& fan : fans) {
    std::ranges::sort(fan, comes_first, &std::pair<Spot, int>::first);
    for (std::size_t k = 0; k < fan.size(); ++k)
      sides_[twin(fan[(k + 1) % fan.size()].second)].next = fan[k].second;
  }
  trace_cells();
}

void Arrangement::trace_cells() {
  std::vector<bool> is_traced(sides_.size());
  for (int first = 0; first < std::ssize(sides_); ++first) {
    Cell cell;
    const auto [x, y] = start(first);
    for (int side = first; !is_traced[side]; side = sides_[side].next) {
      is_traced[side] = true;
      cell.sides.push_back(side);
      cell.area += ((start(side).first - x) * (end(side).second - y) -
                    (end(side).first - x) * (start(side).second - y)) /
                   2;
    }
    // Only the way round the square, or round an island within one cell, runs clockwise.
    if (!(cell.area > 0)) continue;
    for (const int side : cell.sides) {
      sides_[side].cell = static_cast<int>(cells_.size());
      cell.middle.first += start(side).first / static_cast<double>(cell.sides.size());
      cell.middle.second += start(side).second / static_cast<double>(cell.sides.size());
    }
    cells_.push_back(std::move(cell));
  }
}

}  // namespace furca::store
