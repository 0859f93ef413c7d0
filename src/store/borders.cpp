#include "store/borders.hpp"

#include <algorithm>

namespace furca::store {
namespace {

// As shares of the ranges: how far a chord may stray from its curve, and the widest gap at the end
// of a curve that is closed.
constexpr double chord_error = 1e-5;
constexpr double widest_gap = 0.01;

bool is_local(PointType type) {
  return type != PointType::homoclinic && type != PointType::heteroclinic &&
         type != PointType::border_collision && type != PointType::grazing &&
         type != PointType::impasse;
}

/// The fastest growth of a mode that is not critical.
double other_growth(PointType type, const Solution& solution) {
  if (type == PointType::report) return 1;  // nothing changes there
  std::vector<double> growths;
  for (const Multiplier& multiplier : solution.multipliers)
    growths.push_back(multiplier.log_modulus);
  for (const Complex eigenvalue : solution.eigenvalues) growths.push_back(eigenvalue.real());
  const Index critical = type == PointType::hopf || type == PointType::torus ? 2 : 1;
  if (!is_local(type) || std::ssize(growths) <= critical) return -1;
  std::ranges::sort(growths, {}, [](double growth) { return std::abs(growth); });
  return *std::max_element(growths.begin() + critical, growths.end());
}

/// A curve through its rows and the points of the transects.
struct Course {
  BranchInterpolant interpolant;
  std::vector<double> growths;  ///< positive where it is no border
};

Course course_of(const model::ScaledSystem& scaled, const KnownBranch& curve, PointType type,
                 std::span<const BranchInterpolant::Pass> pins) {
  Course course;
  const auto& points = curve.interpolant.points();
  const auto growth_at = [&](Index row) {
    return lies_outside(scaled, points[row]) ? 1 : other_growth(type, curve.branch.solutions[row]);
  };
  for (Index row = 0; row < std::ssize(points); ++row) {
    course.interpolant.add(points[row]);
    course.growths.push_back(growth_at(row));
    std::vector<std::pair<double, const Signature*>> own;
    for (const BranchInterpolant::Pass& pin : pins) {
      if (pin.segment == row)
        own.emplace_back(pin.signature.offset_from(points[row]).norm(), &pin.signature);
    }
    std::ranges::sort(own, {}, &std::pair<double, const Signature*>::first);
    for (const auto& [way, pin] : own) {
      course.interpolant.add(*pin);
      course.growths.push_back(std::lerp(growth_at(row), growth_at(row + 1),
                                         way / points[row + 1].offset_from(points[row]).norm()));
    }
  }
  return course;
}

void add_borders(const model::ScaledSystem& scaled, const Course& course, bool must_divide,
                 std::vector<Border>& borders) {
  const auto place_at = [&](Index segment, double t) {
    Vector place = course.interpolant.at(segment, t);
    if (!place.allFinite()) place = course.interpolant.points()[segment].coordinates;
    return PlanePoint{place[0] - scaled.ranges[0].low / scaled.width(0),
                      place[1] - scaled.ranges[1].low / scaled.width(1)};
  };
  bool is_joined = false;
  for (Index k = 0; k + 1 < std::ssize(course.growths); ++k) {
    const double before = course.growths[k];
    const double after = course.growths[k + 1];
    if (before <= 0 || after <= 0) {
      const double from = before <= 0 ? 0 : before / (before - after);
      const double to = after <= 0 ? 1 : before / (before - after);
      const PlanePoint middle = place_at(k, 0.5);
      const double bend =
          distance_between(nearest_between(place_at(k, 0), place_at(k, 1), middle), middle);
      const int pieces = 1 + static_cast<int>(std::sqrt(bend / chord_error));
      if (!is_joined) borders.push_back({{place_at(k, from)}, must_divide});
      for (int piece = 1; piece <= pieces; ++piece)
        borders.back().line.push_back(place_at(k, std::lerp(from, to, 1.0 * piece / pieces)));
    }
    is_joined = after <= 0;
  }
}

PlanePoint nearest_on(const std::vector<PlanePoint>& line, PlanePoint place) {
  PlanePoint nearest = line.front();
  for (std::size_t k = 1; k < line.size(); ++k) {
    const PlanePoint foot = nearest_between(line[k - 1], line[k], place);
    if (distance_between(foot, place) < distance_between(nearest, place)) nearest = foot;
  }
  return nearest;
}

}  // namespace

bool is_on_border(PointType type, const Solution& solution) {
  return other_growth(type, solution) <= 0;
}

Transect transect_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                     std::vector<Regime> regimes, Index varied, double other) {
  Transect transect{varied, other, std::move(regimes)};
  for (const KnownBranch& known : store.branches()) {
    if (known.branch.kind == BranchKind::curve) continue;
    bool is_joined = false;
    for (std::size_t k = 0; k < known.branch.solutions.size(); ++k) {
      const bool is_inside = !lies_outside(scaled, known.interpolant.points()[k]);
      if (is_inside && !is_joined) transect.branches.emplace_back();
      if (is_inside) transect.branches.back().push_back(known.branch.solutions[k]);
      is_joined = is_inside;
    }
  }
  for (const KnownPoint& known : store.points()) {
    if (!known.point.second_error)
      transect.points.emplace_back(known.point.type, known.point.solution.parameter);
  }
  return transect;
}

std::vector<Crossing> crossings_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                                   const Transect& transect) {
  const Index varied = transect.varied;
  std::vector<Crossing> crossings;
  for (const KnownBranch& known : store.branches()) {
    if (!known.branch.curve_of) continue;
    for (auto& pass :
         known.interpolant.crossings(transect.other / scaled.width(1 - varied), 1 - varied)) {
      if (!lies_outside(scaled, pass.signature)) crossings.push_back({&known, std::move(pass)});
    }
  }
  for (Crossing& crossing : crossings) {
    const auto type = crossing.curve->branch.curve_of;
    const double value = crossing.pass.signature.parameters()[varied];
    // A curve that crosses at a small angle leaves its place that much less sure.
    const auto heading = crossing.pass.direction.head(2);
    const double blur =
        std::min(widest_gap, continuation::error_margin * crossing.pass.signature.parameter_error *
                                 heading.norm() / std::abs(heading[1 - varied]));
    Index lacking = std::ranges::count_if(crossings, [&](const Crossing& other) {
      return other.curve->branch.curve_of == type &&
             std::abs(other.pass.signature.parameters()[varied] - value) < blur / 2;
    });
    double least = blur;
    for (const auto& [its_type, its_value] : transect.points) {
      const double miss = std::abs(its_value / scaled.width(varied) - value);
      if (its_type != type || miss > blur) continue;
      --lacking;
      if (miss <= least) std::tie(least, crossing.point) = std::pair{miss, its_value};
    }
    crossing.is_missing = lacking > 0;
  }
  return crossings;
}

std::vector<Border> borders_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                               const std::vector<Transect>& transects) {
  std::map<const KnownBranch*, std::vector<BranchInterpolant::Pass>> pins;
  for (const Transect& transect : transects) {
    for (Crossing& crossing : crossings_of(scaled, store, transect)) {
      if (!crossing.point || crossing.is_missing) continue;
      auto place = crossing.pass.signature.parameters();
      place[transect.varied] = *crossing.point;
      place[1 - transect.varied] = transect.other;
      place.array() /= scaled.widths().array();
      pins[crossing.curve].push_back(std::move(crossing.pass));
    }
  }
  std::vector<Border> borders;
  for (const KnownBranch& known : store.branches()) {
    if (const auto type = known.branch.curve_of)
      add_borders(scaled, course_of(scaled, known, *type, pins[&known]), is_local(*type), borders);
  }
  return borders;
}

std::vector<std::array<PlanePoint, 2>> links_between(const std::vector<Border>& borders) {
  std::vector<std::array<PlanePoint, 2>> links;
  for (const Border& border : borders) {
    for (const PlanePoint end : {border.line.front(), border.line.back()}) {
      const auto [x, y] = end;
      std::vector<PlanePoint> feet{{0, y}, {1, y}, {x, 0}, {x, 1}};
      feet.push_back(distance_between(end, border.line.front()) > 0 ? border.line.front()
                                                                    : border.line.back());
      for (const Border& other : borders) {
        if (&other != &border) feet.push_back(nearest_on(other.line, end));
      }
      for (const PlanePoint foot : feet) {
        const double gap = distance_between(foot, end);
        if (!(gap > 0 && gap < widest_gap)) continue;
        // A little beyond it, so that rounding leaves no gap either.
        const double excess = chord_error / continuation::error_margin / gap;
        const auto at = [&](double t) {
          return PlanePoint{std::lerp(end.first, foot.first, t),
                            std::lerp(end.second, foot.second, t)};
        };
        links.push_back({end, at(1 + excess)});
      }
    }
  }
  return links;
}

PlanePoint nearest_between(PlanePoint from, PlanePoint to, PlanePoint place) {
  const double across = to.first - from.first;
  const double up = to.second - from.second;
  const double along = (place.first - from.first) * across + (place.second - from.second) * up;
  const double share = along > 0 ? std::min(1.0, along / (square(across) + square(up))) : 0;
  return {from.first + share * across, from.second + share * up};
}

}  // namespace furca::store
