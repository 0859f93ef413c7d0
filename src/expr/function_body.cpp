#include "expr/function_body.hpp"

#include <algorithm>

namespace furca::expr {

FunctionBody::FunctionBody(const Graph& graph, NodeId root, NodeId first_argument,
                           std::size_t arity)
    : root_(root) {
  // Nodes older than the arguments cannot depend on them, so neither sweep goes below those.
  const auto place = [=](NodeId id) { return static_cast<std::size_t>(id - first_argument); };
  std::vector<bool> is_used(place(static_cast<NodeId>(graph.size())));
  if (root >= first_argument) is_used[place(root)] = true;
  for (NodeId id = root; id >= first_argument; --id) {
    if (!is_used[place(id)]) continue;
    for (const NodeId operand : graph[id].operands) {
      if (operand >= first_argument) is_used[place(operand)] = true;
    }
  }
  const auto depends = [this](NodeId id) {
    return std::binary_search(dependent_.begin(), dependent_.end(), id);
  };
  for (NodeId id = first_argument; id < graph.size(); ++id) {
    const Operands operands = graph[id].operands;
    if (place(id) < arity ||
        (is_used[place(id)] && std::any_of(operands.begin(), operands.end(), depends))) {
      dependent_.push_back(id);
    }
  }
}

NodeId FunctionBody::call(Graph& graph, std::span<const NodeId> arguments) const {
  std::vector<NodeId> images(arguments.begin(), arguments.end());
  images.reserve(dependent_.size());
  const auto image_of = [&](NodeId id) {
    const auto found = std::lower_bound(dependent_.begin(), dependent_.end(), id);
    if (found == dependent_.end() || *found != id) return id;
    return images[static_cast<std::size_t>(found - dependent_.begin())];
  };
  for (const NodeId id : std::span(dependent_).subspan(arguments.size())) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    images.push_back(graph.make(node.op, {image_of(a), image_of(b), image_of(c)}, node.value));
  }
  return image_of(root_);
}

}  // namespace furca::expr
