#pragma once

#include <map>
#include <span>
#include <vector>

#include "model/motions.hpp"
#include "model/system.hpp"

namespace furca::model {

/// A permutation of the state's components, with changes of their signs.
struct Symmetry {
  std::vector<Index> places;  ///< component i goes to places[i]
  std::vector<int> signs;     ///< and is multiplied by signs[i]

  static Symmetry identity(Index dimension);

  template <class Scalar>
  [[nodiscard]] Eigen::Matrix<Scalar, Eigen::Dynamic, 1> of(
      const Eigen::Matrix<Scalar, Eigen::Dynamic, 1>& state) const {
    Eigen::Matrix<Scalar, Eigen::Dynamic, 1> image(state.size());
    for (Index i = 0; i < state.size(); ++i)
      image[places[i]] = static_cast<double>(signs[i]) * state[i];
    return image;
  }
  /// `first`, and then this.
  [[nodiscard]] Symmetry after(const Symmetry& first) const;

  bool operator==(const Symmetry&) const = default;
  bool operator<(const Symmetry& other) const {
    return places != other.places ? places < other.places : signs < other.signs;
  }
};

/// In a subspace that symmetries fix, each component is a multiple of a leading one.
struct Tie {
  Index leader = 0;  ///< itself, if it is free
  int factor = 1;    ///< 0 if it is its own negative

  bool operator==(const Tie&) const = default;
};

/// Elements of a SymmetryGroup.
using Subgroup = std::vector<const Symmetry*>;

/// The symmetries of a system, for all values of its varied parameters.
class SymmetryGroup {
 public:
  /// A larger group is not used, since each of its elements is tried on each solution.
  static constexpr double largest_order = 2000;

  SymmetryGroup() = default;
  /// It may miss some, but none is false. A system with events has none.
  explicit SymmetryGroup(const System& system);
  /// Adds the continuous ones, which are sampled at these `scales`, over the first parameter's
  /// `range`.
  void find_motions(const Fields& fields, const Vector& scales, Range range);

  [[nodiscard]] bool is_of_use() const { return elements_.size() > 1 || !motions_.empty(); }
  [[nodiscard]] const std::vector<Motion>& motions() const { return motions_; }

  [[nodiscard]] double order() const { return order_; }
  [[nodiscard]] const std::vector<Symmetry>& generators() const { return generators_; }
  /// The identity is first. It is alone if the group is too large.
  [[nodiscard]] const std::vector<Symmetry>& elements() const { return elements_; }

  /// The number of the element that is `first` and then `second`.
  [[nodiscard]] std::size_t product(std::size_t first, std::size_t second) const {
    return numbers_.at(elements_[second].after(elements_[first]));
  }

  /// Whether it has a rotation, so that a pattern may slide as it does round a ring.
  [[nodiscard]] bool rotates() const { return longest_turn_ > 2; }
  /// The highest order of an element.
  [[nodiscard]] int longest_turn() const { return longest_turn_; }

  /// Those of `elements` that leave `state` as it is, to this share of `scales`.
  [[nodiscard]] Subgroup fixing(const System& system, const Vector& state, const Vector& scales,
                                double share) const;
  /// Each scale as the largest of those that it can be exchanged with.
  [[nodiscard]] Vector evened(Vector scales) const;
  /// Those of the whole group, in which signs do not count.
  [[nodiscard]] const std::vector<Index>& leaders() const { return leaders_; }

 private:
  double order_ = 1;
  int longest_turn_ = 1;
  std::vector<Symmetry> generators_;
  std::vector<Symmetry> elements_;
  std::map<Symmetry, std::size_t> numbers_;
  std::vector<Motion> motions_;
  std::vector<Index> leaders_;
};

/// One for each component, in the subspace that `subgroup` fixes.
std::vector<Tie> ties_of(const Subgroup& subgroup, Index dimension);

/// Projects a vector, whose components lie `stride` apart, onto that subspace.
void project(std::span<const Tie> ties, double* vector, Index stride = 1);

/// How often `symmetry` must be applied to give the identity.
int order_of(const Symmetry& symmetry);

}  // namespace furca::model
