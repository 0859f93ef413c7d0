#pragma once

#include <vector>

#include "expr/graph.hpp"

namespace furca::expr {

/// Reorders `nodes`, whose operands come first and still do, into few runs of one operation each.
std::vector<NodeId> in_runs(const Graph& graph, std::vector<NodeId> nodes);

}  // namespace furca::expr
