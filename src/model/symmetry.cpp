#include "model/symmetry.hpp"

#include <algorithm>
#include <numeric>
#include <set>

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

bool Symmetry::permutes() const {
  return !std::ranges::is_sorted(places);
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
  if (system.has_events()) return;
  std::tie(generators_, order_) = automorphisms_of(system);
  if (generators_.empty() || order_ > largest_order) return;
  elements_.push_back(Symmetry::identity(system.dimension()));
  std::set known(elements_.begin(), elements_.end());
  for (std::size_t k = 0; k < elements_.size(); ++k) {
    for (const Symmetry& generator : generators_) {
      Symmetry product = generator.after(elements_[k]);
      if (known.insert(product).second) elements_.push_back(std::move(product));
    }
    // A search that was cut short has counted too few.
    if (static_cast<double>(elements_.size()) > largest_order) {
      elements_.clear();
      return;
    }
  }
  order_ = static_cast<double>(elements_.size());
  rotates_ = std::ranges::any_of(elements_, [](const Symmetry& one) { return order_of(one) > 2; });
}

std::vector<const Symmetry*> SymmetryGroup::fixing(const System& system, const Vector& state,
                                                   const Vector& scales, double share) const {
  std::vector<const Symmetry*> subgroup;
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
  const Vector own = scales;
  for (const Symmetry& symmetry : elements_) {
    for (Index i = 0; i < own.size(); ++i) scales[i] = std::max(scales[i], own[symmetry.places[i]]);
  }
  return scales;
}

std::vector<Tie> ties_of(const std::vector<const Symmetry*>& subgroup, Index dimension) {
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

}  // namespace furca::model
