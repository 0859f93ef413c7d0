#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace furca::model {

/// Gives each equation an unknown of its own, by Kuhn's augmenting paths.
class Matching {
 public:
  explicit Matching(std::size_t unknowns) : equations_(unknowns) {}

  /// Gives `equation` an unknown for which `fits(equation, unknown)`. Earlier equations may move on
  /// to others. False, with nothing changed, if there are too few.
  template <class Fits>
  bool add(std::size_t equation, const Fits& fits) {
    std::vector<bool> is_tried(equations_.size());
    return augment(equation, fits, is_tried);
  }

  [[nodiscard]] std::optional<std::size_t> equation_of(std::size_t unknown) const {
    return equations_[unknown];
  }

 private:
  template <class Fits>
  bool augment(std::size_t equation, const Fits& fits, std::vector<bool>& is_tried) {
    for (std::size_t unknown = 0; unknown < equations_.size(); ++unknown) {
      if (is_tried[unknown] || !fits(equation, unknown)) continue;
      is_tried[unknown] = true;
      const std::optional<std::size_t> earlier = equations_[unknown];
      if (earlier && !augment(*earlier, fits, is_tried)) continue;
      equations_[unknown] = equation;
      return true;
    }
    return false;
  }

  std::vector<std::optional<std::size_t>> equations_;  // by unknown
};

}  // namespace furca::model
