#pragma once

#include <vector>

#include "continuation/signature.hpp"

namespace furca::store {

using continuation::Signature;

/// The signatures of a branch's solutions, in order, with a smooth line drawn through them.
class BranchInterpolant {
 public:
  /// A place on the line.
  struct Pass {
    Index segment = 0;     ///< between this point and the next
    Signature signature;   ///< with the error of the line
    Vector direction;      ///< of unit length
    double own_error = 0;  ///< that of the two points alone

    /// The signature, as if the line were the branch.
    [[nodiscard]] Signature taken_exactly() const {
      Signature exact = signature;
      exact.parameter_error = exact.error = own_error;
      return exact;
    }
  };

  void add(Signature signature) {
    if (!points_.empty()) {
      signature.turn_towards(points_.back());
      lengths_.push_back(signature.offset_from(points_.back()).norm());
    }
    points_.push_back(std::move(signature));
  }
  /// Turns the path round, so that points are added at what was its start.
  void reverse();
  [[nodiscard]] const std::vector<Signature>& points() const { return points_; }

  /// Where the line cannot be told from `signature`, or is within `slack` segments of it.
  [[nodiscard]] std::vector<Pass> passes(const Signature& signature, double slack = 0) const;
  /// Where a `parameter` has the scaled `value`.
  [[nodiscard]] std::vector<Pass> crossings(double value, Index parameter = 0) const;
  /// The point at share `t` of a segment, on the cubic through its ends and their neighbours.
  [[nodiscard]] Vector at(Index segment, double t) const;

 private:
  [[nodiscard]] Pass pass_at(Index segment, double t) const;
  [[nodiscard]] const Vector& point(Index number) const { return points_[number].coordinates; }

  std::vector<Signature> points_;
  std::vector<double> lengths_;  // of the segments
};

}  // namespace furca::store
