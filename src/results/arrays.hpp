#pragma once

#include <string>
#include <vector>

namespace furca::results {

/// Variables or observables that are the elements of one array, or else a single one.
struct Array {
  std::string name;
  std::vector<std::size_t> members;  ///< indices into the names
  bool is_indexed = false;
};

/// In the order of their first members. XPPAUT's `u1`, `u2` and so on are an array too, if there
/// are more of them than a table lists.
std::vector<Array> arrays_in(const std::vector<std::string>& names);

}  // namespace furca::results
