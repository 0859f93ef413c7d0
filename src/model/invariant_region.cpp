#include "model/invariant_region.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "expr/tape.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::model {
namespace {

using Role = HalfSpace::Role;

/// Rounds without a crossing that are taken as proof. A large model gets fewer, as many as fit in
/// `operations_for_proof`.
constexpr std::size_t most_quiet_rounds = 256;
constexpr std::size_t fewest_quiet_rounds = 32;
constexpr std::size_t operations_for_proof = 2'000'000;
/// About a second's worth, and tapes of some tens of megabytes.
constexpr std::size_t most_walk_operations = 200'000'000;
constexpr std::size_t most_tape_nodes = 2'000'000;
/// How many decades from its typical size a coordinate strays, in successive rounds.
constexpr std::array strayed_decades{1.0, 3.0, 9.0};
/// In two of so many rounds all coordinates vanish together, as a sum of many inflows needs.
constexpr std::size_t starved_interval = 16;

class RegionWalk {
 public:
  RegionWalk(std::vector<double> start, std::span<const double> sizes)
      : state_(std::move(start)), sizes_(sizes), sides_of_(state_.size()) {}

  /// False once the tapes are too long.
  bool add(const HalfSpace& half_space, const expr::Graph& graph, expr::NodeId inward_rate) {
    for (const auto& [coordinate, weight] : half_space.form.weights)
      sides_of_[coordinate].push_back({sides_.size(), weight});
    sides_.push_back({&half_space, {graph, inward_rate}});
    tape_nodes_ += sides_.back().inward_rate.size();
    return tape_nodes_ <= most_tape_nodes;
  }

  /// False if it gives up.
  bool run() {
    const std::size_t needed = std::clamp(operations_for_proof / (tape_nodes_ + 1),
                                          fewest_quiet_rounds, most_quiet_rounds);
    for (std::size_t round = 0; has_question(); ++round) {
      if (operations_ > most_walk_operations) return false;
      is_starved_ = round % starved_interval < 2;
      const double decades = strayed_decades.at(round % strayed_decades.size());
      // In both directions, so that a loss runs along a chain of variables either way.
      for (std::size_t k = 0; k < state_.size(); ++k)
        move(round % 2 == 0 ? k : state_.size() - 1 - k, decades);
      if (++quiet_rounds_ >= needed && !drop_untried()) break;
    }
    return true;
  }

  [[nodiscard]] bool keeps(std::size_t candidate) const { return sides_[candidate].is_kept; }

 private:
  struct Side {
    const HalfSpace* half_space;
    expr::Tape inward_rate;
    bool is_kept = true;
    bool is_met = false;
    bool has_value = false;  // whether the rate had one, at any meeting
  };

  struct Use {
    std::size_t side;
    double weight;
  };

  struct End {
    double place;
    Side* side = nullptr;
  };

  [[nodiscard]] bool has_question() const {
    return std::any_of(sides_.begin(), sides_.end(), [](const Side& side) {
      return side.is_kept && side.half_space->role == Role::asked;
    });
  }

  void drop(Side& side) {
    side.is_kept = false;
    quiet_rounds_ = 0;
  }

  /// A helper that was never met is either of no use, or has left the walk no room. An asked side
  /// that is never met without those lies behind the others.
  bool drop_untried() {
    for (Side& side : sides_) {
      const Role role = side.half_space->role;
      if (!side.is_kept || side.has_value || role == Role::given) continue;
      if (role == Role::helping || side.is_met) drop(side);
    }
    return quiet_rounds_ == 0;
  }

  void move(std::size_t coordinate, double decades) {
    constexpr double unbounded = std::numeric_limits<double>::infinity();
    const double before = std::exchange(state_[coordinate], 0);
    End low{-unbounded};
    End high{unbounded};
    for (const auto& [index, weight] : sides_of_[coordinate]) {
      Side& side = sides_[index];
      if (!side.is_kept) continue;
      const double place = -side.half_space->form.at(state_) / weight;
      if (weight > 0 && place > low.place) low = {place, &side};
      if (weight < 0 && place < high.place) high = {place, &side};
    }
    ++operations_;
    if (low.place < high.place) {
      try_end(coordinate, low, high.place);
      try_end(coordinate, high, low.place);
      state_[coordinate] = draw(low.place, high.place, sizes_[coordinate], decades);
    } else {
      state_[coordinate] = before;
    }
  }

  double draw(double low, double high, double size, double decades) {
    // Many faults show only where an inflow all but vanishes.
    constexpr double share_vanishing = 0.2;
    constexpr double vanishing_decades = 15;
    const double exponent = is_starved_ || random_.next() < share_vanishing
                                ? -vanishing_decades
                                : random_.between(-decades, decades);
    const double distance = size * std::pow(10.0, exponent);
    const bool is_from_low =
        std::isfinite(low) == std::isfinite(high) ? random_.next() < 0.5 : std::isfinite(low);
    if (std::isinf(low) && std::isinf(high)) return is_from_low ? -distance : distance;
    // A walk that only kept to a slanted side would drift out along it, and never come back.
    if (low < -distance && distance < high && random_.next() < 0.5)
      return random_.next() < 0.5 ? -distance : distance;
    if (distance >= high - low) return random_.between(low, high);
    return is_from_low ? low + distance : high - distance;
  }

  void try_end(std::size_t coordinate, End end, double other_end) {
    if (end.side == nullptr || end.side->half_space->role == Role::given) return;
    Side& side = *end.side;
    side.is_met = true;
    const auto rate_at = [&](double place) {
      operations_ += side.inward_rate.size();
      state_[coordinate] = place;
      return side.inward_rate.evaluate(state_);
    };
    double rate = rate_at(end.place);
    bool tends_to_zero = false;
    if (!std::isfinite(rate)) {
      // As for x (1 - y/x) or x log x at 0: the limit from inside counts. Within these distances a
      // rate that tends to 0 like x^0.02, or faster, loses a tenth.
      const double gap = std::max(1e-10 * std::abs(end.place), 1e-30 * sizes_[coordinate]);
      if (gap >= std::abs(other_end - end.place)) return;
      const double step = std::copysign(gap, other_end - end.place);
      const double farther = rate_at(end.place + step);
      rate = rate_at(end.place + step / 1000);
      tends_to_zero = std::abs(rate) < 0.9 * std::abs(farther);
    }
    if (std::isnan(rate)) return;
    side.has_value = true;
    if (rate < 0 && !tends_to_zero && -rate > side.inward_rate.rounding_error()) drop(side);
  }

  std::vector<double> state_;
  std::span<const double> sizes_;
  std::vector<Side> sides_;
  std::vector<std::vector<Use>> sides_of_;  // by coordinate
  Pseudorandom random_;
  std::size_t tape_nodes_ = 0;
  std::size_t operations_ = 0;
  std::size_t quiet_rounds_ = 0;
  bool is_starved_ = false;
};

}  // namespace

std::vector<bool> invariant_half_spaces(expr::Graph& graph, std::span<const expr::NodeId> rates,
                                        std::span<const HalfSpace> candidates,
                                        std::vector<double> start, std::span<const double> sizes) {
  std::vector<bool> kept(candidates.size());
  RegionWalk walk(std::move(start), sizes);
  for (const HalfSpace& candidate : candidates) {
    expr::NodeId rate = graph.constant(0);
    for (const auto& [coordinate, weight] : candidate.form.weights) {
      if (candidate.role == Role::given) break;
      rate = graph.add(rate, graph.multiply(graph.constant(weight), rates[coordinate]));
    }
    if (!walk.add(candidate, graph, rate)) return kept;
  }
  if (!walk.run()) return kept;
  for (std::size_t k = 0; k < kept.size(); ++k) kept[k] = walk.keeps(k);
  return kept;
}

}  // namespace furca::model
