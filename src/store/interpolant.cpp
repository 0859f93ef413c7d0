#include "store/interpolant.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <span>

namespace furca::store {
namespace {

// In lengths of a segment: a neighbour that is closer would magnify errors.
constexpr double nearest_neighbour = 0.2;
// The cosine of the turn to a neighbour that lies round a corner, and would mislead.
constexpr double sharpest_turn = 0.6;
// The line strays from the branch by less than this share of a segment, and the second share of
// how far it bends from its chord.
constexpr double straying = 0.015;
constexpr double straying_by_bend = 0.5;
constexpr int projection_passes = 4;
// As a share of a segment, for the line's direction.
constexpr double direction_step = 0.01;

}  // namespace

void BranchInterpolant::reverse() {
  std::reverse(points_.begin(), points_.end());
  std::reverse(lengths_.begin(), lengths_.end());
}

Vector BranchInterpolant::at(Index segment, double t) const {
  assert(segment + 1 < std::ssize(points_));
  const auto chord = point(segment + 1) - point(segment);
  const double length = chord.norm();
  std::array<std::pair<double, Index>, 4> room{{{0, segment}, {1, segment + 1}}};
  std::size_t count = 2;
  for (const Index side : {-1, 1}) {
    const Index end = side < 0 ? segment : segment + 1;
    for (Index k = end + side; k >= 0 && k < std::ssize(points_); k += side) {
      const double distance = (point(k) - point(end)).norm() / length;
      if (distance < nearest_neighbour) continue;
      const double along = (point(k) - point(end)).dot(chord) / square(length);
      if (along * static_cast<double>(side) > sharpest_turn * distance)
        room.at(count++) = {side < 0 ? -distance : 1 + distance, k};
      break;
    }
  }
  const auto nodes = std::span(room).first(count);
  Vector sum = point(segment);
  for (const auto& [place, number] : nodes) {
    double weight = 1;
    for (const auto& [other, unused] : nodes)
      weight *= other == place ? 1 : (t - other) / (place - other);
    sum += weight * (point(number) - point(segment));
  }
  return sum;
}

BranchInterpolant::Pass BranchInterpolant::pass_at(Index segment, double t) const {
  const Signature& from = points_[segment];
  const Signature& to = points_[segment + 1];
  Pass pass{segment, from};
  const Vector& place = pass.signature.coordinates = at(segment, t);
  pass.direction = (at(segment, t + direction_step) - place).normalized();
  const Vector chord = to.coordinates - from.coordinates;
  const double bend = (place - from.coordinates - t * chord).norm();
  const double stray = straying * chord.norm() + straying_by_bend * bend;
  pass.own_error = std::max(from.error, to.error);
  pass.signature.parameter_error = pass.signature.error =
      stray / continuation::error_margin + pass.own_error;
  return pass;
}

std::vector<BranchInterpolant::Pass> BranchInterpolant::passes(const Signature& signature,
                                                               double slack) const {
  std::vector<Pass> found;
  if (points_.empty() || !signature.is_comparable_to(points_[0])) return found;
  Signature turned = signature;
  const Vector& target = turned.coordinates;
  for (Index segment = 0; segment + 1 < std::ssize(points_); ++segment) {
    const double length = lengths_[segment];
    const double reach =
        2 * length + continuation::error_margin * (signature.error + points_[segment].error);
    // The parameter alone rules out most.
    if (!(length > 0 && std::abs(target[0] - point(segment)[0]) <= reach)) continue;
    turned.turn_towards(points_[segment]);
    if (!((target - point(segment)).lpNorm<Eigen::Infinity>() <= reach)) continue;
    const Vector chord = (point(segment + 1) - point(segment)) / square(length);
    double t = 0;
    for (int count = 0; count < projection_passes; ++count)
      t = std::clamp(t + (target - at(segment, t)).dot(chord), 0.0, 1.0);
    Pass pass = pass_at(segment, t);
    pass.signature.parameter_error = pass.signature.error +=
        slack * length / continuation::error_margin;
    pass.signature.turn_towards(signature);
    if (is_same(pass.signature, signature)) found.push_back(std::move(pass));
  }
  return found;
}

std::vector<BranchInterpolant::Pass> BranchInterpolant::crossings(double value,
                                                                  Index parameter) const {
  std::vector<Pass> found;
  for (Index segment = 0; segment + 1 < std::ssize(points_); ++segment) {
    // The method of false position, on shares of the segment and their misses.
    std::pair low{0.0, point(segment)[parameter] - value};
    std::pair high{1.0, point(segment + 1)[parameter] - value};
    if ((low.second < 0) == (high.second < 0)) continue;
    double t = 0;
    for (int count = 0; count < projection_passes && low.second != high.second; ++count) {
      t = low.first + (high.first - low.first) * low.second / (low.second - high.second);
      const double miss = at(segment, t)[parameter] - value;
      ((miss < 0) == (low.second < 0) ? low : high) = {t, miss};
    }
    found.push_back(pass_at(segment, t));
  }
  return found;
}

}  // namespace furca::store
