#include "atlas/regimes.hpp"

#include <algorithm>

namespace furca::atlas {
namespace {

// As shares of the range: a branch is followed to within the first of the point or the edge that
// ends it, and two ends within the second are one.
constexpr double narrowest_gap = 1e-4;
constexpr double same_end = 1e-10;

/// Where one branch is stable without a break.
struct Stretch {
  Range range;
  Attractor attractor;
  bool is_rough_below = false;  ///< where the branch is unfinished
  bool is_rough_above = false;
};

/// The value at which `known` really ends, where its last row is at `value`.
double true_end(const model::Frame& frame, const Atlas& atlas, const BranchEnd& end, double value) {
  if (end.reason == EndReason::range) {
    const auto [low, high] = frame.ranges[0];
    return value - low < high - value ? low : high;
  }
  double nearest = value;
  double least = infinity;
  for (const KnownPoint& known : atlas.points()) {
    const double distance = std::abs(known.point.solution.parameter - value);
    if (known.point.type == end.point && !known.point.second_error && distance < least)
      std::tie(least, nearest) = std::pair{distance, known.point.solution.parameter};
  }
  // A loop that persists is approached the most slowly.
  constexpr double farthest_end = 5e-3;
  return least < farthest_end * frame.width() ? nearest : value;
}

/// The bifurcation that ends a stable stretch at `value`. Solutions next to it may be undecided.
double point_beside(const model::Frame& frame, const Atlas& atlas, const Branch& branch,
                    double value) {
  double nearest = value;
  double least = narrowest_gap * frame.width();
  for (const KnownPoint& known : atlas.points()) {
    const double distance = std::abs(known.point.solution.parameter - value);
    const PointType type = known.point.type;
    const bool is_on_branch = known.point.branch == branch.id || type == branch.first_end.point ||
                              type == branch.last_end.point;
    if (is_on_branch && type != PointType::report && distance < least)
      std::tie(least, nearest) = std::pair{distance, known.point.solution.parameter};
  }
  return nearest;
}

void add_stretches(const model::Frame& frame, const Atlas& atlas, const KnownBranch& known,
                   std::vector<Stretch>& stretches) {
  const Branch& branch = known.branch;
  const Index last = std::ssize(branch.solutions) - 1;
  const auto end_at = [&](Index row) {
    const double value = branch.solutions[row].parameter;
    const BranchEnd* end = row == 0 ? &branch.first_end : row == last ? &branch.last_end : nullptr;
    if (end == nullptr) return std::pair{point_beside(frame, atlas, branch, value), false};
    return std::pair{true_end(frame, atlas, *end, value), !end->message.empty()};
  };
  for (Index first = 0; first < last; ++first) {
    if (!attracts(frame, known, first)) continue;
    Index next = first + 1;
    while (next < last && branch.solutions[next].stability == Stability::stable &&
           attracts(frame, known, next))
      ++next;
    const auto [low, high] = std::minmax({end_at(first), end_at(next)});
    stretches.push_back({{low.first, high.first}, attractor_of(known), low.second, high.second});
    first = next - 1;
  }
}

std::vector<Stretch> stable_stretches(const model::Frame& frame, const Atlas& atlas) {
  std::vector<Stretch> stretches;
  for (const KnownBranch& known : atlas.branches()) {
    if (known.branch.kind != BranchKind::curve) add_stretches(frame, atlas, known, stretches);
  }
  return stretches;
}

/// The range, cut at the ends of all stretches, with the stretches that cover each piece.
std::vector<Regime> cut_range(const model::Frame& frame, const std::vector<Stretch>& stretches) {
  const auto [low, high] = frame.ranges[0];
  const double blur = same_end * frame.width();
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
Regime with_sighting(Regime piece, const Sighting& sighting) {
  const bool is_empty = piece.attractors.empty();
  for (const Attractor& attractor : sighting.attractors) {
    // Branches that were found later may hold what was then seen without one.
    const auto holds_it = [&](const Attractor& other) { return other.kind == attractor.kind; };
    const bool is_held =
        attractor.branch
            ? std::count(piece.attractors.begin(), piece.attractors.end(), attractor) > 0
            : attractor.kind < AttractorKind::torus &&
                  std::any_of(piece.attractors.begin(), piece.attractors.end(), holds_it);
    if (!is_held && (is_empty || is_settled(attractor))) piece.attractors.push_back(attractor);
  }
  return piece;
}

/// A simulation that stayed undecided, next to one that found a torus or chaos in the same piece,
/// says no more than the values between them at which nothing was simulated.
void fill_undecided(const Regime& piece, std::vector<Sighting>& sightings) {
  const std::vector<Sighting> given = sightings;
  const auto is_in = [&](std::size_t k) {
    return k < given.size() && given[k].parameter >= piece.from && given[k].parameter <= piece.to;
  };
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (!is_in(k) || given[k].attractors != std::vector<Attractor>{{AttractorKind::unknown}})
      continue;
    for (const std::size_t beside : {k - 1, k + 1}) {
      if (!is_in(beside) || given[beside].attractors.size() != 1) continue;
      const AttractorKind kind = given[beside].attractors[0].kind;
      if (kind == AttractorKind::torus || kind == AttractorKind::chaos)
        sightings[k].attractors = {{kind}};
    }
  }
}

/// Adds the parts of `piece` that lie nearest to each sighting within it.
void add_sighted(const Regime& piece, const std::vector<Sighting>& sightings, double narrow,
                 std::vector<Regime>& regimes) {
  const auto first =
      std::partition_point(sightings.begin(), sightings.end(),
                           [&](const Sighting& s) { return s.parameter < piece.from; });
  const auto last = std::partition_point(
      first, sightings.end(), [&](const Sighting& s) { return s.parameter <= piece.to; });
  for (auto sighting = first; sighting != last; ++sighting) {
    Regime& part = regimes.emplace_back(with_sighting(piece, *sighting));
    if (sighting != first) part.from = (sighting->parameter + (sighting - 1)->parameter) / 2;
    if (sighting + 1 != last) part.to = (sighting->parameter + (sighting + 1)->parameter) / 2;
    part.from_is_approximate = part.from_is_approximate || sighting != first;
    part.to_is_approximate = part.to_is_approximate || sighting + 1 != last;
  }
  if (first != last) return;
  if (piece.attractors.empty() && piece.to - piece.from < narrow && !regimes.empty()) {
    regimes.back().to = piece.to;
    regimes.back().to_is_approximate = piece.to_is_approximate;
    return;
  }
  // Only what was seen on both sides is taken to lie between.
  Sighting between;
  if (first != sightings.begin() && first != sightings.end()) {
    for (const Attractor& attractor : (first - 1)->attractors) {
      if (std::count(first->attractors.begin(), first->attractors.end(), attractor) > 0)
        between.attractors.push_back(attractor);
    }
  }
  regimes.push_back(with_sighting(piece, between));
}

}  // namespace

bool attracts(const model::Frame& frame, const KnownBranch& known, Index segment) {
  const auto is_inside = [&](Index row) { return !lies_outside(frame, known.path.points()[row]); };
  const Stability from = known.branch.solutions[segment].stability;
  const Stability to = known.branch.solutions[segment + 1].stability;
  return (from == Stability::stable || to == Stability::stable) && from != Stability::unstable &&
         to != Stability::unstable && is_inside(segment) && is_inside(segment + 1);
}

Attractor attractor_of(const KnownBranch& known) {
  Attractor attractor{known.branch.kind == BranchKind::cycle ? AttractorKind::cycle
                                                             : AttractorKind::equilibrium};
  if (known.branch.id != 0) attractor.branch = known.branch.id;
  return attractor;
}

std::vector<Range> gaps_in_stability(const model::Frame& frame, const Atlas& atlas) {
  std::vector<Range> gaps;
  for (const Regime& piece : cut_range(frame, stable_stretches(frame, atlas))) {
    if (piece.attractors.empty() && piece.to - piece.from >= narrowest_gap * frame.width())
      gaps.push_back({piece.from, piece.to});
  }
  return gaps;
}

std::vector<CascadeEnd> ends_of_cascades(const model::Frame& frame, const Atlas& atlas) {
  const std::vector<Regime> pieces = cut_range(frame, stable_stretches(frame, atlas));
  std::vector<CascadeEnd> ends;
  for (const KnownPoint& known : atlas.points()) {
    const auto is_doubled = [&](const KnownBranch& branch) {
      return branch.branch.id == known.point.branch && branch.doublings > 0;
    };
    if (known.point.type != PointType::period_doubling ||
        std::ranges::none_of(atlas.branches(), is_doubled))
      continue;
    for (std::size_t k = 1; k < pieces.size(); ++k) {
      const auto [fewer, more] = std::minmax(pieces[k - 1], pieces[k], [](auto& a, auto& b) {
        return a.attractors.size() < b.attractors.size();
      });
      if (std::abs(pieces[k].from - known.point.solution.parameter) <= same_end * frame.width() &&
          fewer.attractors.size() < more.attractors.size() &&
          fewer.to - fewer.from >= narrowest_gap * frame.width())
        ends.push_back({{fewer.from, fewer.to}, &known});
    }
  }
  return ends;
}

std::vector<Regime> regimes_of(const model::Frame& frame, const Atlas& atlas,
                               std::vector<Sighting> sightings) {
  std::sort(sightings.begin(), sightings.end(),
            [](const Sighting& a, const Sighting& b) { return a.parameter < b.parameter; });
  const double narrow = narrowest_gap * frame.width();
  std::vector<Regime> parts;
  for (const Regime& piece : cut_range(frame, stable_stretches(frame, atlas))) {
    if (piece.attractors.empty()) fill_undecided(piece, sightings);
    add_sighted(piece, sightings, narrow, parts);
  }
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

}  // namespace furca::atlas
