#pragma once

#include "explore/follower.hpp"

namespace furca::explore {

/// The branch of a seed, as it is followed in turns: one way from an origin, and otherwise both.
class Following {
 public:
  /// `seed` must outlive it.
  Following(const Context& context, const Seed& seed) : context_(context), seed_(seed) {}

  /// The first turn does nothing if the branch is known. If what it finds is not sound, it is done
  /// again on finer meshes and in shorter steps. `stored` is the store's copy, once it has one.
  void advance(Turn& turn, const store::KnownBranch* stored = nullptr);

  /// That of the most urgent direction that can go on; nothing if neither can.
  [[nodiscard]] std::optional<Rank> rank() const;
  /// The whole branch so far, with all else that was found since the last call.
  Attempt take();
  /// Whether it ends on a bifurcation of this type, or is unfinished.
  [[nodiscard]] bool may_lead_to(PointType type) const;
  /// The last solutions of the directions that can go on, with the rank of their work.
  [[nodiscard]] std::vector<std::pair<Solution, Rank>> paused_ends() const;

 private:
  using Directions = std::vector<std::unique_ptr<Follower>>;

  /// Empty if there is no such branch, or it is known.
  Directions set_out(double accuracy_gain, Turn& turn);
  void begin(Turn& turn);
  void advance_one(Follower& direction, Turn& turn, const store::KnownBranch* stored,
                   bool has_rival) const;

  Context context_;
  const Seed& seed_;
  bool has_begun_ = false;
  Directions directions_;
  Attempt preamble_;  // what belongs to no direction
};

/// What one turn finds of the branch of `seed`, for a caller that needs it at once.
/// Its `work` is added to that.
Attempt follow_branch(const Context& context, const Seed& seed, double* work = nullptr);

}  // namespace furca::explore
