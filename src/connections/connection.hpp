#pragma once

#include <vector>

#include "connections/rest.hpp"
#include "flow/trace.hpp"

namespace furca::connections {

/// An orbit that comes close to joining two equilibria, as a guide to the one that does.
struct Leg {
  Rest from;
  Rest to;
  flow::Trace guide;
};

/// A connecting orbit, or a loop of them, at the parameters where it exists.
struct Connection {
  Vector parameters;
  double error = 0;         ///< of the first parameter
  std::vector<Rest> rests;  ///< in the order of the flow; a loop's first is not repeated
  flow::Trace orbit;        ///< in the linear chart of the frame's scales
  /// The leg whose breaking defines it; none for a loop that persists, and only changes stability.
  std::optional<Leg> defining_leg;
  bool is_loop = false;
};

}  // namespace furca::connections
