#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "figures/measure.hpp"
#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// What a figure of a diagram keeps in view: all of it, but for the far tails of unbounded
/// branches, and solutions at which one of Diagram::nonnegative is negative.
class Framing {
 public:
  explicit Framing(const Diagram& diagram);

  /// Of the curves, or else of the branches, tori and chaos. It has a margin, unless it is the
  /// range of a parameter.
  [[nodiscard]] Range range(const Measure& measure, const AxisChoice& axis, bool on_curves) const;

  /// An index into `measures`: the first variable that is not constant, unless it hides the
  /// oscillations and the coexisting states that another one shows. Failing that, one with a value.
  [[nodiscard]] std::size_t most_telling(const std::vector<Measure>& measures) const;

 private:
  [[nodiscard]] Extent extent(const Measure& measure, const AxisChoice& axis, bool on_curves) const;

  const Diagram* whole_;
  /// Without the negative solutions; empty if Diagram::nonnegative is.
  std::optional<Diagram> part_;
};

}  // namespace furca::figures
