#pragma once

#include <optional>
#include <span>

#include "expr/graph.hpp"

namespace furca::expr {

struct Bounds {
  double low;
  double high;
};

/// Bounds on `root` while each symbol is within its own, by interval arithmetic. They may be far
/// too wide. Nothing if it may have no value there, or has an operation that is not provided for.
std::optional<Bounds> bounds_of(const Graph& graph, NodeId root, std::span<const Bounds> symbols);

}  // namespace furca::expr
