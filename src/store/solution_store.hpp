#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "connections/connection.hpp"
#include "flow/sampled_orbit.hpp"
#include "furca/diagram.hpp"
#include "model/scaled_system.hpp"
#include "store/interpolant.hpp"

namespace furca::store {

/// The cosine of the largest angle between two branches that run alongside.
inline constexpr double alongside = 0.95;

/// Whether the centre of a solution is outside the non-negative region.
inline bool lies_outside(const model::ScaledSystem& scaled, const Signature& signature) {
  return scaled.is_outside(signature.centre().cwiseProduct(scaled.scales));
}

/// The state that has these values of the model's variables.
inline Vector state_in(const model::ScaledSystem& scaled, const Values& values) {
  return scaled.system().state_showing(Eigen::Map<const Vector>(values.data(), std::ssize(values)));
}

/// A special point, with what tells it from others of its type. The signature of a Hopf point is
/// that of its cycle of no size.
struct KnownPoint {
  SpecialPoint point;
  Signature signature;
  /// What it takes to follow the point in a second parameter, if it has an orbit.
  flow::SampledOrbit cycle;
  std::optional<connections::Leg> leg;
  bool is_hidden = false;  ///< one of too many images to be listed
};

/// A branch, with a signature for each of its solutions.
struct KnownBranch {
  Branch branch;
  BranchInterpolant interpolant;
  /// For each solution; null but on a curve of cycles, and for the images of a symmetric model.
  std::vector<std::shared_ptr<const flow::SampledOrbit>> orbits;
  int doublings = 0;          ///< how many period doublings lead to it
  bool is_intricate = false;  ///< whether its cycles are doubled, or come from some of many turns
  bool is_hidden = false;     ///< one of too many images to be listed; it has its original's id

  void add(Solution solution, const Signature& signature,
           std::shared_ptr<const flow::SampledOrbit> orbit = nullptr) {
    orbits.push_back(std::move(orbit));
    branch.solutions.push_back(std::move(solution));
    interpolant.add(signature);
  }
  /// Turns it round, to go on from what was its start.
  void reverse();
  /// Whether it goes on beyond one of its ends, so that another may run into it.
  [[nodiscard]] bool is_unfinished() const {
    return !branch.first_end.message.empty() || !branch.last_end.message.empty();
  }
  /// Whether `signature` lies on it. If `heading` is not empty, the branch must also run along
  /// that, either way: branches that meet are close, but only the same one runs alongside.
  [[nodiscard]] bool holds(const Signature& signature, const Vector& heading = {}) const;
};

/// All that has been found so far, each thing once.
class SolutionStore {
 public:
  /// Told of each listed branch and each point as it is stored, and of whether that is new. A
  /// point's id counts from 1.
  std::function<void(const Branch&, bool is_new)> on_branch;
  std::function<void(const SpecialPoint&, int id, bool is_new)> on_point;

  /// `scaled` has the first parameter only, and must outlive it.
  explicit SolutionStore(const model::ScaledSystem& scaled) : scaled_(&scaled) {}

  /// Gives the branch its id.
  const KnownBranch& add(KnownBranch branch);
  /// The same for one that is only to be recognised, since it lies too deep in a cascade. Its id
  /// is 0.
  const KnownBranch& add_unlisted(KnownBranch branch);
  /// Sets the number of its images.
  void count_copies(const KnownBranch& stored, int copies);
  /// Puts a longer form of a stored branch in its place.
  void replace(const KnownBranch& stored, KnownBranch branch);
  /// Returns whether it is new. Of two copies, a far more accurate one is kept.
  bool add(KnownPoint point);

  [[nodiscard]] const std::deque<KnownBranch>& branches() const { return branches_; }
  [[nodiscard]] const std::deque<KnownPoint>& points() const { return points_; }
  /// Each branch, once for each time that it was added or replaced, in order.
  [[nodiscard]] const std::vector<const KnownBranch*>& changes() const { return changes_; }

  /// Rough guesses, as [parameter, state], of all known equilibria at one value of the parameter.
  [[nodiscard]] std::vector<Vector> equilibria_at(double parameter) const;
  /// Moves the listed branches and the points into `diagram`, in order and with their labels.
  void publish(Diagram& diagram);

 private:
  const model::ScaledSystem* scaled_;
  std::deque<KnownBranch> branches_;
  std::deque<KnownPoint> points_;
  std::vector<const KnownBranch*> changes_;
  int listed_ = 0;
};

}  // namespace furca::store
