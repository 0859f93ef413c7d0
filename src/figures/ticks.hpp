#pragma once

#include <string>
#include <vector>

#include "furca/options.hpp"

namespace furca::figures {

struct Tick {
  double value = 0;
  std::string label;     ///< empty for a minor tick
  std::string exponent;  ///< to be raised after the label
};

/// Values within `range`, spaced by 1, 2 or 5 times a power of ten.
std::vector<Tick> round_ticks(Range range, int max_steps = 8);

/// The same, but only whole numbers.
std::vector<Tick> whole_ticks(Range range, int max_steps = 8);

/// The range and the ticks' values are logarithms to base 10.
std::vector<Tick> logarithmic_ticks(Range range, int max_steps = 8);

}  // namespace furca::figures
