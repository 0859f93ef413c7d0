#pragma once

#include <deque>
#include <vector>

#include "connections/connection.hpp"
#include "continuation/path.hpp"
#include "furca/diagram.hpp"
#include "model/frame.hpp"

namespace furca::explore {

/// A special point, with what tells it from others of its type.
struct Landmark {
  SpecialPoint point;
  Vector fingerprint;
  double resolution = 1e-6;  ///< fingerprints that are closer belong to the same point
  /// What it takes to follow the point in a second parameter, if it has an orbit.
  flow::Trace cycle;
  std::optional<connections::Leg> leg;
};

/// A branch, with a fingerprint for each of its solutions.
struct Track {
  Branch branch;
  continuation::Path path;
  int doublings = 0;  ///< how many period doublings lead to it

  void add(Solution solution, const Vector& fingerprint) {
    branch.solutions.push_back(std::move(solution));
    path.add(fingerprint);
  }

  /// Turns the track round, to go on from what was its start.
  void reverse();
};

/// All that has been found so far, each thing once.
class Atlas {
 public:
  explicit Atlas(const model::Frame& frame) : frame_(&frame) {}
  /// A copy for another frame of the same sizes.
  Atlas(const model::Frame& frame, const Atlas& other)
      : frame_(&frame), tracks_(other.tracks_), landmarks_(other.landmarks_) {}

  /// Returns the branch's id.
  int add(Track track);
  /// Returns whether it is new. Of two copies, the more accurate one is kept.
  bool add(Landmark landmark);

  [[nodiscard]] const std::deque<Track>& tracks() const { return tracks_; }
  [[nodiscard]] const std::deque<Landmark>& landmarks() const { return landmarks_; }
  [[nodiscard]] int count(BranchKind kind) const;

  /// Rough guesses, as [parameter, state], of all known equilibria at one value of the parameter.
  [[nodiscard]] std::vector<Vector> equilibria_at(double parameter) const;
  /// The same form of a fingerprint of an equilibrium.
  [[nodiscard]] Vector unknowns_of(const Vector& fingerprint) const;

  /// The id of the branch of cycles that has this fingerprint, or 0. If `heading` is not empty,
  /// the branch must also run along it, either way.
  [[nodiscard]] int branch_of_cycle(const Vector& fingerprint, const Vector& heading,
                                    double slack = 0) const;

  /// Moves the branches and points into `diagram`, in order and with their labels.
  void publish(Diagram& diagram);

 private:
  const model::Frame* frame_;
  std::deque<Track> tracks_;
  std::deque<Landmark> landmarks_;
};

}  // namespace furca::explore
