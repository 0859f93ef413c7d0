#pragma once

#include <vector>

#include "explore/family.hpp"

namespace furca::explore {

/// What came of following a branch. Nothing of it is stored until it is accepted.
struct Attempt {
  /// An end at which the branch is unfinished.
  struct LooseEnd {
    Solution place;
    std::string message;
    Severity severity = Severity::warning;
  };

  atlas::KnownBranch known;
  std::vector<Finding> findings;
  std::vector<Remark> remarks;
  std::vector<LooseEnd> loose_ends;
  std::vector<Seed> neighbours;
  std::vector<Seed> parents;

  /// The known branch that it turned out to be.
  const atlas::KnownBranch* original = nullptr;
  /// The signature and the heading by which that was judged.
  std::vector<std::pair<continuation::Signature, Vector>> first_steps;
  /// False if it failed, has a point that could not be solved, or its account does not balance.
  bool is_sound = true;
  double work = 0;
  double unstable_work = 0;
  std::vector<std::vector<TraceEntry>> traces;  ///< one for each try

  [[nodiscard]] bool is_new() const {
    return original == nullptr && !known.branch.solutions.empty();
  }
};

/// Follows the branch of `seed`, unless it is known: one way from an origin, and otherwise both. If
/// the result is not sound, it follows it again on finer meshes and in shorter steps.
Attempt follow_branch(Context context, const Seed& seed);

}  // namespace furca::explore
