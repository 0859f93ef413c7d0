#include "analysis/zeros.hpp"

#include <algorithm>
#include <span>

namespace furca::analysis {
namespace {

std::vector<std::string> zeros_of(const std::vector<bool>& is_nonnegative, const Diagram& diagram,
                                  std::span<const Solution> solutions) {
  std::vector<std::string> zeros;
  for (std::size_t i = 0; i < diagram.variables.size(); ++i) {
    const auto is_zero = [=](const Solution& solution) {
      return (solution.max.empty() ? solution.values : solution.max)[i] == 0;
    };
    if (is_nonnegative[i] && std::ranges::all_of(solutions, is_zero))
      zeros.push_back(diagram.variables[i]);
  }
  return zeros;
}

}  // namespace

void name_zeros(const std::vector<bool>& is_nonnegative, Diagram& diagram) {
  for (Regime& regime : diagram.regimes) {
    for (Attractor& attractor : regime.attractors) {
      if (!attractor.branch) continue;
      attractor.zeros =
          zeros_of(is_nonnegative, diagram, diagram.branches[*attractor.branch - 1].solutions);
    }
  }
  for (Region& region : diagram.regions) {
    for (const AttractorKind kind : {AttractorKind::equilibrium, AttractorKind::cycle}) {
      std::vector<std::vector<std::string>> found;
      for (const Solution& solution : region.solutions) {
        if (solution.stability == Stability::stable &&
            solution.min.empty() == (kind == AttractorKind::equilibrium))
          found.push_back(zeros_of(is_nonnegative, diagram, {&solution, 1}));
      }
      if (std::ssize(found) != std::ranges::count(region.attractors, kind, &Attractor::kind))
        continue;
      auto next = found.begin();
      for (Attractor& attractor : region.attractors) {
        if (attractor.kind == kind) attractor.zeros = std::move(*next++);
      }
    }
  }
}

}  // namespace furca::analysis
