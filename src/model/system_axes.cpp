// Where the zeros of a System's components lie, and which of them no trajectory leaves.

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "expr/cancel.hpp"
#include "expr/rewrite.hpp"
#include "linalg/sparse.hpp"
#include "model/system.hpp"

namespace furca::model {
namespace {

using expr::NodeId;

/// Whether each of `roots` is zero when the symbols marked in `is_zero` are.
std::vector<bool> vanish_with(const expr::Graph& graph, std::span<const NodeId> roots,
                              const std::function<bool(Index)>& is_zero) {
  expr::Graph scratch;
  const auto values = expr::rewrite(graph, roots, scratch, [&](const expr::Node& node) {
    const bool vanishes =
        (node.op == expr::Op::symbol && is_zero(static_cast<Index>(node.value))) ||
        (node.op == expr::Op::power && scratch.is_constant(node.operands[0], 0) &&
         scratch.constant_value(node.operands[1]).value_or(1) > 0);
    return vanishes ? scratch.constant(0) : expr::no_node;
  });
  std::vector<bool> result;
  result.reserve(values.size());
  for (const NodeId value : values) result.push_back(scratch.is_constant(value, 0));
  return result;
}

bool vanishes_on_axis(const expr::Graph& graph, NodeId rate, Index component) {
  return vanish_with(graph, {&rate, 1}, [=](Index symbol) { return symbol == component; })[0];
}

/// Whether a root or a power in `rates` has a base that vanishes with one of `count` components.
bool has_singular_axis(const expr::Graph& graph, std::span<const NodeId> rates, Index count) {
  const std::vector<NodeId> nodes = graph.reachable(rates);
  return std::any_of(nodes.begin(), nodes.end(), [&](NodeId id) {
    const expr::Node node = graph[id];
    for (Index i = 0; i < count && (node.op == expr::Op::sqrt || node.op == expr::Op::power); ++i) {
      if (vanishes_on_axis(graph, node.operands[0], i)) return true;
    }
    return false;
  });
}

}  // namespace

void System::place_singular_axes() {
  std::vector<Placement> placements(dimension());
  for (Index i = 0; i < dimension(); ++i) {
    if (vanishes_on_axis(graph_, natural_rates_[i], i)) continue;
    for (const Placement& zero : linear_zeros(graph_, natural_rates_, i)) {
      placements[i] = zero;
      if (vanishes_on_axis(graph_, place(graph_, natural_rates_, placements)[i], i)) break;
      placements[i] = {};
    }
  }
  const auto is_moved = [](const Placement& placement) { return placement.origin != 0; };
  if (std::none_of(placements.begin(), placements.end(), is_moved) ||
      !has_singular_axis(graph_, place(graph_, natural_rates_, placements), dimension()))
    return;
  take_placements(std::move(placements));
}

void System::place_invariant_lines() {
  std::vector<Placement> placements(dimension());
  const auto is_axis = [&](Index i) {
    const NodeId rate = place(graph_, {&natural_rates_[i], 1}, placements)[0];
    return expr::exact_quotient(graph_, rate, graph_.symbol(i)).has_value();
  };
  for (Index i = 0; i < dimension(); ++i) {
    if (is_axis(i)) continue;
    for (const Placement& zero : linear_zeros(graph_, {&natural_rates_[i], 1}, i)) {
      placements[i] = zero;
      if (is_axis(i)) break;
      placements[i] = {};
    }
  }
  if (std::ranges::count(placements, 0.0, &Placement::origin) < dimension())
    take_placements(std::move(placements));
}

void System::take_placements(std::vector<Placement> placements) {
  placements_ = std::move(placements);
  for (auto* roots : {&rates_, &natural_rates_, &surfaces_, &quantities_})
    *roots = place(graph_, *roots, placements_);
  for (auto* roots : {&rates_, &natural_rates_}) {
    for (Index i = 0; i < dimension(); ++i)
      (*roots)[i] = graph_.multiply(graph_.constant(placements_[i].sign), (*roots)[i]);
  }
}

void System::sort_axes() {
  for (Index i = 0; i < dimension(); ++i) {
    const bool is_angle = variables_[i].period > 0;
    (is_angle ? angles_ : lengths_).push_back(i);
    const auto is_kept = [&](const Jump& jump) {
      const auto factor = expr::exact_quotient(graph_, jump.images[i], graph_.symbol(i));
      return is_map_ || (factor && graph_.constant_value(*factor).value_or(1) > 0);
    };
    invariant_axes_.push_back(!is_angle && std::ranges::all_of(jumps_, is_kept) &&
                              (!invariant_subset({i}).empty() ||
                               expr::exact_quotient(graph_, rates_[i], graph_.symbol(i))));
  }
}

void System::find_signed_subspaces() {
  for (Index spared = 0; spared < dimension() && dimension() < linalg::sparse_dimension; ++spared) {
    std::vector<Index> others;
    for (const Index i : lengths_) {
      if (i != spared && !keeps_side(i)) others.push_back(i);
    }
    others = invariant_subset(std::move(others));
    if (!others.empty() && std::ranges::count(signed_subspaces_, others) == 0)
      signed_subspaces_.push_back(std::move(others));
  }
}

std::vector<Index> System::invariant_subset(std::vector<Index> components) const {
  const auto count = components.size();
  const auto place_of = [&](Index symbol) {
    const auto found = std::lower_bound(components.begin(), components.end(), symbol);
    return found != components.end() && *found == symbol
               ? static_cast<std::size_t>(found - components.begin())
               : count;
  };
  std::vector<bool> is_kept(count, true);
  is_kept.push_back(false);
  std::vector<std::vector<std::size_t>> users(count + 1);
  std::vector<std::size_t> doubted;
  for (std::size_t k = 0; k < count; ++k) {
    doubted.push_back(k);
    for (const Index symbol : expr::symbols_in(graph_, natural_rates_[components[k]]))
      users[place_of(symbol)].push_back(k);
  }
  // Only the users of one that is dropped are looked at again, since a chain loses one at a time.
  while (!doubted.empty()) {
    std::vector<NodeId> roots;
    roots.reserve(doubted.size());
    for (const std::size_t k : doubted) roots.push_back(natural_rates_[components[k]]);
    const auto vanishes =
        vanish_with(graph_, roots, [&](Index symbol) -> bool { return is_kept[place_of(symbol)]; });
    std::set<std::size_t> next;
    for (std::size_t k = 0; k < doubted.size(); ++k) {
      if (vanishes[k]) continue;
      is_kept[doubted[k]] = false;
      next.insert(users[doubted[k]].begin(), users[doubted[k]].end());
    }
    doubted.assign(next.begin(), next.end());
    std::erase_if(doubted, [&](std::size_t k) { return !is_kept[k]; });
  }
  std::vector<Index> kept;
  for (std::size_t k = 0; k < count; ++k) {
    if (is_kept[k]) kept.push_back(components[k]);
  }
  return kept;
}

}  // namespace furca::model
