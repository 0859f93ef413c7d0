#pragma once

#include <cmath>
#include <functional>
#include <optional>

namespace furca::connections {

/// A function that may have no value.
using PartialFunction = std::function<std::optional<double>(double)>;

struct Zero {
  double at = 0;
  double slope = 0;
  double error = 0;
};

/// The secant method from `first` and `second`, to `tolerance`. Where these enclose a zero it
/// stays between them; otherwise it gives up on going further than `reach` from the first.
/// A jump across zero is no zero.
std::optional<Zero> find_zero(const PartialFunction& function, double first, double second,
                              double tolerance, double reach);

}  // namespace furca::connections
