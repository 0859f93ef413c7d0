#include "model/symmetry.hpp"

#include <algorithm>
#include <numeric>

#include "model/automorphisms.hpp"

namespace furca::model {

Symmetry Symmetry::identity(Index dimension) {
  Symmetry result{std::vector<Index>(dimension), std::vector(dimension, 1)};
  std::iota(result.places.begin(), result.places.end(), 0);
  return result;
}

Symmetry Symmetry::after(const Symmetry& first) const {
  Symmetry both = first;
  for (std::size_t i = 0; i < places.size(); ++i) {
    both.places[i] = places[first.places[i]];
    both.signs[i] *= signs[first.places[i]];
  }
  return both;
}

int order_of(const Symmetry& symmetry) {
  const Index n = std::ssize(symmetry.places);
  std::vector<bool> is_seen(n);
  int order = 1;
  for (Index first = 0; first < n; ++first) {
    int length = 0;
    int sign = 1;
    for (Index i = first; !is_seen[i]; i = symmetry.places[i], ++length) {
      is_seen[i] = true;
      sign *= symmetry.signs[i];
    }
    if (length > 0) order = std::lcm(order, sign < 0 ? 2 * length : length);
  }
  return order;
}

SymmetryGroup::SymmetryGroup(const System& system) {
  elements_.push_back(Symmetry::identity(system.dimension()));
  numbers_[elements_[0]] = 0;
  leaders_ = elements_[0].places;
  if (system.has_events()) return;
  std::tie(generators_, order_) = automorphisms_of(system);
  if (generators_.empty() || order_ > largest_order) return;
  for (std::size_t k = 0; k < elements_.size(); ++k) {
    for (const Symmetry& generator : generators_) {
      Symmetry product = generator.after(elements_[k]);
      if (numbers_.emplace(product, elements_.size()).second)
        elements_.push_back(std::move(product));
    }
    // A search that was cut short has counted too few.
    if (static_cast<double>(elements_.size()) > largest_order) {
      elements_.resize(1);
      return;
    }
  }
  order_ = static_cast<double>(elements_.size());
  for (const Symmetry& symmetry : elements_) {
    longest_turn_ = std::max(longest_turn_, order_of(symmetry));
    for (std::size_t i = 0; i < leaders_.size(); ++i)
      leaders_[i] = std::min(leaders_[i], symmetry.places[i]);
  }
}

void SymmetryGroup::find_motions(const Fields& fields, const Vector& scales, Range range) {
  if (fields.system().has_events()) return;
  const auto changes_signs = [](const Symmetry& one) { return std::ranges::min(one.signs) < 0; };
  motions_ = motions_of(fields, scales, range, std::ranges::any_of(generators_, changes_signs));
}

Subgroup SymmetryGroup::fixing(const System& system, const Vector& state, const Vector& scales,
                               double share) const {
  Subgroup subgroup;
  for (const Symmetry& symmetry : elements_) {
    bool is_fixed = true;
    for (Index i = 0; i < state.size() && is_fixed; ++i) {
      const Index j = symmetry.places[i];
      double change = symmetry.signs[i] * state[i] - state[j];
      if (const double period = system.variable(j).period; period > 0)
        change = std::remainder(change, period);
      is_fixed = std::abs(change) <= share * std::max(scales[j], std::abs(state[j]));
    }
    if (is_fixed) subgroup.push_back(&symmetry);
  }
  return subgroup;
}

Vector SymmetryGroup::evened(Vector scales) const {
  for (const Motion& motion : motions_) {
    for (const auto& [i, j, rate] : motion.turns)
      scales[i] = scales[j] = std::max(scales[i], scales[j]);
  }
  for (Index i = 0; i < scales.size(); ++i)
    scales[leaders_[i]] = std::max(scales[leaders_[i]], scales[i]);
  for (Index i = 0; i < scales.size(); ++i) scales[i] = scales[leaders_[i]];
  return scales;
}

std::vector<Tie> ties_of(const Subgroup& subgroup, Index dimension) {
  std::vector<Tie> ties;
  for (Index i = 0; i < dimension; ++i) {
    Tie& tie = ties.emplace_back(Tie{i});
    bool vanishes = false;
    for (const Symmetry* symmetry : subgroup) {
      const Index other = symmetry->places[i];
      vanishes = vanishes || (other == i && symmetry->signs[i] < 0);
      if (other < tie.leader) tie = {other, symmetry->signs[i]};
    }
    if (vanishes) tie = {i, 0};
  }
  return ties;
}

void project(std::span<const Tie> ties, double* vector, Index stride) {
  // A running mean keeps what is in the subspace to the last digit.
  std::vector<int> counts(ties.size(), 1);
  for (Index i = 0; i < std::ssize(ties); ++i) {
    const auto [leader, factor] = ties[i];
    double& mean = vector[leader * stride];
    if (leader != i) mean += (factor * vector[i * stride] - mean) / ++counts[leader];
  }
  for (Index i = 0; i < std::ssize(ties); ++i)
    vector[i * stride] = ties[i].factor == 0 ? 0 : ties[i].factor * vector[ties[i].leader * stride];
}

}  // namespace furca::model
