#pragma once

#include <vector>

#include "figures/smooth.hpp"

namespace furca::figures {

/// A line on a cylinder or a torus, whose `turns` are 0 in a coordinate that is no angle. Each copy
/// has no leap of a turn, and each knot keeps its place in one of them.
std::vector<std::vector<Knot>> copies_of(std::vector<Knot> knots, Point turns);

/// The same for a line that is drawn straight. It is cut where it leaves its turn, since it may go
/// round very often.
std::vector<Line> cut_at_turns(const Line& line, Point turns);

}  // namespace furca::figures
