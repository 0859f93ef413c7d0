#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace furca::model {

/// A whole number modulo the prime 2^61 - 1.
using Residue = std::uint64_t;

Residue residue_sum(Residue a, Residue b);
Residue negative_of(Residue a);
/// As good as random, and always the same for the same two.
Residue scrambled(Residue a, Residue b);

/// Evaluates formulas in residues, with a random function of the right parity in place of each that
/// is not rational. Two formulas that then agree at a random point are the same, however their sums
/// and products are arranged (Schwartz and Zippel). There is no rounding, and so no tolerance.
///
/// Constants that differ only in their last places count as one.
class ResidueEvaluator {
 public:
  ResidueEvaluator(const expr::Graph& graph, std::span<const expr::NodeId> roots);

  /// One for each root.
  std::vector<Residue> at(std::span<const Residue> symbols);
  [[nodiscard]] std::size_t size() const { return order_.size(); }

 private:
  const expr::Graph& graph_;
  std::vector<expr::NodeId> roots_;
  std::vector<expr::NodeId> order_;
  std::vector<Residue> values_;
};

}  // namespace furca::model
