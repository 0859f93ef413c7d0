#include "figures/turns.hpp"

#include <cmath>
#include <set>
#include <utility>

namespace furca::figures {
namespace {

/// The whole turns in the way from one point to the next.
Point turns_between(Point from, Point to, Point turns) {
  const auto whole = [](double way, double turn) {
    return turn > 0 && std::isfinite(way) ? turn * std::round(way / turn) : 0;
  };
  return {whole(to.x - from.x, turns.x), whole(to.y - from.y, turns.y)};
}

}  // namespace

std::vector<std::vector<Knot>> copies_of(std::vector<Knot> knots, Point turns) {
  std::set<std::pair<double, double>> shifts{{0, 0}};
  for (std::size_t k = 1; k < knots.size(); ++k) {
    Point& point = knots[k].point;
    const Point shift = turns_between(knots[k - 1].point, point, turns);
    point = {point.x - shift.x, point.y - shift.y};
    shifts.emplace(shift.x, shift.y);
  }
  std::vector<std::vector<Knot>> copies;
  for (const auto& [x, y] : shifts) {
    for (Knot& knot : copies.emplace_back(knots)) knot.point = {knot.point.x + x, knot.point.y + y};
  }
  return copies;
}

std::vector<Line> cut_at_turns(const Line& line, Point turns) {
  std::vector<Line> parts(1);
  for (const Point point : line) {
    const Point last = parts.back().empty() ? point : parts.back().back();
    if (const Point shift = turns_between(last, point, turns); shift.x != 0 || shift.y != 0) {
      parts.back().push_back({point.x - shift.x, point.y - shift.y});
      parts.push_back({{last.x + shift.x, last.y + shift.y}});
    }
    parts.back().push_back(point);
  }
  return parts;
}

}  // namespace furca::figures
