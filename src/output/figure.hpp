#pragma once

#include <string>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::output {

struct Point {
  double x = 0;
  double y = 0;
};

/// A stretch of a branch with one stability.
struct Curve {
  BranchKind kind = BranchKind::equilibrium;
  Stability stability = Stability::undecided;
  std::vector<Point> points;
};

struct Marker {
  std::string label;
  bool is_bifurcation = true;
  std::vector<Point> points;  ///< the first is labelled
};

struct Axis {
  std::string title;
  Range range;  ///< finite and not empty
};

/// What a picture shows, in the model's units. Every coordinate is finite.
struct Figure {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Curve> curves;
  std::vector<Marker> markers;  ///< bifurcations first
};

/// The first variable that is not constant, against the parameter. A cycle shows as its maximum and
/// its minimum.
Figure figure_of(const Diagram& diagram);

}  // namespace furca::output
