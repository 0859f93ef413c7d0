#include "search/station.hpp"

#include <algorithm>

#include "equilibria/problem.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::search {
namespace {

constexpr int starts_from_box = 2;
constexpr std::size_t most_starts_beside = 4;
// A start beside an equilibrium is off by up to this share of each component, or of its scale if it
// can change sign; and by the second share of its scale if it is zero and cannot.
constexpr double start_offset_share = 0.02;
constexpr double invading_share = 1e-3;
// Every other one is this much closer, since a small cycle round it may have a small basin.
constexpr double close_offset_factor = 0.05;
// A start beside a stable equilibrium, backwards, must get clear of its capture.
constexpr double backward_offset_factor = 2;

std::optional<Vector> start_beside(const model::Frame& frame, const Vector& state, double factor,
                                   Pseudorandom& random) {
  const model::System& system = frame.system();
  Vector offset(state.size());
  Vector invasion = Vector::Zero(state.size());
  for (Index i = 0; i < state.size(); ++i) {
    const bool keeps_side = system.keeps_side(i);
    const double size = keeps_side ? std::abs(state[i]) : frame.scales[i] / 2;
    offset[i] = factor * start_offset_share * size * random.off_zero();
    if (keeps_side && state[i] == 0) invasion[i] = invading_share * frame.scales[i];
  }
  for (const double side : {1.0, -1.0}) {
    const Vector start = state + side * offset + invasion;
    if (frame.holds(start) && !frame.is_outside(start)) return start;
  }
  return std::nullopt;
}

void learn_equilibrium(const model::Frame& frame, const atlas::KnownBranch& known,
                       const atlas::Path::Pass& pass, Station& station) {
  const Solution& from = known.branch.solutions[pass.segment];
  const Solution& to = known.branch.solutions[pass.segment + 1];
  const Vector state = pass.signature.centre().cwiseProduct(frame.scales);
  if (frame.is_outside(state)) return;
  if (atlas::attracts(frame, known, pass.segment)) {
    station.forwards.equilibria.emplace_back(pass.signature.centre());
    return;
  }
  station.unstable_equilibria.push_back(state);
  if (from.stability == Stability::unstable && to.stability == Stability::unstable)
    station.saddles.emplace_back(pass.signature.centre());
  if (from.stability == Stability::undecided && to.stability == Stability::undecided)
    station.undecided.emplace_back(pass.signature.centre(), atlas::attractor_of(known));
  const auto repels = [](const Solution& row) {
    return !row.eigenvalues.empty() && row.eigenvalues.back().real() > 0;
  };
  if (repels(from) && repels(to))
    station.backwards.equilibria.emplace_back(pass.signature.centre());
}

}  // namespace

void Station::learn(const Search& search) {
  const model::Frame& frame = search.frame;
  const auto& branches = search.atlas.branches();
  for (; learnt_branches < branches.size(); ++learnt_branches) {
    const atlas::KnownBranch& known = branches[learnt_branches];
    for (const atlas::Path::Pass& pass : known.path.crossings(parameter / frame.width())) {
      if (known.branch.kind != BranchKind::cycle) {
        learn_equilibrium(frame, known, pass, *this);
      } else if (atlas::attracts(frame, known, pass.segment)) {
        forwards.cycles.push_back(pass.signature);
      } else if (frame.system().is_planar()) {
        backwards.cycles.push_back(pass.signature);
      }
    }
  }
}

atlas::Sighting Station::sighting() const {
  atlas::Sighting result{parameter, seen};
  for (const IrregularAttractor& attractor : irregular)
    result.attractors.push_back({attractor.kind});
  if (!has_attractor())
    result.attractors.push_back(
        {has_escape && !has_lingerer ? AttractorKind::escape : AttractorKind::unknown});
  return result;
}

Vector nudged(const model::Frame& frame, const Vector& state) {
  Pseudorandom random;
  return start_beside(frame, state, close_offset_factor, random).value_or(state);
}

bool may_have_cycle(const model::Frame& frame, const Station& station) {
  const model::System& system = frame.system();
  if (!system.jumps().empty() || !system.angles().empty()) return true;
  if (frame.dimension() != 2 || system.surface_count() > 0) return frame.dimension() > 1;
  const auto is_off_axes = [&](const Vector& state) {
    return !(state[0] == 0 && system.has_invariant_axis(0)) &&
           !(state[1] == 0 && system.has_invariant_axis(1));
  };
  const auto& stable = station.forwards.equilibria;
  const auto& unstable = station.unstable_equilibria;
  return std::any_of(stable.begin(), stable.end(), is_off_axes) ||
         std::any_of(unstable.begin(), unstable.end(), is_off_axes);
}

std::vector<Launch> launches_at(const Search& search, const Station& station, int number) {
  const model::Frame& frame = search.frame;
  std::vector<Launch> launches;
  launches.reserve(starts_from_box + most_starts_beside);
  for (int k = 0; k < starts_from_box; ++k)
    launches.push_back({search.box.inner_sample(starts_from_box * number + k)});
  Pseudorandom random(number);
  const auto& unstable = station.unstable_equilibria;
  for (std::size_t k = 0; k < std::min(unstable.size(), most_starts_beside); ++k) {
    const Vector& state = unstable[(most_starts_beside * number + k) % unstable.size()];
    const double factor = number % 2 == 0 ? 1 : close_offset_factor;
    if (const auto start = start_beside(frame, state, factor, random)) launches.push_back({*start});
  }
  if (!frame.system().is_planar() || !search.options.cycles) return launches;
  // Backwards, an unstable cycle draws in what starts within it or, by turns, outside.
  if (number % 2 == 1) launches.push_back({launches[0].state, true});
  for (const Vector& scaled : station.forwards.equilibria) {
    if (number % 2 == 1 || launches.size() > 2 * most_starts_beside) break;
    const Vector state = scaled.cwiseProduct(frame.scales);
    if (const auto start = start_beside(frame, state, backward_offset_factor, random))
      launches.push_back({*start, true});
  }
  return launches;
}

}  // namespace furca::search
