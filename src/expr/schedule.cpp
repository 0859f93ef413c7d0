#include "expr/schedule.hpp"

#include <algorithm>

namespace furca::expr {
namespace {

// Nodes move only within stretches of this length, so that the values that are alive together stay
// within the first-level cache.
constexpr std::ptrdiff_t longest_stretch = 256;

/// List scheduling: the node with the longest way to go chooses the operation, and all that can be
/// done with that one are.
void schedule_stretch(const Graph& graph, std::span<NodeId> stretch, std::vector<int>& heights) {
  // A node's height is positive while it waits.
  for (const NodeId id : stretch) heights[id] = 1;
  for (auto k = std::ssize(stretch); k-- > 0;) {
    for (const NodeId operand : graph[stretch[k]].operands) {
      if (operand != no_node && heights[operand] > 0)
        heights[operand] = std::max(heights[operand], heights[stretch[k]] + 1);
    }
  }
  const auto waits = [&](NodeId id) { return id != no_node && heights[id] > 0; };
  std::vector<NodeId> waiting(stretch.begin(), stretch.end());
  auto next = stretch.begin();
  while (!waiting.empty()) {
    const Node leader =
        graph[std::ranges::max(waiting, {}, [&](NodeId id) { return heights[id]; })];
    auto kept = waiting.begin();
    for (const NodeId id : waiting) {
      const Node node = graph[id];
      if (node.op == leader.op && node.value == leader.value &&
          std::ranges::none_of(node.operands, waits)) {
        heights[*next++ = id] = 0;
      } else {
        *kept++ = id;
      }
    }
    waiting.erase(kept, waiting.end());
  }
}

}  // namespace

std::vector<NodeId> in_runs(const Graph& graph, std::vector<NodeId> nodes) {
  const auto is_leaf = [&](NodeId id) { return graph[id].operands[0] == no_node; };
  std::span<NodeId> rest(std::stable_partition(nodes.begin(), nodes.end(), is_leaf), nodes.end());
  std::vector<int> heights(graph.size());
  while (!rest.empty()) {
    const auto length = static_cast<std::size_t>(std::min(longest_stretch, std::ssize(rest)));
    schedule_stretch(graph, rest.first(length), heights);
    rest = rest.subspan(length);
  }
  return nodes;
}

}  // namespace furca::expr
