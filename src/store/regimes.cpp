#include "store/regimes.hpp"

#include <algorithm>
#include <array>

namespace furca::store {
namespace {

// As a share of the range: two ends within this are one.
constexpr double same_end = 1e-10;

/// Where one branch is stable without a break.
struct Stretch {
  Range range;
  Attractor attractor;
  bool is_rough_below = false;  ///< where the branch is unfinished
  bool is_rough_above = false;
  std::array<const Solution*, 2> ends{};  ///< below and above
};

/// The value at which `known` really ends, where its last row is at `value`.
double true_end(const model::ScaledSystem& scaled, const SolutionStore& store, const BranchEnd& end,
                double value) {
  if (end.reason == EndReason::range) {
    const auto [low, high] = scaled.ranges[0];
    return value - low < high - value ? low : high;
  }
  double nearest = value;
  double least = infinity;
  for (const KnownPoint& known : store.points()) {
    const double distance = std::abs(known.point.solution.parameter - value);
    if (known.point.type == end.point && !known.point.second_error && distance < least)
      std::tie(least, nearest) = std::pair{distance, known.point.solution.parameter};
  }
  // A loop that persists is approached the most slowly.
  constexpr double farthest_end = 5e-3;
  return least < farthest_end * scaled.width() ? nearest : value;
}

/// The bifurcation that ends a stable stretch at `value`. Solutions next to it may be undecided.
double point_beside(const model::ScaledSystem& scaled, const SolutionStore& store,
                    const Branch& branch, double value) {
  double nearest = value;
  double least = narrowest_gap * scaled.width();
  for (const KnownPoint& known : store.points()) {
    const double distance = std::abs(known.point.solution.parameter - value);
    const PointType type = known.point.type;
    const bool is_on_branch = known.point.branch == branch.id || type == branch.first_end.point ||
                              type == branch.last_end.point;
    if (is_on_branch && type != PointType::report && distance < least)
      std::tie(least, nearest) = std::pair{distance, known.point.solution.parameter};
  }
  return nearest;
}

/// Where the stretch that ends with `row` does so, if a bifurcation among the undecided rows beyond
/// it has moved into the stretch when it was solved on finer meshes.
double within_points(const SolutionStore& store, const Branch& branch, Index row, Index outwards) {
  const auto& rows = branch.solutions;
  const double value = rows[row].parameter;
  const double inner = rows[row - outwards].parameter;
  for (Index k = row + outwards;
       k >= 0 && k < std::ssize(rows) && rows[k - outwards].stability == Stability::undecided;
       k += outwards) {
    const double other = rows[k].parameter;
    const auto is_there = [&](const KnownPoint& known) {
      return known.point.type != PointType::report && known.point.solution.parameter == other;
    };
    if ((other - value) * (other - inner) < 0 && std::ranges::any_of(store.points(), is_there))
      return other;
  }
  return value;
}

void add_stretches(const model::ScaledSystem& scaled, const SolutionStore& store,
                   const KnownBranch& known, std::vector<Stretch>& stretches) {
  const Branch& branch = known.branch;
  const Index last = std::ssize(branch.solutions) - 1;
  const auto slides_over = [&](Index segment) {
    return branch.solutions[segment].slides || branch.solutions[segment + 1].slides;
  };
  const auto end_at = [&](Index row, Index other) {
    const double value = branch.solutions[row].parameter;
    // A pattern stops sliding by degrees.
    if (row > 0 && row < last && branch.solutions[row].stability != Stability::undecided &&
        slides_over(row - 1) != slides_over(row))
      return std::pair{value, true};
    const BranchEnd* end = row == 0 ? &branch.first_end : row == last ? &branch.last_end : nullptr;
    if (end == nullptr)
      return std::pair{point_beside(scaled, store, branch,
                                    within_points(store, branch, row, row > other ? 1 : -1)),
                       false};
    return std::pair{true_end(scaled, store, *end, value), !end->message.empty()};
  };
  for (Index first = 0; first < last; ++first) {
    if (!attracts(scaled, known, first)) continue;
    Index next = first + 1;
    Attractor attractor = attractor_of(known);
    attractor.slides = slides_over(first);
    while (next < last && branch.solutions[next].stability == Stability::stable &&
           attracts(scaled, known, next) && slides_over(next) == attractor.slides)
      ++next;
    const auto [lower, upper] = std::minmax({first, next}, [&](Index a, Index b) {
      return branch.solutions[a].parameter < branch.solutions[b].parameter;
    });
    auto [low, high] = std::minmax({end_at(lower, upper), end_at(upper, lower)});
    // It may have turned round on the way, beside a pole of the equations.
    for (Index row = first + 1; row < next; ++row) {
      const double value = branch.solutions[row].parameter;
      if (value < low.first - narrowest_gap * scaled.width()) low = {value, true};
      if (value > high.first + narrowest_gap * scaled.width()) high = {value, true};
    }
    stretches.push_back({{low.first, high.first},
                         std::move(attractor),
                         low.second,
                         high.second,
                         {&branch.solutions[lower], &branch.solutions[upper]}});
    first = next - 1;
  }
}

std::vector<Stretch> stable_stretches(const model::ScaledSystem& scaled,
                                      const SolutionStore& store) {
  std::vector<Stretch> stretches;
  for (const KnownBranch& known : store.branches()) {
    if (known.branch.kind != BranchKind::curve) add_stretches(scaled, store, known, stretches);
  }
  return stretches;
}

/// The range, cut at the ends of all stretches, with the stretches that cover each piece.
std::vector<Regime> cut_range(const model::ScaledSystem& scaled,
                              const std::vector<Stretch>& stretches) {
  const auto [low, high] = scaled.ranges[0];
  const double blur = same_end * scaled.width();
  std::vector<std::pair<double, bool>> cuts{{high, false}};
  for (const Stretch& stretch : stretches) {
    cuts.emplace_back(stretch.range.low, stretch.is_rough_below);
    cuts.emplace_back(stretch.range.high, stretch.is_rough_above);
  }
  std::sort(cuts.begin(), cuts.end());
  std::vector<Regime> pieces;
  std::pair from{low, false};
  for (const auto& cut : cuts) {
    if (cut.first <= from.first + blur || (cut.first != high && cut.first > high - blur)) continue;
    Regime& piece = pieces.emplace_back(Regime{from.first, cut.first, from.second, cut.second});
    const double middle = (piece.from + piece.to) / 2;
    for (const Stretch& stretch : stretches) {
      if (stretch.range.low < middle && middle < stretch.range.high)
        piece.attractors.push_back(stretch.attractor);
    }
    from = cut;
  }
  return pieces;
}

bool is_settled(const Attractor& attractor) {
  return attractor.kind != AttractorKind::escape && attractor.kind != AttractorKind::unknown;
}

/// `piece`, with what was sighted there.
Regime with_observation(Regime piece, const Observation& observed) {
  const bool is_empty = piece.attractors.empty();
  for (const Attractor& attractor : observed.attractors) {
    // Beside a stable equilibrium, a trajectory that seems at rest elsewhere may only be slow.
    const auto holds_it = [&](const Attractor& other) { return other.kind == attractor.kind; };
    const bool is_held =
        attractor.branch
            ? std::count(piece.attractors.begin(), piece.attractors.end(), attractor) > 0
            : attractor.kind == AttractorKind::equilibrium &&
                  std::any_of(piece.attractors.begin(), piece.attractors.end(), holds_it);
    if (!is_held && (is_empty || is_settled(attractor))) piece.attractors.push_back(attractor);
  }
  return piece;
}

/// Adds the parts of `piece` that lie nearest to each observed attractor within it.
void add_sighted(const Regime& piece, const std::vector<Observation>& observations, double narrow,
                 std::vector<Regime>& regimes) {
  const auto first =
      std::partition_point(observations.begin(), observations.end(),
                           [&](const Observation& s) { return s.parameter < piece.from; });
  const auto last = std::partition_point(
      first, observations.end(), [&](const Observation& s) { return s.parameter <= piece.to; });
  for (auto observed = first; observed != last; ++observed) {
    Regime& part = regimes.emplace_back(with_observation(piece, *observed));
    if (observed != first) part.from = (observed->parameter + (observed - 1)->parameter) / 2;
    if (observed + 1 != last) part.to = (observed->parameter + (observed + 1)->parameter) / 2;
    part.from_is_approximate = part.from_is_approximate || observed != first;
    part.to_is_approximate = part.to_is_approximate || observed + 1 != last;
  }
  if (first != last) return;
  if (piece.attractors.empty() && piece.to - piece.from < narrow && !regimes.empty()) {
    regimes.back().to = piece.to;
    regimes.back().to_is_approximate = piece.to_is_approximate;
    return;
  }
  // Only what was seen on both sides is taken to lie between.
  Observation between;
  if (first != observations.begin() && first != observations.end()) {
    for (const Attractor& attractor : (first - 1)->attractors) {
      if (std::count(first->attractors.begin(), first->attractors.end(), attractor) > 0)
        between.attractors.push_back(attractor);
    }
  }
  regimes.push_back(with_observation(piece, between));
}

}  // namespace

bool attracts(const model::ScaledSystem& scaled, const KnownBranch& known, Index segment) {
  const auto is_inside = [&](Index row) {
    return !lies_outside(scaled, known.interpolant.points()[row]);
  };
  const Stability from = known.branch.solutions[segment].stability;
  const Stability to = known.branch.solutions[segment + 1].stability;
  return (from == Stability::stable || to == Stability::stable) && from != Stability::unstable &&
         to != Stability::unstable && is_inside(segment) && is_inside(segment + 1);
}

StablePart stable_part(const model::ScaledSystem& scaled, const KnownBranch& known, Range within) {
  const auto& rows = known.branch.solutions;
  StablePart part;
  for (Index k = 0; k + 1 < std::ssize(rows); ++k) {
    const auto [from, to] = std::minmax(rows[k].parameter, rows[k + 1].parameter);
    const double low = std::max(from, within.low);
    const double high = std::min(to, within.high);
    if (low > high || !attracts(scaled, known, k)) continue;
    part.hull = {std::min(part.hull.low, low), std::max(part.hull.high, high)};
    part.length += high - low;
  }
  return part;
}

Attractor attractor_of(const KnownBranch& known) {
  Attractor attractor{known.branch.kind == BranchKind::cycle ? AttractorKind::cycle
                                                             : AttractorKind::equilibrium};
  if (known.branch.id != 0) attractor.branch = known.branch.id;
  return attractor;
}

std::vector<Regime> pieces_of_range(const model::ScaledSystem& scaled, const SolutionStore& store) {
  return cut_range(scaled, stable_stretches(scaled, store));
}

std::vector<StableEnd> ends_of_stability(const model::ScaledSystem& scaled,
                                         const SolutionStore& store) {
  std::vector<StableEnd> ends;
  for (const Stretch& stretch : stable_stretches(scaled, store)) {
    const double length = stretch.range.high - stretch.range.low;
    ends.push_back({stretch.range.low, -1, state_in(scaled, stretch.ends[0]->values), length});
    ends.push_back({stretch.range.high, 1, state_in(scaled, stretch.ends[1]->values), length});
  }
  return ends;
}

std::vector<Regime> regimes_of(const model::ScaledSystem& scaled, const SolutionStore& store,
                               std::vector<Observation> observations) {
  std::sort(observations.begin(), observations.end(),
            [](const Observation& a, const Observation& b) { return a.parameter < b.parameter; });
  const double narrow = narrowest_gap * scaled.width();
  std::vector<Regime> parts;
  for (const Regime& piece : pieces_of_range(scaled, store))
    add_sighted(piece, observations, narrow, parts);
  if (parts.size() > 1 && parts[0].attractors.empty() && parts[0].to - parts[0].from < narrow)
    parts[0].attractors = parts[1].attractors;

  std::vector<Regime> regimes;
  for (Regime& part : parts) {
    if (part.attractors.empty()) part.attractors = {{AttractorKind::unknown}};
    if (regimes.empty() || regimes.back().attractors != part.attractors) {
      regimes.push_back(std::move(part));
      continue;
    }
    regimes.back().to = part.to;
    regimes.back().to_is_approximate = part.to_is_approximate;
  }
  return regimes;
}

}  // namespace furca::store
