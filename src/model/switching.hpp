#pragma once

#include <vector>

#include "expr/graph.hpp"

namespace furca::model {

/// Makes piecewise `rates` smooth, by putting a symbol in place of each comparison. Returns the
/// switching surfaces: symbol `first_mode + k`, a mode, stands for 1 where surface k is positive
/// and for 0 where it is negative. A surface may use the modes of earlier ones. Comparisons that
/// switch at the same place share a surface.
///
/// On a surface, a mode cannot tell `>` from `>=`. The symbols that `is_held` marks change only in
/// jumps, and may well stay there, so a comparison of only those has its own truth, less a half, as
/// its surface.
std::vector<expr::NodeId> separate_pieces(expr::Graph& graph, std::vector<expr::NodeId>& rates,
                                          std::ptrdiff_t first_mode,
                                          const std::vector<bool>& is_held);

}  // namespace furca::model
