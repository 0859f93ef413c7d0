#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "model/definition.hpp"

namespace furca::model {

/// What a model with `space` says. Its Definition is that of one grid, on which a profile is an
/// array of variables, and a boundary condition the algebraic equation of its first or last one.
struct Space {
  std::string coordinate;
  std::array<std::string, 2> ends;  ///< these two as they are written, the left first
  std::array<std::vector<std::string>, 2> conditions;
  std::vector<std::string> profiles;
  std::vector<std::string> lumped;
  /// These three have only their texts and their values.
  std::vector<Variable> variables;
  std::vector<Function> functions;
  std::vector<Observable> observables;
  /// The model as it was read, with the observables, measures and domain of the options, on the
  /// grid of a degree.
  std::function<Definition(int, const Options&)> on_grid;
};

/// The degrees of the grids that are tried.
inline constexpr std::array grid_degrees{8, 12, 16, 20, 26, 34, 44, 58, 76, 100, 128};

/// Branches are drawn from a grid whose error is about this share.
inline constexpr double drawn_accuracy = 1e-3;

/// Results give each profile at the ends of so many equal parts of the interval, whatever the grid.
inline constexpr int shown_parts = 40;

/// The variable for a profile at a node of the grid.
std::string name_at_node(const std::string& profile, int node);
/// The observable for it at the end of a shown part, such as `u[0.25]`.
std::string name_at_part(const std::string& profile, int part);

/// At so many nodes in turn, further observables give two matrices, each by columns: the
/// derivatives of the profiles' rates by their values, and by their curvatures on an interval of
/// length 1.
inline constexpr int wave_places = 7;
std::string name_of_wave_term(int number);

/// What results list as the variables, and as the observables.
std::vector<std::string> shown_variables(const Space& space);
std::vector<std::string> shown_observables(const Space& space);

/// For each of those, in that order, its place among `names`.
std::vector<std::size_t> shown_columns(const Space& space, const std::vector<std::string>& names);

/// With the texts of its `space` in place of those of the grid. It is only good for showing.
Definition as_written(Definition model);

}  // namespace furca::model
