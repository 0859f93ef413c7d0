#pragma once

#include "linalg/algebra.hpp"

namespace furca::systems {

/// What a method may rely on. It asks for the fact that it needs, and never for the kind of system,
/// so a new kind has only to say which of them hold.
struct Facts {
  /// A trajectory is approximated by steps, whose error can make it chatter or ring.
  bool is_integrated = true;
  /// The rates alone move a state. So it rests where they vanish, never jumps a boundary, and a
  /// perturbation along them neither grows nor decays.
  bool follows_rates = true;
  /// The state has values only at the ends of segments, and not in between.
  bool is_discrete = false;
  /// Something happens where the state reaches a threshold, also if that does not move it.
  bool has_thresholds = false;
  /// The rates depend on the past. A state is then a whole history, so its components bound neither
  /// the number of modes nor what an orbit can do, and do not tell where it goes on.
  bool has_memory = false;
  /// The rates have derivatives everywhere.
  bool is_smooth = true;
  /// A cycle parts its inside from its outside. So time may run backwards to find those that repel,
  /// and separatrices tell where a connection lies.
  bool cycles_enclose = false;
  /// A torus or chaos is possible.
  bool has_room_for_chaos = false;
  /// Not if time itself drives the system. Its last component is then the phase of that.
  bool has_steady_states = true;
  /// Cycles may exist that are born at no steady state, since they go round or are reset.
  bool has_unborn_cycles = false;
  /// There are cycles that are driven, and that a linear guess leads to.
  bool has_responses = false;
};

}  // namespace furca::systems
