#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// Which extreme of a cycle or a connection stands for it.
enum class Side { max, min };

/// Something of a solution that can be put on an axis.
struct Measure {
  enum class Kind { parameter, second_parameter, quantity, period, measure };

  std::string name;
  Kind kind = Kind::parameter;
  std::size_t quantity = 0;  ///< an index into Values, or into Solution::measures
  Scaling scaling;           ///< of a parameter
  double turn = 0;           ///< of an angle
  /// Of a whole array, whose sides are its least and its greatest element; `quantity` is the first.
  std::vector<std::size_t> members;

  /// NaN where the solution has no such value.
  [[nodiscard]] double of(const Solution& solution, Side side) const;
};

/// The parameters, the variables, the observables, the period, then the measures.
std::vector<Measure> measures_of(const Diagram& diagram);

/// One for each array of variables or observables.
std::vector<Measure> array_measures_of(const Diagram& diagram);

/// Widens `extent` to hold the branch, but for the far tail of an unbounded one.
void include_branch(const Diagram& diagram, const Branch& branch, const Measure& measure,
                    const AxisChoice& axis, Extent& extent);

/// The distance along `branch` to each of its solutions, in all its parameters and variables, so
/// that any one of them is a smooth function of it.
std::vector<double> places_along(const Diagram& diagram, const Branch& branch);

}  // namespace furca::figures
