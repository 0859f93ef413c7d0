#pragma once

#include <functional>
#include <span>

#include "model/field.hpp"

namespace furca::flow {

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

  double parameter = 0;
  Vector coordinates;
  bool is_backward = false;  ///< time still counts up
  double time = 0;
  double step = 0;  ///< the next to try, or 0 at the start
  int tries = 0;    ///< steps so far, taken or refused
  int most_tries = 0;
  double care = 1;          ///< its tolerance is the ensemble's over this
  bool is_stiff = false;    ///< whether an explicit method would be held back by its stability
  bool has_failed = false;  ///< the solution blew up, or the field has no value ahead

  /// If this is not empty, a neighbour in this direction is integrated in another lane, and is
  /// brought back to its distance after each step (Benettin's method).
  Vector shadow;
  double log_growth = 0;  ///< of that distance, in all
};

struct Accuracy {
  double tolerance = 0;
  /// Errors are measured against a coordinate's own size, or against this if that is smaller.
  Vector floors;
  /// What the flow cannot cross. A member that starts within these is kept there.
  Vector lower_bounds;
};

/// Integrates each member until it leaves, fails, or has had its `most_tries`. One is in each
/// vector lane, with its own steps, and none affects another. A member is integrated explicitly
/// until it proves stiff, and then by a Rosenbrock method for the rest of this call.
void integrate_ensemble(const model::Field& field, const Accuracy& accuracy,
                        std::span<Member* const> members, const std::function<bool()>& proceed);

}  // namespace furca::flow
