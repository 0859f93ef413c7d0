#pragma once

#include <algorithm>
#include <cmath>

#include "linalg/algebra.hpp"

namespace furca::flow {

/// Watches a trajectory for coming to rest: that is when it has not moved for many times as long
/// as it took to get there. Steps grow fast near rest, so waiting that long costs few of them.
class Stillness {
 public:
  /// Takes the trajectory's next state, in scaled variables. Returns whether it is at rest.
  bool add(double time, const Vector& state) {
    if (mark_.size() == 0) peaks_.setZero(state.size());
    for (Index i = 0; i < state.size(); ++i) peaks_[i] = std::max(peaks_[i], std::abs(state[i]));
    if (mark_.size() == 0 || has_moved(state, mark_, relative_move)) {
      mark_ = state;
      marked_at_ = time;
      still_steps_ = 0;
    }
    if (rough_mark_.size() == 0 || has_moved(state, rough_mark_, rough_move)) {
      rough_mark_ = state;
      roughly_marked_at_ = time;
    }
    return (++still_steps_ > least_steps && time > waiting_factor * marked_at_) ||
           (roughly_marked_at_ > 0 && epsilon * time > roughly_marked_at_);
  }

  /// The largest size that each component has had.
  [[nodiscard]] const Vector& peaks() const { return peaks_; }

 private:
  // A component has moved by this share of itself, plus the second of its largest size.
  static constexpr double relative_move = 1e-6;
  static constexpr double least_move = 1e-9;
  // Rounding in very fast rates can shake it by up to this share. It rests if it keeps within that
  // for so long that all time before is lost in rounding.
  static constexpr double rough_move = 1e-2;
  static constexpr double waiting_factor = 50;
  static constexpr int least_steps = 10;

  [[nodiscard]] bool has_moved(const Vector& state, const Vector& mark, double share) const {
    for (Index i = 0; i < state.size(); ++i) {
      if (std::abs(state[i] - mark[i]) > share * std::abs(state[i]) + least_move * peaks_[i])
        return true;
    }
    return false;
  }

  Vector mark_;
  Vector rough_mark_;
  Vector peaks_;
  double roughly_marked_at_ = 0;
  double marked_at_ = 0;
  int still_steps_ = 0;
};

}  // namespace furca::flow
