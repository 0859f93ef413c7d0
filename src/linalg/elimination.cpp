#include "linalg/elimination.hpp"

#include <suitesparse/amd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>
#include <set>

namespace furca::linalg {
namespace {

/// The approximate minimum degree ordering (Amestoy, Davis and Duff, 1996).
std::vector<int> sparse_order(const Pattern& pattern, double* statistics = nullptr) {
  std::vector<int> starts(pattern.size + 1);
  std::vector<int> columns;
  for (const auto& [row, column] : pattern.entries) {
    ++starts[row + 1];
    columns.push_back(static_cast<int>(column));
  }
  columns.push_back(0);  // AMD refuses a null pointer
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> order(pattern.size);
  if (amd_order(static_cast<int>(pattern.size), starts.data(), columns.data(), order.data(),
                nullptr, statistics) < AMD_OK)
    throw std::bad_alloc();
  return order;
}

}  // namespace

EliminationCost cost_of_elimination(const Pattern& pattern) {
  std::array<double, AMD_INFO> statistics{};
  sparse_order(pattern, statistics.data());
  return {statistics[AMD_NMULTSUBS_LU], 2 * (statistics[AMD_LNZ] + statistics[AMD_N])};
}

Elimination::Elimination(const Pattern& pattern) : position(pattern.size) {
  const std::vector<int> order = sparse_order(pattern);
  for (int k = 0; k < std::ssize(order); ++k) position[order[k]] = k;
  std::vector<std::set<int>> places(order.size());
  for (const auto& [row, column] : pattern.entries) places[position[row]].insert(position[column]);
  const auto count = [this] { return static_cast<int>(columns.size()); };
  for (int k = 0; k < std::ssize(order); ++k) {
    std::set<int>& row = places[k];
    row.insert(k);
    Row layout{order[k], count(), 0, 0};
    // Eliminating an entry fills in what the pivot's row has to the right, which comes later here.
    for (const int place : row) {
      if (place == k) layout.diagonal = count();
      columns.push_back(order[place]);
      if (place >= k) continue;
      const Row& pivot = rows[place];
      for (int j = pivot.diagonal + 1; j < pivot.end; ++j) row.insert(position[columns[j]]);
    }
    layout.end = count();
    rows.push_back(layout);
    row.clear();
  }
  for (const auto& [row, column] : pattern.entries) {
    const Row& layout = rows[position[row]];
    slots.push_back(static_cast<int>(
        std::find(&columns[layout.begin], columns.data() + layout.end, column) - columns.data()));
  }
}

}  // namespace furca::linalg
