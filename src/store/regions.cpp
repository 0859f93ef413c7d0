#include "store/regions.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include "store/outlines.hpp"

namespace furca::store {
namespace {

// The tags of lines. Those of transects are their numbers, and so come before.
constexpr int link_tag = 1 << 20;
constexpr int curve_tag = link_tag + 1;
constexpr int dividing_tag = link_tag + 2;
constexpr int blank = -1;
// As shares of the ranges: a curve that is pinned to a regime's end misses it by less than the
// first, and a part that is thinner than the second is no more than the error of its curves.
constexpr double pin_error = 1e-6;
constexpr double thinnest_part = 1e-4;
// Between transects, a window that is narrower than this cannot be placed without its curves.
constexpr double widest_window = 1.0 / 16;
// The borders of tori and chaos tend to run along the nearest curve. So a change of the distance
// from that counts so many times as much as a way along it.
constexpr double depth_weight = 8;

double share_of(const model::ScaledSystem& scaled, double value, Index parameter) {
  return (value - scaled.ranges[parameter].low) / scaled.width(parameter);
}

std::vector<Arrangement::Line> lines_of(const model::ScaledSystem& scaled,
                                        const SolutionStore& store,
                                        const std::vector<Transect>& transects) {
  std::vector<Arrangement::Line> lines;
  for (const Transect& transect : transects) {
    const double at = share_of(scaled, transect.other, 1 - transect.varied);
    const auto number = static_cast<int>(lines.size());
    lines.push_back(transect.varied == 0 ? Arrangement::Line{{0, at}, {1, at}, number}
                                         : Arrangement::Line{{at, 0}, {at, 1}, number});
  }
  const std::vector<Border> borders = borders_of(scaled, store, transects);
  for (const auto& [line, must_divide] : borders) {
    for (std::size_t k = 1; k < line.size(); ++k)
      lines.push_back({line[k - 1], line[k], must_divide ? dividing_tag : curve_tag});
  }
  for (const auto& [from, to] : links_between(borders)) lines.push_back({from, to, link_tag});
  return lines;
}

bool is_irregular(const std::vector<Attractor>& attractors) {
  return std::ranges::any_of(attractors, [](const Attractor& attractor) {
    return attractor.kind == AttractorKind::chaos || attractor.kind == AttractorKind::torus;
  });
}

/// From each pass of a branch through `value`, the nearer end that is no bifurcation.
std::vector<Solution> solutions_near(const Transect& transect, double value) {
  const auto remoteness = [value](const Solution& row) {
    return std::pair{row.stability == Stability::undecided, std::abs(row.parameter - value)};
  };
  std::vector<Solution> found;
  for (const std::vector<Solution>& rows : transect.branches) {
    for (std::size_t k = 1; k < rows.size(); ++k) {
      if ((rows[k - 1].parameter < value) == (rows[k].parameter < value)) continue;
      Solution& near = found.emplace_back(std::ranges::min(rows[k - 1], rows[k], {}, remoteness));
      near.second_parameter =
          transect.varied == 0 ? transect.other : std::exchange(near.parameter, transect.other);
    }
  }
  std::ranges::stable_sort(found, {}, &Solution::stability);
  return found;
}

}  // namespace

template <class Test>
std::vector<int> Partition::flood(int first, int number, std::vector<int>& numbers,
                                  const Test& is_open) const {
  std::vector<int> cells{first};
  numbers[first] = number;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    for (const int side : plane_.cells()[cells[k]].sides) {
      const int cell = plane_.beyond(side);
      if (cell == Arrangement::outside || numbers[cell] != blank || !is_open(side)) continue;
      numbers[cell] = number;
      cells.push_back(cell);
    }
  }
  return cells;
}

template <class Cost>
std::vector<int> Partition::nearest_of(const std::vector<int>& origins, const Cost& cost) const {
  using Offer = std::tuple<double, int, int>;  // its cost, the cell and the origin
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  for (const int origin : origins) offers.emplace(-1, origin, origin);
  std::vector<int> nearest(own_.size(), blank);
  while (!offers.empty()) {
    const auto [least, cell, origin] = offers.top();
    offers.pop();
    if (nearest[cell] != blank) continue;
    nearest[cell] = origin;
    for (const int side : plane_.cells()[cell].sides) {
      const int next = plane_.beyond(side);
      if (next != Arrangement::outside && nearest[next] == blank && !is_barrier(side))
        offers.emplace(cost(next, origin), next, origin);
    }
  }
  return nearest;
}

Partition::Partition(const model::ScaledSystem& scaled, const SolutionStore& store,
                     const std::vector<Transect>& transects)
    : scaled_(&scaled),
      plane_(lines_of(scaled, store, transects)),
      own_(plane_.cells().size(), blank),
      is_mixed_(own_.size()) {
  std::vector<int> numbers = own_;
  for (int cell = 0; cell < std::ssize(numbers); ++cell) {
    if (numbers[cell] == blank)
      parts_.push_back(flood(cell, 0, numbers, [this](int side) { return !is_barrier(side); }));
  }
  lay(transects);
  spread();
}

bool Partition::is_barrier(int side) const {
  return plane_.sides()[side].tag >= link_tag;
}

void Partition::mark_windows(std::span<Source> sources) {
  for (auto last = sources.begin(); last != sources.end(); ++last) {
    if (!is_irregular(last->attractors)) continue;
    for (auto first = sources.begin(); first != last; ++first) {
      if (first->attractors != last->attractors ||
          last->shares.low - first->shares.high > widest_window)
        continue;
      std::for_each(first + 1, last, [&](Source& source) {
        source.is_window = source.is_window || source.attractors != last->attractors;
      });
    }
  }
}

void Partition::lay(const std::vector<Transect>& transects) {
  std::vector<int> firsts;
  for (const Transect& transect : transects) {
    firsts.push_back(static_cast<int>(sources_.size()));
    for (const Regime& regime : transect.regimes) {
      Source& source =
          sources_.emplace_back(Source{&transect,
                                       regime.attractors,
                                       {share_of(*scaled_, regime.from, transect.varied),
                                        share_of(*scaled_, regime.to, transect.varied)},
                                       static_cast<int>(firsts.size()) - 1,
                                       regime.in_doubt});
      for (Attractor& attractor : source.attractors) attractor.branch.reset();
      std::ranges::sort(source.attractors, {}, &Attractor::kind);
    }
    mark_windows(std::span(sources_).subspan(firsts.back()));
  }
  for (int side = 0; side < std::ssize(plane_.sides()); ++side) {
    const auto [corner, next, cell, tag] = plane_.sides()[side];
    if (cell == Arrangement::outside || tag == Arrangement::grid_tag || is_barrier(side)) continue;
    const auto along = transects[tag].varied == 0 ? &PlanePoint::first : &PlanePoint::second;
    const auto [low, high] = std::minmax({plane_.start(side).*along, plane_.end(side).*along});
    if (high - low < continuation::error_margin * pin_error) continue;
    for (int k = firsts[tag]; k < firsts[tag] + std::ssize(transects[tag].regimes); ++k) {
      if (low > sources_[k].shares.low - pin_error && high < sources_[k].shares.high + pin_error)
        own_[cell] = k;
    }
  }
}

void Partition::spread() {
  const auto width_at = [this](int cell) {
    return own_[cell] == blank ? 0
                               : sources_[own_[cell]].shares.high - sources_[own_[cell]].shares.low;
  };
  std::vector<int> front;
  for (const std::vector<int>& part : parts_) {
    const int widest = std::ranges::max(part, {}, width_at);
    const auto differs = [&](int cell) {
      return own_[cell] != blank &&
             sources_[own_[cell]].attractors != sources_[own_[widest]].attractors;
    };
    const bool is_mixed = std::ranges::any_of(part, differs);
    const auto is_sure = [this](int cell) {
      return own_[cell] != blank && !sources_[own_[cell]].is_in_doubt;
    };
    const bool heeds_doubts = is_mixed && is_sure(widest);
    for (const int cell : part) {
      is_mixed_[cell] = is_mixed;
      if ((differs(cell) && sources_[own_[cell]].is_window) || (heeds_doubts && !is_sure(cell)))
        own_[cell] = blank;
      if (own_[cell] != blank) front.push_back(cell);
    }
  }
  const auto& cells = plane_.cells();
  const auto distance = [&](int a, int b) {
    return distance_between(cells[a].middle, cells[b].middle);
  };
  std::vector<int> shore;
  for (int cell = 0; cell < std::ssize(cells); ++cell) {
    if (is_mixed_[cell] &&
        std::ranges::any_of(cells[cell].sides, [this](int side) { return is_barrier(side); }))
      shore.push_back(cell);
  }
  const std::vector<int> feet = nearest_of(shore, distance);
  const auto depth = [&](int cell) { return feet[cell] == blank ? 0 : distance(cell, feet[cell]); };
  nearest_ = nearest_of(front, [&](int cell, int origin) {
    return distance(cell, origin) + depth_weight * std::abs(depth(cell) - depth(origin));
  });
  for (int& source : nearest_) source = source == blank ? blank : own_[source];
}

PlanePoint Partition::value_at(PlanePoint shares) const {
  const std::vector<Range>& ranges = scaled_->ranges;
  return {std::lerp(ranges[0].low, ranges[0].high, shares.first),
          std::lerp(ranges[1].low, ranges[1].high, shares.second)};
}

bool Partition::are_alike(int side) const {
  const int a = nearest_[plane_.sides()[side].cell];
  const int b = nearest_[plane_.beyond(side)];
  return a != blank && b != blank && sources_[a].attractors == sources_[b].attractors;
}

bool Partition::leaks(int side) const {
  const int cell = plane_.sides()[side].cell;
  return plane_.sides()[side].tag == dividing_tag && plane_.beyond(side) != Arrangement::outside &&
         nearest_[cell] != blank && nearest_[cell] == nearest_[plane_.beyond(side)];
}

std::vector<double> Partition::gaps(int most) const {
  std::multimap<double, double, std::greater<>> by_area;
  for (const std::vector<int>& part : parts_) {
    double area = 0;
    double rim = 0;
    for (const int cell : part) {
      area += plane_.cells()[cell].area;
      for (const int side : plane_.cells()[cell].sides) {
        if (is_barrier(side)) rim += distance_between(plane_.start(side), plane_.end(side));
      }
    }
    if (nearest_[part[0]] != blank || 2 * area < thinnest_part * rim) continue;
    const int largest =
        std::ranges::max(part, {}, [this](int cell) { return plane_.cells()[cell].area; });
    Range heights{1, 0};
    for (const int side : plane_.cells()[largest].sides)
      heights = {std::min(heights.low, plane_.start(side).second),
                 std::max(heights.high, plane_.start(side).second)};
    by_area.emplace(area,
                    value_at({0, std::lerp(heights.low, heights.high, model::off_half)}).second);
  }
  std::vector<double> values;
  for (const auto& [area, value] : by_area) {
    if (std::ssize(values) < most && std::ranges::count(values, value) == 0)
      values.push_back(value);
  }
  return values;
}

Region Partition::region_of(const std::vector<int>& cells, const std::vector<int>& numbers) const {
  // The middle of its longest stretch of a transect.
  std::map<int, std::vector<int>> stretches;
  double leak = 0;
  for (const int cell : cells) {
    for (const int side : plane_.cells()[cell].sides) {
      const int tag = plane_.sides()[side].tag;
      if (leaks(side)) leak += distance_between(plane_.start(side), plane_.end(side));
      if (own_[cell] != blank && tag == sources_[own_[cell]].tag)
        stretches[own_[cell]].push_back(side);
    }
  }
  const auto width_of = [this](const auto& stretch) {
    return sources_[stretch.first].shares.high - sources_[stretch.first].shares.low;
  };
  const auto& [number, sides] = *std::ranges::max_element(stretches, {}, width_of);
  const Source& source = sources_[number];
  const auto along = source.transect->varied == 0 ? &PlanePoint::first : &PlanePoint::second;
  const auto middle_of = [&](int side) {
    return (plane_.start(side).*along + plane_.end(side).*along) / 2;
  };
  PlanePoint heart;
  heart.*along = middle_of(std::ranges::min(sides, {}, [&](int side) {
    return std::abs(2 * middle_of(side) - source.shares.low - source.shares.high);
  }));
  Region region{.attractors = source.attractors, .inside = value_at(heart)};
  (source.transect->varied == 0 ? region.inside.second : region.inside.first) =
      source.transect->other;
  region.solutions = solutions_near(*source.transect, region.inside.*along);
  region.is_approximate = leak > 2.0 / Arrangement::grid_side ||
                          std::ranges::any_of(cells, [this](int cell) { return is_mixed_[cell]; });
  region.outlines = outlines_of(plane_, cells, numbers, link_tag);
  for (std::vector<PlanePoint>& outline : region.outlines) {
    for (PlanePoint& corner : outline) corner = value_at(corner);
  }
  return region;
}

std::vector<Region> Partition::regions() const {
  // The curves of windows do not divide the irregular motion round them.
  const auto is_open = [this](int side) {
    return are_alike(side) && (plane_.sides()[side].tag < curve_tag ||
                               is_irregular(sources_[nearest_[plane_.beyond(side)]].attractors));
  };
  std::vector<int> numbers(own_.size(), blank);
  std::vector<std::vector<int>> members;
  for (int cell = 0; cell < std::ssize(own_); ++cell) {
    if (own_[cell] != blank && numbers[cell] == blank)
      members.push_back(flood(cell, static_cast<int>(members.size()), numbers, is_open));
  }
  std::multimap<double, Region, std::greater<>> by_area;
  for (const std::vector<int>& cells : members) {
    double area = 0;
    for (const int cell : cells) area += plane_.cells()[cell].area;
    Region region = region_of(cells, numbers);
    if (!region.outlines.empty() && area > square(thinnest_part))
      by_area.emplace(area, std::move(region));
  }
  std::vector<Region> regions;
  for (auto& [area, region] : by_area) regions.push_back(std::move(region));
  return regions;
}

}  // namespace furca::store
