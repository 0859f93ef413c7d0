#include "linalg/pack_lu.hpp"

#include <algorithm>

namespace furca::linalg {

double PackLu::cost(const Pattern& pattern) {
  const auto [factor, solve] = cost_of_elimination(pattern);
  return factor + 6 * solve;
}

PackLu::PackLu(const Pattern& pattern)
    : order_(pattern), values_(order_.columns.size()), work_(pattern.size) {}

void PackLu::factor(Pack shift, const Pack* const* entries) {
  std::fill(values_.begin(), values_.end(), Pack{});
  for (std::size_t k = 0; k < order_.slots.size(); ++k) {
    const Pack entry = *entries[k];
    values_[order_.slots[k]] = magnitude(entry) < infinity ? -entry : Pack{};
  }
  for (const Elimination::Row& row : order_.rows) {
    for (int j = row.begin; j < row.end; ++j) work_[order_.columns[j]] = values_[j];
    for (int j = row.begin; j < row.diagonal; ++j) {
      const Elimination::Row& pivot = order_.row_of(order_.columns[j]);
      const Pack multiple = values_[j] = work_[pivot.variable] * values_[pivot.diagonal];
      for (int l = pivot.diagonal + 1; l < pivot.end; ++l)
        work_[order_.columns[l]] -= multiple * values_[l];
    }
    values_[row.diagonal] = 1 / (work_[row.variable] + shift);
    for (int j = row.diagonal + 1; j < row.end; ++j) values_[j] = work_[order_.columns[j]];
  }
}

Pack PackLu::least_inverse_pivot() const {
  Pack least = broadcast(infinity);
  for (const Elimination::Row& row : order_.rows)
    least = values_[row.diagonal] < least ? values_[row.diagonal] : least;
  return least;
}

void PackLu::solve(Pack* vector) const {
  for (const Elimination::Row& row : order_.rows) {
    Pack sum = vector[row.variable];
    for (int j = row.begin; j < row.diagonal; ++j) sum -= values_[j] * vector[order_.columns[j]];
    vector[row.variable] = sum;
  }
  for (std::size_t k = order_.rows.size(); k-- > 0;) {
    const Elimination::Row& row = order_.rows[k];
    Pack sum = vector[row.variable];
    for (int j = row.diagonal + 1; j < row.end; ++j) sum -= values_[j] * vector[order_.columns[j]];
    vector[row.variable] = sum * values_[row.diagonal];
  }
}

}  // namespace furca::linalg
