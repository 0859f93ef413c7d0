#include "explore/atlas.hpp"

#include <algorithm>
#include <map>

#include "cycles/shape.hpp"
#include "model/vocabulary.hpp"

namespace furca::explore {
namespace {

// The line through a branch's fingerprints strays by less than this share of a step.
constexpr double path_error = 0.02;

/// Sorts by the parameter, and points that share one by their kind and their values, so that the
/// order does not depend on rounding.
void sort_points(std::vector<SpecialPoint>& points, double width) {
  const auto parameter = [](const SpecialPoint& point) { return point.solution.parameter; };
  std::stable_sort(points.begin(), points.end(),
                   [&](const auto& a, const auto& b) { return parameter(a) < parameter(b); });
  const auto precedes = [](const SpecialPoint& a, const SpecialPoint& b) {
    if (a.type != b.type) return a.type < b.type;
    if (a.solution.max.size() != b.solution.max.size()) return a.solution.max.empty();
    const Values& first = a.solution.max.empty() ? a.solution.values : a.solution.max;
    const Values& second = b.solution.max.empty() ? b.solution.values : b.solution.max;
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (std::abs(first[k] - second[k]) > 1e-5 * std::abs(first[k])) return first[k] < second[k];
    }
    return false;
  };
  for (std::size_t k = 1; k < points.size(); ++k) {
    for (std::size_t i = k; i > 0; --i) {
      const double blur =
          points[i].error.value_or(0) + points[i - 1].error.value_or(0) + 1e-13 * width;
      if (std::abs(parameter(points[i]) - parameter(points[i - 1])) > blur ||
          !precedes(points[i], points[i - 1]))
        break;
      std::swap(points[i], points[i - 1]);
    }
  }
}

}  // namespace

void Track::reverse() {
  std::reverse(branch.solutions.begin(), branch.solutions.end());
  std::swap(branch.first_end, branch.last_end);
  path.reverse();
}

int Atlas::add(Track track) {
  track.branch.id = static_cast<int>(tracks_.size()) + 1;
  return tracks_.emplace_back(std::move(track)).branch.id;
}

bool Atlas::add(Landmark landmark) {
  const SpecialPoint& point = landmark.point;
  for (Landmark& known : landmarks_) {
    if (known.point.type != point.type || known.fingerprint.size() != landmark.fingerprint.size())
      continue;
    // Points of two curves are compared by their fingerprints alone, which have both parameters.
    const double resolution = std::max(known.resolution, landmark.resolution);
    // On the side of a pitchfork the parameter is stationary, so it is far surer than the state.
    const bool is_crossing = point.type == PointType::branch_point;
    const double bend = is_crossing ? square(resolution) : 0;
    const double reach = is_crossing ? std::max(resolution, 2e-3) : resolution;
    const double blur = 10 * (known.point.error.value_or(0) + point.error.value_or(0)) +
                        (point.second_error ? infinity : (1e-10 + bend) * frame_->width());
    const bool is_other_curve =
        point.type == PointType::report && point.second_error && known.point.branch != point.branch;
    if (is_other_curve || known.point.second_error.has_value() != point.second_error.has_value() ||
        std::abs(known.point.solution.parameter - point.solution.parameter) > blur ||
        (known.fingerprint - landmark.fingerprint).lpNorm<Eigen::Infinity>() > reach) {
      continue;
    }
    if (point.error.value_or(0) < 0.01 * known.point.error.value_or(0)) {
      landmark.point.branch = known.point.branch;
      if (is_crossing) landmark.resolution = resolution;
      known = std::move(landmark);
    }
    return false;
  }
  landmarks_.push_back(std::move(landmark));
  return true;
}

int Atlas::count(BranchKind kind) const {
  return static_cast<int>(std::count_if(tracks_.begin(), tracks_.end(), [kind](const Track& track) {
    return track.branch.kind == kind;
  }));
}

Vector Atlas::unknowns_of(const Vector& fingerprint) const {
  Vector x = fingerprint;
  x[0] *= frame_->width();
  x.tail(frame_->dimension()).array() *= frame_->scales.array();
  return x;
}

std::vector<Vector> Atlas::equilibria_at(double parameter) const {
  std::vector<Vector> found;
  for (const Track& track : tracks_) {
    if (track.branch.kind != BranchKind::equilibrium) continue;
    for (const auto& pass : track.path.crossings(0, parameter / frame_->width())) {
      found.push_back(unknowns_of(pass.nearest));
      found.back()[0] = parameter;
    }
  }
  return found;
}

int Atlas::branch_of_cycle(const Vector& fingerprint, const Vector& heading, double slack) const {
  const double margin =
      ((heading.size() > 0 ? 2e-3 : 5e-4) + slack) * cycles::spread_of(*frame_, fingerprint) + 1e-5;
  for (const Track& track : tracks_) {
    if (track.branch.kind != BranchKind::cycle) continue;
    for (const auto& pass : track.path.passes(fingerprint, path_error, margin)) {
      if (heading.size() == 0 || std::abs(pass.direction.dot(heading)) > 0.95 * heading.norm())
        return track.branch.id;
    }
  }
  return 0;
}

void Atlas::publish(Diagram& diagram) {
  for (Track& track : tracks_) diagram.branches.push_back(std::move(track.branch));
  // A pitchfork that is imperfect only at the level of rounding is a branch point, and no fold.
  const auto is_pitchfork = [this](const Landmark& fold) {
    return fold.point.type == PointType::fold &&
           std::any_of(landmarks_.begin(), landmarks_.end(), [&](const Landmark& other) {
             return other.point.type == PointType::branch_point &&
                    std::abs(other.fingerprint[0] - fold.fingerprint[0]) < 1e-8 &&
                    (other.fingerprint - fold.fingerprint).norm() < 0.02;
           });
  };
  for (Landmark& landmark : landmarks_) {
    if (is_pitchfork(landmark)) continue;
    diagram.points.push_back(std::move(landmark.point));
  }
  sort_points(diagram.points, frame_->width());
  std::map<PointType, int> counts;
  for (SpecialPoint& point : diagram.points) {
    point.label =
        std::string(model::words_for(point.type).label) + std::to_string(++counts[point.type]);
  }
}

}  // namespace furca::explore
