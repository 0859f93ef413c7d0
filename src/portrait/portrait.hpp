#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "model/definition.hpp"

namespace furca::portrait {

enum class EquilibriumType {
  stable_node,
  stable_focus,
  unstable_node,
  unstable_focus,
  saddle,
  undecided,  ///< an eigenvalue is on the imaginary axis, or the field has no Jacobian
};

struct Equilibrium {
  EquilibriumType type = EquilibriumType::undecided;
  Values values;
};

/// A piece of an orbit, in the direction of the flow; or its points after each step of a map, or
/// each period of a forcing.
struct Path {
  enum class Kind { trajectory, stable_separatrix, unstable_separatrix, iterates };

  Kind kind = Kind::trajectory;
  Orbit orbit;
};

/// Where the rate of one of the two quantities on the axes vanishes.
struct Nullcline {
  std::size_t axis = 0;  ///< 0 across, 1 up
  std::vector<Values> points;
};

/// A sample of the direction field, in the two quantities on the axes.
struct Arrow {
  std::array<double, 2> position{};
  std::array<double, 2> rate{};
  /// The variable that reaches zero in finite time from here, if any; an index into Values.
  std::optional<std::size_t> dies_out;
};

/// The part of the state space that is shown.
struct Window {
  std::array<std::size_t, 2> quantities{};  ///< indices into Values: across, then up
  std::array<Range, 2> ranges;
};

struct Portrait {
  std::vector<std::string> names;  ///< one for each number in Values
  Window window;
  std::vector<Equilibrium> equilibria;
  std::vector<SpecialPoint> cycles;
  std::vector<Path> paths;
  /// These two are empty unless the quantities on the axes determine the state.
  std::vector<Nullcline> nullclines;
  std::vector<Arrow> arrows;
  std::vector<std::string> warnings;
  Dynamics dynamics = Dynamics::flow;
  std::vector<Angle> angles;
};

/// What to show. Whatever is empty is chosen to suit the model.
struct Choices {
  std::array<std::size_t, 2> quantities{0, 1};  ///< distinct indices into Values
  std::array<std::optional<Range>, 2> ranges;
  std::optional<int> trajectories;
  int threads = 0;  ///< as in Options
};

/// Runs and simulations give the parameters that events set between the variables and the
/// observables. This takes them out of `values`, which then fit a portrait's names.
void drop_event_targets(Values& values, std::size_t variables, std::size_t observables);

/// The phase portrait at the values that the parameters have in `definition`.
Portrait compute_portrait(const model::Definition& definition, const Choices& choices);

}  // namespace furca::portrait
