#pragma once

#include <map>

#include "explore/images.hpp"

namespace furca::explore {

/// Keeps the store whole under the model's symmetries: with a branch or a point it has all images.
/// So no search finds one of them again, and all count among what attracts.
class Families {
 public:
  /// Of more images, only one is listed.
  static constexpr std::size_t most_listed = 12;

  Families(const Settings& settings, store::SolutionStore& store)
      : settings_(settings), store_(store) {}

  /// Stores the images of a branch that was just stored, or has grown. `points` are those on it
  /// that are yet to be stored.
  void add_images(const store::KnownBranch& original, std::vector<const store::KnownPoint*> points);
  /// Stores a point of `branch` with its images. Returns whether it is new.
  bool add(store::KnownPoint point, const store::KnownBranch& branch);

  /// The image of another branch that most of `known` lies on.
  [[nodiscard]] const store::KnownBranch* image_holding(const store::KnownBranch& known) const;

 private:
  struct Member {
    std::size_t element = 0;  ///< of the group, which makes it of the original
    const store::KnownBranch* known = nullptr;
  };
  struct Family {
    std::vector<Member> members;           ///< the original is first
    std::vector<std::size_t> memberships;  ///< for each element of the group
  };

  [[nodiscard]] bool is_used() const { return settings_.scaled().symmetry != nullptr; }

  const Settings& settings_;
  store::SolutionStore& store_;
  std::map<const store::KnownBranch*, Family> families_;
};

}  // namespace furca::explore
