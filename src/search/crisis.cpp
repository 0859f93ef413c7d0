#include "search/crisis.hpp"

#include <deque>

#include "linalg/pseudorandom.hpp"

namespace furca::search {
namespace {

// The piece starts where perturbations have yet to grow by this power of e, so that it has become
// part of the unstable manifold when it arrives, with about this scaled length to either side.
constexpr double leading_growth = 6;
constexpr double piece_length = 0.2;
// It is sampled by so many trajectories on either side of the best, so many times. It narrows
// unless the outermost is the next best, and then widens, up to this many times its first length.
constexpr int scouts_per_side = 2;
constexpr int scouting_passes = 9;
constexpr double widest_piece = 8;
// They may arrive later, by this factor.
constexpr double lateness_factor = 1.3;

/// The closest that a trajectory comes to an equilibrium, and its way there.
struct Approach {
  double distance = infinity;  ///< scaled
  Vector start;                ///< where perturbations have yet to grow by `leading_growth`
  Vector arrival;
  Index steps = 0;
  bool has_full_lead = false;
};

Approach closest_approach(const model::Frame& frame, const Trial& trial,
                          const std::vector<Vector>& equilibria, Index first) {
  const flow::Trace& history = trial.history();
  const flow::Trace scaled = history.in(frame.chart());
  std::pair<double, Index> closest{infinity, 0};
  for (const Vector& equilibrium : equilibria) {
    for (Index k = first; k < scaled.size(); ++k)
      closest = std::min(closest, {(scaled.points().col(k) - equilibrium).norm(), k});
  }
  const auto [distance, arrival] = closest;
  if (distance == infinity) return {};
  const std::vector<double>& growths = trial.growths();
  Index start = arrival;
  while (start > 0 && growths[arrival] - growths[start] < leading_growth) --start;
  return {distance, history.points().col(start), history.state(arrival), arrival - start,
          start > 0};
}

}  // namespace

std::optional<Vector> most_exposed_state(
    const model::Frame& frame, const Trial& trial,
    const std::function<void(const std::vector<Trial*>&)>& integrate) {
  const std::vector<Vector>& equilibria = trial.magnets->equilibria;
  Approach best = closest_approach(frame, trial, equilibria, trial.history().size() / 4);
  if (!best.has_full_lead) return std::nullopt;

  Pseudorandom random;
  Vector offset = Vector::NullaryExpr(best.start.size(), [&] { return random.off_zero(); });
  offset *= piece_length * std::exp(-leading_growth) / scouts_per_side;
  const double tries_per_step = lateness_factor * trial.tries / trial.steps();
  double width = 1;
  for (int pass = 0; pass < scouting_passes; ++pass) {
    std::deque<Trial> scouts;
    std::vector<Trial*> all;
    for (int k = -scouts_per_side; k <= scouts_per_side; ++k) {
      if (k == 0) continue;
      Trial& scout = scouts.emplace_back(frame, trial.chart(),
                                         state_at(trial.chart(), best.start + k * width * offset),
                                         trial.parameter);
      scout.bound = trial.bound;
      scout.is_stiff = trial.is_stiff;
      scout.most_tries = static_cast<int>(tries_per_step * static_cast<double>(best.steps));
      scout.start_measuring();
      all.push_back(&scout);
    }
    integrate(all);
    bool is_outermost = false;
    for (const Trial* scout : all) {
      Approach approach = closest_approach(frame, *scout, equilibria, 0);
      if (!(approach.distance < best.distance)) continue;
      best = std::move(approach);
      is_outermost = scout == all.front() || scout == all.back();
    }
    width = is_outermost ? std::min(2 * width, widest_piece) : width / (scouts_per_side + 1);
  }
  return best.arrival;
}

}  // namespace furca::search
