#include <algorithm>
#include <numbers>

#include "connections/encounter.hpp"
#include "connections/separatrix.hpp"
#include "connections/splitting.hpp"
#include "explore/connection_points.hpp"
#include "explore/parallel.hpp"
#include "explore/search.hpp"

namespace furca::explore {
namespace {

using connections::Connection;
using connections::Encounter;
using connections::Rest;

constexpr double samples_in_range = 16;
constexpr int most_bisections = 14;

/// The separatrix that leaves one known equilibrium to one side, over an interval of the parameter
/// in which no equilibrium appears or vanishes, so that they keep their numbers.
class Sweep {
 public:
  Sweep(const model::Frame& frame, const Atlas& atlas, std::size_t source, double side)
      : frame_(&frame), atlas_(&atlas), finder_(frame), source_(source), side_(side) {}

  /// The connections that it makes between the first and the last of `values`.
  std::vector<Connection> run(const std::vector<double>& values) {
    std::vector<Connection> found;
    std::optional<Snapshot> before;
    for (const double value : values) {
      auto now = snapshot(value, before ? &*before : nullptr);
      if (!now) continue;
      for (std::size_t target = 0; before && target < now->encounters.size(); ++target) {
        if (auto connection = close_in(*before, *now, target))
          found.push_back(std::move(*connection));
      }
      before = std::move(now);
    }
    return found;
  }

  [[nodiscard]] int voyages() const { return voyages_; }

 private:
  struct Snapshot {
    double parameter = 0;
    std::vector<Rest> rests;
    Vector side;
    connections::Voyage voyage;
    std::vector<Encounter> encounters;  // with each of the rests
  };

  std::optional<Snapshot> snapshot(double parameter, const Snapshot* neighbour) {
    Snapshot now{parameter};
    for (const Vector& x : atlas_->equilibria_at(parameter)) {
      now.rests.push_back(
          finder_.near(x.tail(2), x.head(1)).value_or(Rest{x.tail(2), {}, {}, {{0.0, 0.0}}}));
    }
    if (source_ >= now.rests.size() ||
        (neighbour != nullptr && neighbour->rests.size() != now.rests.size()))
      return std::nullopt;
    const auto can_be_reached = [this](const Rest& rest) {
      return (rest.is_saddle() || rest.is_singular()) &&
             !connections::lies_in_axis(*frame_, rest, false);
    };
    const Rest& source = now.rests[source_];
    if (!source.is_saddle() || connections::lies_in_axis(*frame_, source, true) ||
        std::none_of(now.rests.begin(), now.rests.end(), can_be_reached)) {
      return std::nullopt;
    }
    now.side = connections::separatrix_direction(source, true);
    if (neighbour != nullptr ? now.side.dot(neighbour->side) < 0 : side_ < 0) now.side *= -1;
    now.voyage =
        connections::follow_separatrix(*frame_, source, now.side, Vector::Constant(1, parameter));
    voyages_ += now.voyage.trace.size() > 0 ? 1 : 0;
    for (const Rest& rest : now.rests) {
      const bool counts = now.voyage.trace.size() > 0 && can_be_reached(rest);
      now.encounters.push_back(counts ? connections::encounter_of(*frame_, now.voyage, rest)
                                      : Encounter{});
    }
    return now;
  }

  /// Bisects between two fates until the separatrices are close enough for their gap to be
  /// measured.
  std::optional<Connection> close_in(Snapshot low, Snapshot high, std::size_t target) {
    for (int bisection = 0; bisection < most_bisections; ++bisection) {
      const Encounter& first = low.encounters[target];
      const Encounter& second = high.encounters[target];
      if (!first.leaves_opposite_to(second)) break;
      if (bisection % 3 == 2) {
        const Snapshot& closer = first.distance < second.distance ? low : high;
        const flow::Trace& trace = closer.voyage.trace;
        const connections::Leg leg{
            closer.rests[source_], closer.rests[target],
            trace.between(0, trace.times()[closer.encounters[target].sample])};
        const Vector parameters = Vector::Constant(1, closer.parameter);
        if (connections::persists(*frame_, leg, parameters)) break;
        const double other = low.parameter + high.parameter - closer.parameter;
        if (auto found = connections::solve_splitting(*frame_, leg, parameters, other,
                                                      2 * (high.parameter - low.parameter)))
          return found;
      }
      auto middle = snapshot((low.parameter + high.parameter) / 2, &low);
      if (!middle) break;
      const bool is_in_lower_half = first.leaves_opposite_to(middle->encounters[target]);
      (is_in_lower_half ? high : low) = std::move(*middle);
    }
    return std::nullopt;
  }

  const model::Frame* frame_;
  const Atlas* atlas_;
  connections::RestFinder finder_;
  std::size_t source_;
  double side_;
  int voyages_ = 0;
};

/// The values at which equilibria appear, vanish or become saddles, in order.
std::vector<double> edges_of(const Atlas& atlas) {
  std::vector<double> edges;
  for (const Track& track : atlas.tracks()) {
    if (track.branch.kind != BranchKind::equilibrium) continue;
    edges.insert(edges.end(), {track.branch.solutions.front().parameter,
                               track.branch.solutions.back().parameter});
  }
  for (const Landmark& landmark : atlas.landmarks()) {
    const SpecialPoint& point = landmark.point;
    if (point.type == PointType::fold || point.type == PointType::branch_point ||
        point.type == PointType::border_collision) {
      edges.push_back(point.solution.parameter);
    }
  }
  std::sort(edges.begin(), edges.end());
  return edges;
}

/// Values between two edges, dense near them, where saddles move fast.
std::vector<double> values_between(double low, double high, double width) {
  const int count = 5 + static_cast<int>(samples_in_range * (high - low) / width);
  std::vector<double> values;
  for (int k = 0; k <= count; ++k) {
    const double share = (1 - std::cos(std::numbers::pi * k / count)) / 2;
    values.push_back(low + (high - low) * (3e-4 + 0.9993 * share));
  }
  return values;
}

/// Gives each orbit its saddles, and joins heteroclinic orbits that exist together and form a loop.
std::vector<Connection> assemble(const model::Frame& frame, const std::vector<Connection>& legs) {
  std::vector<Connection> joined;
  for (const Connection& single : legs) {
    if (!single.defining_leg) continue;
    const connections::Leg& leg = *single.defining_leg;
    const auto is_same = [&](const Rest& a, const Rest& b) {
      return frame.distance(a.state, b.state) < 1e-6;
    };
    const auto leads_here = [&](const Connection& other) {
      return !other.is_loop && is_same(other.rests.back(), leg.from) &&
             is_same(other.rests.front(), leg.to) &&
             std::abs(other.parameters[0] - single.parameters[0]) <
                 10 * (other.error + single.error) + 1e-9 * frame.width();
    };
    if (const auto partner = std::find_if(joined.begin(), joined.end(), leads_here);
        partner != joined.end()) {
      partner->orbit.append(leg.guide);
      partner->is_loop = true;
      continue;
    }
    Connection& connection = joined.emplace_back(single);
    connection.is_loop = is_same(leg.from, leg.to);
    connection.rests = connection.is_loop ? std::vector{leg.from} : std::vector{leg.from, leg.to};
    connection.orbit = leg.guide.in(model::linear_chart(frame.scales));
  }
  return joined;
}

int branch_through(Run& run, const Connection& connection) {
  Vector fingerprint(3);
  fingerprint << connection.parameters[0] / run.frame().width(),
      connection.rests.front().state.cwiseQuotient(run.frame().scales);
  int nearest = 1;
  double least = infinity;
  for (const Track& track : run.atlas().tracks()) {
    if (track.branch.kind != BranchKind::equilibrium) continue;
    for (const auto& pass : track.path.crossings(0, fingerprint[0])) {
      const double distance = (pass.nearest - fingerprint).norm();
      if (distance < least) std::tie(least, nearest) = std::pair{distance, track.branch.id};
    }
  }
  return nearest;
}

}  // namespace

void search_connections(Run& run, SearchRecord& record) {
  const model::Frame& frame = run.frame();
  struct Job {
    Sweep sweep;
    std::vector<double> values;
    std::vector<Connection> found;
  };
  std::deque<Job> jobs;
  const std::vector<double> edges = edges_of(run.atlas());
  for (std::size_t k = 1; k < edges.size(); ++k) {
    if (edges[k] - edges[k - 1] < 1e-7 * frame.width()) continue;
    const auto values = values_between(edges[k - 1], edges[k], frame.width());
    const std::size_t count = run.atlas().equilibria_at(values[values.size() / 2]).size();
    for (std::size_t source = 0; source < count; ++source) {
      for (const double side : {1.0, -1.0})
        jobs.push_back({{frame, run.atlas(), source, side}, values});
    }
  }
  for_each_in_parallel(
      jobs.size(), run.options().threads,
      [&](std::size_t k) { jobs[k].found = jobs[k].sweep.run(jobs[k].values); },
      [&] { return run.proceed("following separatrices"); });

  std::vector<Connection> legs;
  for (const Job& job : jobs) {
    record.separatrices += job.sweep.voyages();
    legs.insert(legs.end(), job.found.begin(), job.found.end());
  }
  for (const Connection& connection : assemble(frame, legs)) {
    Landmark landmark = landmark_of(run, frame, connection, type_of(connection));
    if (run.is_in_range(connection.parameters[0]) && !is_listed(run, landmark))
      run.add_point(std::move(landmark), branch_through(run, connection));
  }
}

}  // namespace furca::explore
