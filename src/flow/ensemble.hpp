#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "flow/memory.hpp"
#include "model/field.hpp"

namespace furca::flow {

/// Of a member's neighbour: small enough to be linear, and far above rounding.
inline constexpr double shadow_distance = 1e-7;

/// A trajectory of an ensemble, which can leave it and later go on in another.
class Member {
 public:
  Member() = default;
  Member(const Member&) = delete;
  Member(Member&&) = delete;
  Member& operator=(const Member&) = delete;
  Member& operator=(Member&&) = delete;
  virtual ~Member() = default;

  /// Called after each step; it may move `coordinates`. Returning false leaves the ensemble.
  virtual bool on_step(const Vector& rates) = 0;
  /// In its place, after a step that ended at `before` with a jump.
  virtual bool on_jump(const Vector& /*before*/, const Vector& /*rates_before*/,
                       const Vector& rates) {
    return on_step(rates);
  }

  double parameter = 0;
  Vector coordinates;
  bool is_backward = false;  ///< time still counts up
  double time = 0;
  double step = 0;          ///< the next to try, or 0 at the start
  double longest_step = 0;  ///< that was tried
  int tries = 0;            ///< steps so far, taken or refused
  int most_tries = 0;
  double accuracy_gain = 1;     ///< its tolerance is the ensemble's over this
  bool is_stiff = false;        ///< whether an explicit method would be held back by its stability
  bool stays_explicit = false;  ///< even so
  bool has_failed = false;      ///< the solution blew up, or the field has no value ahead

  /// If this is not empty, a neighbour in this direction is integrated in another lane, and is
  /// brought back to its distance after each step (Benettin's method).
  Vector shadow;
  double log_growth = 0;  ///< of that distance, in all

  Memory memory;  ///< used only with delays

  /// A time within which nothing can be told apart, and so no step is aimed.
  [[nodiscard]] double instant() const { return 1e-10 * longest_step; }

  struct Events {
    std::vector<bool> holds;   ///< each one's condition; empty until they are first looked at
    std::optional<Index> due;  ///< at the end of the next step
    double last_time = 0;
    double last_gap = 0;
    double usual_gap = 0;
    int shrinking_gaps = 0;
    bool pile_up = false;
  } events;
};

struct Accuracy {
  double tolerance = 0;
  /// Errors are measured against a coordinate's own size, or against this if that is smaller.
  Vector floors;
  /// What the flow cannot cross. A member that starts within these is kept there.
  Vector lower_bounds;
  /// Components that stay zero once they all are. When a trajectory leaves such a subspace depends
  /// on how close it came, so that distance takes the place of their floors.
  std::vector<std::vector<Index>> subspaces;
};

/// A logarithm far below 0 matters the less, and its error may grow by this share of it.
inline constexpr double logarithm_slack = 0.02;
/// In turns: what an angle's error is measured against, and the most that it moves in a step. Even
/// a uniform rotation must be seen to pass its sections.
inline constexpr double angle_unit = 0.15;
inline constexpr double longest_turn = 0.2;
/// After so many refusals in a row, a step has shrunk beyond all use.
inline constexpr int most_refusals = 40;
inline constexpr int steps_between_questions = 256;

/// Integrates each member until it leaves, fails, or has had its `most_tries`. One is in each
/// vector lane, with its own steps, and none affects another. A member is integrated explicitly
/// until it proves stiff, and then by a Rosenbrock method for the rest of this call. A system with
/// jumps needs an evaluator of them, whose scales are the field's chart.
void integrate_ensemble(const model::Field& field, const Accuracy& accuracy,
                        std::span<Member* const> members, const std::function<bool()>& proceed,
                        model::JumpEvaluator* jumps = nullptr);

}  // namespace furca::flow
